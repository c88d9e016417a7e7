"""The first page, the findings and the claims per 1,000, in a workbook and in the terminal."""

from io import BytesIO

import openpyxl
import pandas as pd
import pytest

from tests.helpers import EXAMPLE, FLEET, as_json, refusal, weibull
from tests.studies.test_claim_rates import UNITS, all_failures, by_month, export
from tests.written import Written
from weibull_core.errors import FitError
from weibull_core.field.options import Options
from weibull_core.text import Text
from xlwings_addin.analyses import ANALYSES
from xlwings_addin.examples import example_inputs
from xlwings_addin.pages.forecast import verdict
from xlwings_addin.pages.forecast.history import History
from xlwings_addin.resources import EXAMPLES

QUICK = [EXAMPLE, *FLEET, "--model", "weibull2"]


def formatted(book):
    return openpyxl.load_workbook(BytesIO(book.data))


def written(folder, *arguments):
    done = weibull(*arguments, "-o", folder / "out.xlsx")
    assert done.exit_code == 0, done.output
    return Written(folder / "out.xlsx"), done.stdout


@pytest.fixture(scope="module")
def bad_spring(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spring")
    export().rename(columns={"cost": "Cost EUR"}).to_csv(folder / "claims.csv", index=False)
    pd.DataFrame({"month": [*UNITS], "units": [*UNITS.values()]}).to_csv(
        folder / "units.csv", index=False
    )
    flags = [folder / "claims.csv", "--production", folder / "units.csv", "--target", "20"]
    flags += ["--data-cut", "2023-12-31", "--warranty-months", "36"]
    return *written(folder, "forecast", *flags), flags


def test_the_workbook_opens_on_one_a4_sheet_with_one_chart(bad_spring):
    book = formatted(bad_spring[0])
    first = book.active
    assert book.sheetnames[:4] == ["T1", "Summary", "Report", "T2"] and first.title == "Summary"
    assert first.sheet_properties.pageSetUpPr.fitToPage and first.page_setup.paperSize == 9
    assert {first.page_setup.fitToWidth, first.page_setup.fitToHeight} <= {None, 1}
    assert [len(book[name]._charts) for name in ("Summary", "Findings", "Rates")] == [1, 3, 1]


def test_the_money_is_the_reserves_and_has_its_currency(bad_spring):
    book, _, flags = bad_spring
    reserve = as_json("reserve", *flags)
    amount, currency = book["summary_cost"].replace(",", "").split()
    assert float(amount) == pytest.approx(reserve["total"]["cost"]["expected"], rel=0.005)
    assert currency == "€"
    claims = float(book["summary_claims"].replace(",", ""))
    assert claims == pytest.approx(reserve["next_12_months"]["claims"]["expected"], rel=0.005)


def test_the_bad_months_are_named_on_every_page_that_judges_them(bad_spring):
    book = bad_spring[0]
    for name in ("summary_advice", "report_findings", "findings_answer"):
        assert "Units built in March and April 2022 fail" in book[name]
        assert "the latest production would reach" in book[name]
    assert book["summary_advice"].count("•") == 3
    assert book["summary_trend"].startswith("−") and "better" in book["summary_trend_bounds"]
    assert "misses the target of 20" in book["rates_answer"]


def test_the_terminal_follows_the_page(bad_spring):
    book, said, _ = bad_spring
    order = [book[f"summary_{key}"] for key in ("share", "claims", "cost", "trend", "advice")]
    places = [said.index(text) for text in (*order, "Eckel")]
    assert places == sorted(places)


def test_json_has_the_claims_per_thousand_against_the_target(bad_spring):
    rates = as_json("forecast", *bad_spring[2], "--months-in-service", "6")["claim_rates"]
    assert (rates["months_in_service"], rates["target_per_1000"]) == (6, 20)
    above = [month["month"] for month in rates["months"] if month["chance_above_target"] > 0.95]
    came = 1000 * by_month(all_failures(), 6)["size"] / [*UNITS.values()]
    assert above and above == [f"2022-{month:02}" for month in came.index[came > 20]]


def test_without_units_by_month_no_page_speaks_of_quality(tmp_path):
    book, _ = written(tmp_path, "forecast", *QUICK, "--target", "1", "--cost", "10")
    for name in ("summary_advice", "report_findings", "findings_answer", "rates_warnings"):
        assert "give the units by month" in book[name] and "as often" not in book[name]
    assert book["summary_trend"] == "not known" and "above it" not in book["rates_answer"]
    assert "currency not stated" in book["summary_cost_bounds"]
    assert [row[0] for row in book["summary_parts"][1:3]] == ["Pump", "Sensor"]


def test_the_report_shows_what_was_inferred_and_what_eckel_lacks(tmp_path):
    book, _ = written(tmp_path, "forecast", *QUICK, "--claims-from", "2023-01-01")
    inputs = dict(row for row in book["report_inputs"] if len(row) == 2)
    assert inputs["Repairs from"] == "2023-01-01"
    assert "does not allow for the export's late start" in book["report_explanation"]
    claims = pd.read_csv(EXAMPLE)
    claims[claims.mileage <= 40_000].to_csv(tmp_path / "cut.csv", index=False)
    book, _ = written(tmp_path, "forecast", tmp_path / "cut.csv", *QUICK[1:])
    assert ["Warranty limits", "40,000 km (inferred)"] in book["report_inputs"]
    assert "taken as the warranty's limit" in book["returns_warnings"]


def test_eckels_figure_is_no_headline_where_the_likelihood_declines(monkeypatch):
    def decline(*_, **__):
        raise FitError(Text("No.", "Nein."))

    monkeypatch.setattr(Options, "likelihood", decline)
    inputs, analysis = example_inputs("forecast", "en"), ANALYSES["forecast"]
    result = analysis.compute(inputs)
    content = analysis.show(result, inputs)
    content |= History(()).including(result, inputs, new_export=True).content(inputs)
    said = {name: str(entry) for name, entry in content.items() if isinstance(entry, Text)}
    assert [name for name in said if "12.7 %" in said[name]] == ["report_answer"]
    for name in ("summary_advice", "report_answer", "history_answer"):
        assert "no reliable figure" in said[name]
    assert {said[f"summary_{key}"] for key in ("share", "claims", "cost")} == {"not reliable"}
    assert content["history_table"][1].share is None


def test_a_likely_model_with_a_far_other_answer_puts_the_range_first(monkeypatch, tmp_path):
    monkeypatch.setattr(verdict, "dissenter", lambda *_: (Text("a batch", "eine Charge"), 0.02))
    book, _ = written(tmp_path, "forecast", *QUICK[:-2])
    figure = as_json("forecast", *QUICK[:-2])["likelihood"]
    assert book["summary_share"] == f"{100 * figure['lower']:.0f} – {100 * figure['upper']:.0f} %"
    assert book["report_answer"].startswith("By 150,000 km, between")
    assert "a batch: 2.00 %" in book["summary_advice"].splitlines()[0]


def test_without_a_reliable_figure_the_first_page_says_why_and_what_to_do(tmp_path):
    book, said = written(tmp_path, "forecast", *QUICK, "--at", "9000000")
    why, to_do = book["summary_advice"].splitlines()
    assert "no reliable figure" in why and "To do: check the claims' unit" in to_do
    assert said.count("support a forecast up to") == 1 and "times as far" not in said


def test_a_nevada_chart_has_the_findings_and_counts_first_failures(tmp_path):
    book, said = written(tmp_path, "returns", EXAMPLES / "simulated_returns.csv")
    assert len(formatted(book)["Findings"]._charts) == 3
    assert book["findings_levels"][0][0] == "Month shipped" and len(book["findings_season"]) == 13
    assert "more first failures are expected" in said and "claims" not in book["returns_answer"]


def test_a_wrong_age_names_its_flag():
    assert "--months-in-service" in refusal("forecast", *QUICK, "--months-in-service", "100000")
