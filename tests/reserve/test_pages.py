"""The reserve as a command and a worksheet function, and last time's forecast on Update."""

from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

import weibull_core as wc
from tests.addin.test_monthly_routine import export, filled_at
from tests.helpers import PERIOD, as_json, refusal, weibull
from tests.office.books import without_charts
from tests.reserve.fleets import CUT, fleet, known, repairs
from weibull_core.tables.sources.files import read_grids
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.pages.forecast.adopting import adopt
from xlwings_addin.pages.forecast.foreseen import Foreseen

FRAME = repairs(units=600)
OPTIONS = ["--units", 600, *PERIOD, "--delay", 0, "--warranty-months", 36]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    known(FRAME).to_csv(path := tmp_path_factory.mktemp("reserve") / "claims.csv", index=False)
    return path


def test_the_command_the_page_and_the_function_agree(path, tmp_path):
    total = as_json("reserve", path, *OPTIONS, "--cost-rise", 4)["total"]
    figures = [*total["claims"].values(), *total["cost"].values()]
    flags = ["--cost-rise", 4, "--language", "de", "-o", tmp_path / "out.xlsx"]
    assert "Eine Rückstellung von" in weibull("reserve", path, *OPTIONS, *flags).stdout
    row = next(
        openpyxl.load_workbook(tmp_path / "out.xlsx")["Reserve"].iter_rows(9, values_only=True)
    )
    assert [value for value in row[1:] if value is not None] == pytest.approx(figures)
    cells = [line.split(",") for line in path.read_text().splitlines()]
    given = (600, "2022-01-01", "2022-12-31", "2023-12-31", 0, None, 36, None, None, None, 4)
    table = FUNCTIONS["WEIBULL_RESERVE"](cells, *(v if v is None else [[v]] for v in given))
    assert table[1][1:] == pytest.approx(figures)
    assert "90 %" in " ".join(filter(None, table[0]))


def test_a_wrong_setting_is_named(path):
    assert "--year-starts" in refusal("reserve", path, *OPTIONS, "--year-starts", 0)


def test_an_update_compares_the_last_forecast_with_what_came():
    before, now = (
        wc.reserve(
            wc.read_claims(known(FRAME, cut)), fleet(units=600, data_cut=cut), model="weibull2"
        )
        for cut in (date(2023, 10, 31), CUT)
    )
    first = Foreseen().including(before)
    assert "history_came" not in first.content()
    said = first.including(now).including(now).content()["history_came"].render("en")
    came = FRAME[FRAME["repair_date"].between("2023-11-01", "2023-12-31")]
    foreseen = sum(month.amount.claims.expected for month in before.months[:2])
    assert f"{len(came)} claims have come, against {foreseen:.0f} forecast" in said
    assert f"They cost {came['Cost EUR'].sum():,.0f}," in said


def test_the_buttons_show_the_reserve_and_keep_it_for_the_next_update(office, tmp_path):
    book = office.open(without_charts(filled_at(tmp_path, "2023-10-31"), but_on="Reserve"))
    book.app.chosen_file = export(tmp_path, "2023-12-31")
    book.press("OnUpdateFile")
    book.press("OnRunForecast")  # reads back what the update wrote
    book.press("OnRunReserve")
    assert "more claims are expected" in book.cells("Reserve!A4").String
    came = len(pd.read_csv(tmp_path / "2023-12-31.csv")) - len(
        pd.read_csv(tmp_path / "2023-10-31.csv")
    )
    assert f", {came} claims have come" in book.cells("History!A7").String


def test_a_workbook_keeps_the_currency_that_stood_in_the_exports_cells(path, tmp_path):
    claims, export, book = pd.read_csv(path), tmp_path / "export.csv", tmp_path / "new.xlsx"
    claims.assign(cost="120.50 €").to_csv(export, index=False)
    assert adopt(read_grids(export)[0])[0].settings["currency"] == "€"
    weibull("reserve", export, *OPTIONS, "-o", book)
    assert SavedBook(book).read("input_currency").cells.ravel().tolist() == ["€"]
    named = claims.assign(cost=120.5, currency=np.resize(["EUR", "CZK"], len(claims)))
    named.to_csv(export, index=False)
    assert "currency" not in adopt(read_grids(export)[0])[0].settings
