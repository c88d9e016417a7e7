"""Every page of a forecast's workbook tells the same verdict."""

import pandas as pd
import pytest

from benchmarks.fleets import draw_fleet
from tests.helpers import EXAMPLE, FLEET, as_json, weibull
from tests.written import Written
from weibull_core.text import neutral


def written(tmp_path, *arguments):
    result = as_json(*arguments, "-o", tmp_path / "report.xlsx")
    return result, Written(tmp_path / "report.xlsx")


@pytest.mark.slow
def test_report_models_and_returns_give_one_figure(tmp_path):
    result, cells = written(tmp_path, "forecast", EXAMPLE, *FLEET, "--warranty-km", "100000")
    figure, limit = (
        str(neutral("{p:%}")(p=own["probability"])) for own in (result, result["warranty_limit"])
    )
    for name in ("report_answer", "models_verdict", "returns_verdict"):
        assert figure in cells[name]
    assert f"100,000 km it is {limit}" in cells["report_answer"]
    *models, weighed = cells["models_table"][1:]
    assert [row[1] for row in models] == pytest.approx([*result["likelihood"]["weights"].values()])
    assert weighed[2] == pytest.approx(result["probability"])
    assert cells["models_answer"] in cells["report_reading"]
    assert "narrow the bounds most" in cells["report_reading"]
    assert "classic figure" in cells["report_explanation"]


@pytest.mark.slow
@pytest.mark.parametrize("page", ["scan", "compare"])
def test_a_further_page_carries_the_reports_verdict(tmp_path, page):
    _, cells = written(tmp_path, page, EXAMPLE, *FLEET, "--model", "weibull2")
    assert "%" in (verdict := cells["returns_verdict"])
    assert cells[f"{page}_verdict"].startswith(verdict)


@pytest.mark.slow
def test_the_returns_page_says_why_it_has_no_cost(tmp_path):
    claims = pd.read_csv(EXAMPLE).assign(**{"Labour cost": 80, "Parts cost": 200})
    claims.to_csv(path := tmp_path / "claims.csv", index=False)
    _, cells = written(tmp_path, "forecast", path, *FLEET, "--model", "weibull2")
    assert "No cost is taken from" in cells["returns_warnings"]


def test_withheld_figures_get_no_warnings():
    named = ["forecast", EXAMPLE, *FLEET, "--model", "weibull2", "--driver"]
    for driver, warned in (("distance", True), ("age", False)):
        said = " ".join(notice["message"] for notice in as_json(*named, driver)["warnings"])
        assert ("Eckel's figure" in said) == warned


@pytest.mark.slow
def test_where_the_report_gives_no_figure_the_returns_give_no_count(tmp_path):
    _, cells = written(tmp_path, "forecast", EXAMPLE, *FLEET, "--data-cut", "2024-04-30")
    for name in ("report_answer", "models_verdict", "returns_answer"):
        assert "no reliable" in cells[name] and "recent claims seem to be missing" in cells[name]


def test_the_terminal_counts_repeat_repairs_and_names_auto_beside_a_model():
    said = weibull("forecast", EXAMPLE, *FLEET, "--model", "lognormal").stdout
    assert said.count("not the vehicle's first failure") == 1
    assert "With all models weighed (auto)" in said and "Rely" not in said


@pytest.mark.slow
@pytest.mark.parametrize(("language", "words"), [("en", "By 36 months"), ("de", "Bis 36 Monate")])
def test_claims_without_km_are_answered_in_months(tmp_path, language, words):
    pd.read_csv(EXAMPLE).drop(columns="mileage").to_csv(path := tmp_path / "c.csv", index=False)
    result, cells = written(tmp_path, "forecast", path, *FLEET, "--language", language)
    assert result["in_months"] and cells["report_answer"].startswith(words)
    assert (
        " km" not in cells["report_answer"] + cells["report_explanation"] + cells["models_verdict"]
    )
    assert as_json("forecast", tmp_path / "report.xlsx")["probability"] == result["probability"]


@pytest.mark.slow
def test_odometer_readings_travel_with_the_workbook_and_miles_are_not_km(tmp_path):
    readings = draw_fleet(0).odometers.set_axis(["Erstzulassung", "Datum", "km"], axis=1)
    readings.to_csv(path := tmp_path / "service.csv", index=False, sep=";")
    result, _ = written(tmp_path, "forecast", EXAMPLE, *FLEET, "--odometers", path)
    assert result["mileage"]["source"] == "odometers"
    assert as_json("forecast", tmp_path / "report.xlsx")["probability"] == result["probability"]
    in_miles = readings.assign(km=readings["km"] / 1.609344).rename(columns={"km": "Miles"})
    in_miles.to_csv(path, index=False)
    claims = pd.read_csv(EXAMPLE).rename(columns={"mileage": "km"})
    claims.to_csv(tmp_path / "claims.csv", index=False)
    converted = as_json("forecast", tmp_path / "claims.csv", *FLEET, "--odometers", path)
    assert converted["probability"] == pytest.approx(result["probability"], rel=1e-3)
