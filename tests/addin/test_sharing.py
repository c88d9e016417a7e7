import re
from io import BytesIO

import openpyxl
import pandas as pd
import pytest
import xlwings as xw

from tests.helpers import EXAMPLE, FLEET, as_json
from tests.office.books import small_book, small_filling, without_charts
from tests.office.tools import defects
from weibull_core import InputError
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.excel import OpenBook
from xlwings_addin.resources import EXAMPLES
from xlwings_addin.sharing.vehicles import WITHHELD, without_vehicles
from xlwings_addin.sharing.workbook import copy_for_sharing
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.workbook.package import unpack

pytestmark = pytest.mark.slow

QUICK = (*FLEET, "--model", "weibull2", "--driver", "distance")


def everything(path):
    return "\n".join(part.decode(errors="ignore") for part in unpack(path.read_bytes()).values())


def numbers(path):
    """Of every cell and every chart's cache."""
    return {float(v) for v in re.findall(r"<(?:c:)?v>([-+.\deE]+)</", everything(path))}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """Claims with a telling mileage each, and a vehicle that the title names."""
    folder, claims = tmp_path_factory.mktemp("sharing"), pd.read_csv(EXAMPLE, dtype=str)
    vin, km = (next(c for c in claims if word in c.lower()) for word in ("vin", "mileage"))
    claims[vin] = [f"KX-{7000 + i}" for i in range(len(claims))]
    claims.loc[:59, vin] = "KX-7000"
    claims[km] = claims[km].astype(float) + 0.37
    claims.to_csv(source := folder / "WVWZZZ1JZXW000001_export.csv", index=False)
    full, shared = folder / "full.xlsx", folder / "shared.xlsx"
    as_json("parts", source, *QUICK, "--title", "Case of kx-7100", "-o", full, "--share", shared)
    return full, shared, set(claims[km]), source


def test_the_copy_holds_no_vehicle_and_no_claims_mileage(books):
    full, shared, mileages, _ = books
    secrets = r"KX-7000|kx-7100|WVWZZZ1JZXW000001"
    assert len(set(re.findall(secrets, everything(full)))) == 3
    assert len(numbers(full) & mileages) > 400
    assert not re.search("(?i)KX-7|WVW", everything(shared))
    medians = {row[5] for row in openpyxl.load_workbook(shared)["Parts"].values}
    assert numbers(shared) & mileages <= medians


@pytest.mark.parametrize("command", [["repeats"], ["scan"], ["compare", "--split", "2022-07-01"]])
def test_nor_do_the_pages_of_further_studies(books, tmp_path, command):
    *_, mileages, source = books
    as_json(*command, source, *QUICK, "--share", shared := tmp_path / "shared.xlsx")
    assert command[0].title() in openpyxl.load_workbook(shared, read_only=True).sheetnames
    assert "KX-7" not in everything(shared) and not numbers(shared) & mileages


def test_the_copy_keeps_the_results_and_their_charts(books):
    full, shared = (openpyxl.load_workbook(path) for path in books[:2])
    visible = [sheet.title for sheet in shared if sheet.sheet_state == "visible"]
    assert visible == [
        "Summary",
        "Report",
        "Findings",
        "Rates",
        "Models",
        "Returns",
        "Notes",
        "Parts",
    ]
    assert shared.active.title == "Parts" and shared["Report"]["A1"].value == f"Case of {WITHHELD}"
    for name in ("Summary", "Report", "Returns", "Parts"):
        assert shared[name]["A4"].value == full[name]["A4"].value
        assert list(shared[name].values)[35:48] == list(full[name].values)[35:48]
        assert len(shared[name]._charts) == len(full[name]._charts)
    assert defects(books[1]) == [] and "vba" not in everything(books[1]).lower()


def test_the_points_keep_their_place_on_the_chart(books):
    def observed(path):
        columns = list(openpyxl.load_workbook(path)["ChartData"].iter_cols(values_only=True))
        i = [column[0] for column in columns].index("Observed")
        return [(x, y) for x, y in zip(columns[i - 1][1:], columns[i][1:], strict=True) if x]

    full, shared = observed(books[0]), observed(books[1])
    real = {y: x for x, y in full}
    assert len(shared) > 80 and all(x == pytest.approx(real[y], rel=0.05) for x, y in shared)


@pytest.mark.parametrize("command", ["wear", "fit"])
def test_other_templates_lose_their_rows_too(tmp_path, command):
    as_json("demo", command, "-o", tmp_path / "full.xlsx", "--share", tmp_path / "shared.xlsx")
    source = {"wear": "simulated_wear.csv", "fit": "simulated_life.csv"}[command]
    values = pd.read_csv(EXAMPLES / source).select_dtypes("number")
    times = {t for t in values[values.max().idxmax()] if t != float(f"{t:.2g}")}
    assert len(times) > 20 and times <= numbers(tmp_path / "full.xlsx")
    assert not times & numbers(tmp_path / "shared.xlsx")


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("13 has 13 claims in 13 months.", "13 has 13 claims in 13 months."),
        ("Car m-ab 1234, and 45509.", "Car •••, and •••."),
        ("a_wdb2030461a123456.csv", "a_•••.csv"),
        ("Garantiebedingung unknown", "Garantiebedingung unknown"),
    ],
)
def test_a_subject_loses_its_vehicle_numbers_and_nothing_else(text, left):
    assert without_vehicles(text, {"13", "M-AB 1234", "45509", "UNKNOWN", ""}) == left


def test_a_workbook_without_a_result_is_refused(tmp_path):
    (tmp_path / "new.xlsm").write_bytes(small_book())
    with pytest.raises(InputError, match="no result to share"):
        copy_for_sharing(TEMPLATES["forecast"], SavedBook(tmp_path / "new.xlsm"))


def test_an_open_workbook_is_copied_as_it_stands_unless_it_is_out_of_date(office):
    book = office.open(without_charts(build_workbook(TEMPLATES["forecast"], "en", small_filling())))
    book.press("OnRunIsochrones")
    cells = OpenBook(xw.Book(impl=book.book))
    shared = openpyxl.load_workbook(BytesIO(copy_for_sharing(TEMPLATES["forecast"], cells)))
    assert shared["Isochrones"]["A4"].value == book.value("isochrones_answer")
    assert str(shared["Isochrones"]["A40"].value.date()) == "2022-01-01"
    assert "T1" not in shared and "T2" not in shared and "Rows" not in shared
    book.type("input_units", 30_000)
    with pytest.raises(InputError, match="changed since the last run"):
        copy_for_sharing(TEMPLATES["forecast"], cells)
