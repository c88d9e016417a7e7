"""Marked text wherever a user's text can stand, and none of it in the copy for sharing."""

import re
from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.helpers import EXAMPLE, FLEET, weibull
from tests.office.books import small_book
from weibull_core.text import Notice, Text, joined, meant, only, pick
from xlwings_addin.analyses import ANALYSES
from xlwings_addin.examples import example_inputs
from xlwings_addin.layout.axes import linear_axis
from xlwings_addin.layout.elements import DARK, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import notes_content
from xlwings_addin.resources import EXAMPLES
from xlwings_addin.sharing.workbook import screened_workbook
from xlwings_addin.workbook.package import unpack

pytestmark = pytest.mark.slow

MARK, PHONE = "Qzx", "4917655501"
QUICK = (*FLEET, "--model", "weibull2", "--driver", "distance")


def everything(data):
    return "\n".join(part.decode(errors="ignore") for part in unpack(data).values())


def leaks(data):
    text = everything(data).lower()
    found = re.finditer(f"{MARK.lower()}|{PHONE}", text)
    return [text[max(mark.start() - 40, 0) : mark.end() + 20] for mark in found]


def marked(frame, folder, sorted_by):
    """With further columns that split the rows so clearly that a warning names them."""
    late = frame[sorted_by] > frame[sorted_by].median()
    frame = frame.assign(
        **{
            f"{MARK}halter": np.where(late, f"{MARK} Müller", f"Long {MARK}"),
            f"{MARK}phone": np.where(late, f"{PHONE}1", f"{PHONE}2"),
            f"{MARK}remark": [f"{MARK} called {i} times" for i in range(len(frame))],
        }
    )
    with pd.ExcelWriter(path := folder / f"{MARK} export.xlsx", engine="openpyxl") as writer:
        frame.to_excel(writer, sheet_name=f"{MARK} sheet", index=False, startrow=2)
        writer.sheets[f"{MARK} sheet"]["A1"] = f"Made by {MARK}"
    return path


def run_both(folder, *command):
    full, shared = folder / "full.xlsx", folder / "shared.xlsx"
    done = weibull(*command, "-o", full, "--share", shared)
    assert done.exit_code == 0, done.stderr
    assert leaks(full.read_bytes()) and leaks(shared.read_bytes()) == []
    return everything(full.read_bytes()), everything(shared.read_bytes())


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    """Its headers are marked too, so the flags pick the columns."""
    claims = pd.read_csv(EXAMPLE)
    far = claims["mileage"] > 20_000
    claims = claims.assign(
        vin=MARK + claims["vin"],
        market=np.where(far, f"{MARK}land", f"{MARK}stadt"),
        engine=np.where(far, f"{MARK}1", f"{MARK}2"),
    ).astype({"repair_date": object})
    claims.loc[3, "repair_date"] = f"ask {MARK}"
    claims.loc[5:40, "vin"] = f"{MARK}same"
    flags = [f"--column={key}={MARK}{i}" for i, key in enumerate(claims)]
    # The reader asks about each column of an unknown name that divides the claims.
    asked = (list(claims).index("part"), "halter", "phone")
    flags += [f"--meaning={MARK}{column}:*=failure" for column in asked]
    claims.columns = [f"{MARK}{i}" for i in range(claims.shape[1])]
    mileage = next(flag for flag in flags if "=mileage=" in flag).rpartition("=")[2]
    return marked(claims, tmp_path_factory.mktemp("export"), mileage), *flags


@pytest.mark.parametrize(
    "command",
    [["parts"], ["isochrones", "--language", "de"], ["compare", "--split", "2022-07-01"]],
    ids=lambda command: command[0],
)
def test_no_column_header_sheet_or_file_name_gets_out(export, tmp_path, command):
    full, shared = run_both(tmp_path, *command, *export, *QUICK)
    assert re.search(f"[“„]{MARK}(?: Müller|land|stadt)", full) and "Pump" in shared
    assert not re.search(r"T1!| T1\b|(?:sheet|Blatt) (?:Rows|T2|Production)", shared)


@pytest.mark.parametrize(
    ("command", "key", "flags"),
    [("fit", "life", []), ("wear", "wear", ["--start", 15.2, "--limit", 13.4])],
)
def test_nor_from_other_kinds_of_data(tmp_path, command, key, flags):
    frame = pd.read_csv(EXAMPLES / f"simulated_{key}.csv")
    run_both(tmp_path, command, marked(frame, tmp_path, frame.columns[0]), *flags)


def test_the_groups_that_were_asked_for_keep_their_names_and_no_others(tmp_path):
    frame = pd.read_csv(EXAMPLES / "simulated_life.csv")
    frame["Werk"] = np.where(frame.index % 2, "Kassel", "Győr")
    _, shared = run_both(tmp_path, "fit", marked(frame, tmp_path, "hours"), "--by", "Werk")
    assert "Kassel" in shared and "Győr" in shared


def test_a_page_that_is_added_later_gives_nothing_away():
    page = Page(
        "Later",
        (
            Paragraph("later_answer", 0, "answer"),
            Block("later_worst", 2, fields("text", "count"), rows=3),
            Chart("later_chart", 6, 10, (Series("steps", DARK, "line"),), x="linear", y="linear"),
            Block("later_units", 20, fields("text", "count")),
        ),
    )
    inputs, fit = example_inputs("life", "en"), ANALYSES["fit"]
    fit.compute(inputs)
    times = inputs.understood["life"]["time"]
    axis = linear_axis(Text("Of {who}", "Von {who}")(who=MARK), times)
    quote = Text("Row 7 holds “{cell}” and {names}.", "")(cell=int(PHONE), names=[MARK, (MARK,)])
    answers = only(MARK, [MARK]), pick("time", MARK), meant(MARK, {MARK: MARK})
    advice = joined([quote, *answers, {MARK: 1}, ValueError(MARK)])

    def show(_, inputs):
        return notes_content([Notice("later", joined([advice] * 9))], inputs.words, inputs) | {
            "later_answer": f"{MARK} is worst",
            "later_worst": [["Eckel", MARK], [PHONE, 3], [advice.render(), 2]],
            "later_chart": Plot(advice, axis, axis, {"steps": Trace(times, times / 7, MARK)}),
            "later_units": [["Unit", "km"], ["1", 987_654]],
        }

    template = replace(fit.template, pages=(*fit.template.pages, page))
    later = replace(fit, template=template, show=show, page=page)
    data = screened_workbook([(later, None)], inputs)
    assert leaks(data) == [] and "987654" not in everything(data)
    book = openpyxl.load_workbook(BytesIO(data))
    assert book["Later"]["A3"].value == "Eckel" and book["Later"]["B4"].value == 3
    assert book["Notes"]["A3"].value.startswith("Row 7 holds “•••” and •••, •••.")
    drawn = {cell for row in book["ChartData"].values for cell in row}
    assert not drawn & {time for time in times if time % 10 and time > 300}


def test_the_buttons_copy_takes_nothing_that_was_typed_into_the_pages(office):
    book = office.open(small_book())
    book.type("T1!X5", f"{MARK}halter")
    book.cells("T1!X6:X115").setDataArray([(f"{MARK}{i // 55}",) for i in range(110)])
    book.run()
    answer = book.value("report_answer")
    book.type("report_answer", f"Call {MARK}")
    book.type("Returns!C60", PHONE)
    book.cells("History!A30:J30").setDataArray(
        [(45000, 9, 9, 4000, 150_000, "km", 0.2, 0.1, 0.3, f"says {MARK}")]
    )
    book.press("OnShare")
    assert book.app.alerts == []
    data = book.app.opened[0].read_bytes()
    assert leaks(data) == []
    copy = openpyxl.load_workbook(BytesIO(data))
    assert copy["Report"]["A4"].value == answer and copy["History"]["G30"].value == 0.2
