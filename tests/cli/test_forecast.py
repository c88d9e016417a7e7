import os
import pty
import re
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from tests.helpers import EXAMPLE, FLEET, PERIOD, as_json, refusal, weibull

MILEAGE = ["--mileage", "600", "1600", "2800"]


@pytest.fixture
def frame():
    return pd.read_csv(EXAMPLE, dtype=str)[["registration_date", "repair_date", "mileage"]]


def saved(frame, tmp_path):
    frame.to_csv(tmp_path / "claims.csv", index=False)
    return tmp_path / "claims.csv"


def warned(result):
    return {warning["code"] for warning in result["warnings"]}


def test_the_json_has_the_fixed_keys():
    result = as_json("forecast", EXAMPLE, *FLEET)
    assert result["at"] == 150_000
    for part, keys in {
        "claims": "rows used excluded",
        "mileage": "source q10 q632 q90",
        "eckel": "model shape scale location r probability",
        "likelihood": "model shape scale probability lower upper",
    }.items():
        assert set(keys.split()) <= set(result[part])
    assert {"km", "failures", "candidates", "observed", "prognosis", "fitted"} <= set(
        result["points"][0]
    )
    assert all(set(warning) == {"code", "message"} for warning in result["warnings"])


def test_unusable_rows_are_listed_and_a_same_day_repair_counts(frame, tmp_path):
    frame.loc[0, "repair_date"] = "2020-01-01"
    frame.loc[1, "repair_date"] = "2024-02-01"
    frame.loc[2:6, "mileage"] = [None, "0", "-5", "#WERT!", "approx"]
    frame.loc[7, "registration_date"] = "31.02.2022"
    frame.loc[8, "repair_date"] = frame.loc[8, "registration_date"]
    result = as_json("forecast", saved(frame, tmp_path), *FLEET)
    assert [(entry["row"], entry["reason"]) for entry in result["claims"]["excluded"]] == [
        (2, "repair before the start of use"),
        (3, "repair after the data cut"),
        (9, "Start of use: “31.02.2022” is not a date"),
    ]
    # The five without a mileage are failures at their ages.
    assert result["claims"]["used"] == len(frame) - 3
    assert sum(p["failures"] for p in result["points"]) == pytest.approx(len(frame) - 3)
    assert "unusable_rows" in warned(result)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--units", "100"], "only 100 units. Correct --units"),
        (["--units", "many"], "--units: “many” is not a number"),
        (["--units", "20000.5"], "--units must be a whole number"),
        (["--mileage", "1600", "600", "2800"], "--mileage must be above 0 and rise"),
        (["--mileage", "600", "1.600", "2800"], "--mileage: “1.600” can mean 1600 or 1.6"),
        (["--data-cut", "2021-06-30"], "--data-cut"),
        (["--data-cut", "01/02/2024"], "--data-cut: “01/02/2024” can be read in more than one"),
        (["--produced", "2022-12-31", "2022-01-01"], "--produced"),
        (["--delay", "-1"], "--delay must be 0 or more"),
        (["--delay", "30"], "No unit is in service"),
        (["--at", "0"], "--at must be greater than 0"),
        (["--warranty-km", "nan"], "--warranty-km"),
        (["--language", "fr"], "--language must be one of en, de"),
        (["-o", "report.pdf"], "must end in .xlsx or .xlsm"),
    ],
)
def test_impossible_settings_name_their_flag(flags, named):
    assert named in refusal("forecast", EXAMPLE, *FLEET, *flags)


def test_missing_things_are_named(tmp_path):
    assert "--units is needed" in refusal("forecast", EXAMPLE, *PERIOD)
    assert "There is no file" in refusal("forecast", tmp_path / "none.csv", *FLEET)
    assert "--units fehlt" in refusal("forecast", EXAMPLE, *PERIOD, "--language", "de")


def test_dates_are_needed_only_to_estimate_the_mileage(frame, tmp_path):
    with_dates = as_json("forecast", saved(frame, tmp_path), *FLEET, *MILEAGE)
    frame.loc[4:, ["registration_date", "repair_date"]] = None
    assert "needs 5 claims with plausible dates" in (
        message := refusal("forecast", saved(frame, tmp_path), *FLEET)
    )
    assert "--mileage" in message
    without = as_json("forecast", saved(frame[["mileage"]], tmp_path), *FLEET, *MILEAGE)
    assert without["points"] == with_dates["points"]


def test_the_standing_warnings(frame, tmp_path):
    standing = {"mileage_from_claims", "few_dated_claims"}
    assert not standing & warned(as_json("forecast", EXAMPLE, *FLEET, *MILEAGE))
    assert standing <= warned(as_json("forecast", saved(frame[::8][:99], tmp_path), *FLEET))


@pytest.mark.slow
def test_an_even_production_table_equals_the_period(tmp_path):
    months = pd.period_range("2022-01", "2022-12", freq="M")
    rows = [f"{month.strftime('%m.%Y')};{50 * month.days_in_month}" for month in months]
    (tmp_path / "built.csv").write_text("\n".join(["Monat;Stückzahl", *rows]))
    table = ["--production", tmp_path / "built.csv", "--data-cut", "31.12.2023"]
    expected = as_json("forecast", EXAMPLE, "--units", "18.250", *PERIOD)["eckel"]
    report = tmp_path / "report.xlsx"
    assert as_json("forecast", EXAMPLE, *table, "-o", report)["eckel"] == pytest.approx(expected)
    assert as_json("forecast", report)["eckel"] == pytest.approx(expected)
    assert "adds up to 18,250" in refusal("forecast", EXAMPLE, *table, "--units", "20000")


def test_a_report_is_a_filled_template_and_flags_override_its_cells(tmp_path):
    first = as_json("forecast", EXAMPLE, *FLEET, *MILEAGE, "-o", tmp_path / "report.xlsm")
    assert as_json("forecast", tmp_path / "report.xlsm")["eckel"] == first["eckel"]
    assert as_json("forecast", tmp_path / "report.xlsm", "--at", "60000")["at"] == 60_000


def test_hours_are_taken_from_the_header(frame, tmp_path):
    path = saved(frame.rename(columns={"mileage": "Betriebsstunden"}), tmp_path)
    assert "150,000 h" in weibull("forecast", path, *FLEET).stdout


def test_an_empty_template_names_all_its_missing_cells(tmp_path):
    assert weibull("new", tmp_path / "new.xlsm").exit_code == 0
    message = refusal("forecast", tmp_path / "new.xlsm")
    assert "T1!C4 “Units built”" in message and "T1!C7 “Data cut” are needed" in message
    assert "exists already" in refusal("new", tmp_path / "new.xlsm")


@pytest.mark.slow
def test_demo_runs_as_a_program_and_never_overwrites(tmp_path):
    for _ in range(2):
        command = [sys.executable, "-m", "xlwings_addin", "demo"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "SIMULATED" in done.stdout
    report = openpyxl.load_workbook(tmp_path / "weibull_demo 2.xlsx")["Report"]
    assert "SIMULATED" in report["A1"].value and len(report._charts) == 2


@pytest.mark.slow
def test_progress_shows_on_a_terminal_and_stays_out_of_the_json():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "xlwings_addin", "forecast", EXAMPLE, *FLEET, "--json"]
    environment = os.environ | {"TERM": "xterm"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.set_blocking(screen, False)
    assert done.stdout.startswith(b"{") and re.search(b"Reading|Weighing", os.read(screen, 4096))


@pytest.mark.slow
def test_the_field_claims(reference, tmp_path):
    fleet = [
        "--units",
        "10684",
        "--produced",
        "2014-01-01",
        "2014-12-31",
        "--data-cut",
        "2015-12-31",
    ]
    result = as_json("forecast", reference / "field_claims.csv", *fleet, "-o", tmp_path / "r.xlsx")
    assert result["claims"]["used"] == 684
    assert "mixed_population" in warned(result)
