"""Exports from the file to the figure, and back out of the workbook that the command writes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.helpers import as_json, refusal, weibull
from tests.tables.exports import (
    CASES,
    CLEAN,
    FLEET,
    MONTHS,
    NO_VIN,
    OTHERS,
    advice,
    assert_clean,
    inputs_of,
    selection_of,
)
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.filling import FilledTable, filling_of

LINE = [*FLEET, "--model", "weibull", "--driver", "distance"]
TRUTH = 0.43  # failed by 150,000 km, in the fleet that the cases were simulated from


def figure(name, *flags):
    return as_json("forecast", CASES / f"claims_{name}", *LINE, *flags)["likelihood"]


@pytest.fixture(scope="module")
def clean():
    result = figure("clean.csv")
    assert result["lower"] < TRUTH < result["upper"]
    return result["probability"]


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        ("rejected.csv", 1e-9),
        ("line_items.csv", 1e-9),
        ("html.xls", 1e-9),
        ("unit_column.csv", 1e-3),  # the miles are whole ones
        ("month_only.csv", 0.05),
        ("months_in_service.csv", 0.05),
        ("km_missing.csv", 0.1),
    ],
)
def test_each_case_gives_the_clean_figure(clean, name, tolerance):
    assert figure(name)["probability"] == pytest.approx(clean, rel=tolerance)


def test_dates_alone_give_a_forecast_in_months():
    """By 10 months, which every unit has reached, the share failed can be counted."""
    flags = [*FLEET, "--at", 10]
    result = as_json("forecast", CASES / "claims_dates_only.csv", *flags)["likelihood"]
    assert result["lower"] < (MONTHS <= 10).sum() / 5000 < result["upper"]


def test_the_result_says_which_columns_served(tmp_path):
    (built := tmp_path / "built.csv").write_text("Monat,Stück,Linie\n06/2022,5000,A", "utf-8")
    frame = CLEAN.rename(columns={"mileage": "Odometer"}).assign(Colour="red", Plant="Nord")
    frame.to_csv(path := tmp_path / "claims.csv", index=False)
    flags = [path, *LINE, "--filter", "Plant=Nord", "--production", built]
    columns = as_json("forecast", *flags)["columns"]
    assert columns["used"]["mileage"] == "Odometer" and columns["used"]["filter_1"] == "Plant"
    assert (columns["ignored"], columns["production"]["ignored"]) == (["Colour"], ["Linie"])


def test_the_terminal_counts_repeat_repairs_and_names_the_columns(tmp_path):
    again = CLEAN[:30].assign(repair_date=pd.Timestamp("2023-12-31"), mileage=CLEAN["mileage"] + 99)
    pd.concat([CLEAN, again]).assign(Colour="red").to_csv(path := tmp_path / "a.csv", index=False)
    printed = weibull("forecast", path, *LINE).stdout
    assert printed.count("first failure") == 1 and "30 × repeat repair" in printed
    assert "Ignored: Colour. Rows by kind: 170 × failure." in " ".join(printed.split())


def test_advice_in_german_can_be_pasted_too(tmp_path, clean):
    frame = pd.concat([CLEAN.assign(Entscheid="A 1"), OTHERS.assign(Entscheid="R 7")])
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    flags = advice(refusal("forecast", path, *LINE, "--language", "de"))[0]
    flags = [flag.replace("A 1=…", "A 1=Ausfall").replace("…", "abgelehnt") for flag in flags]
    assert as_json("forecast", path, *LINE, *flags)["likelihood"]["probability"] == clean


_WEEKS = CLEAN["repair_date"].dt.strftime("%V/%G")
_KM, _IN_UNITS = CLEAN["mileage"], pd.read_csv(CASES / "claims_unit_column.csv")
_UNREPAIRED = pd.concat([CLEAN, *[OTHERS.assign(repair_date=pd.NaT, vin="")] * 5])


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        *((path, []) for path in sorted(CASES.iterdir())),
        (CASES / "claims_unit_column.csv", ["--unit", "mi"]),
        (_IN_UNITS.replace({"Unit": {"km": "01", "mi": "02"}}), ["--miles-code", "02"]),
        (CLEAN.assign(mileage=_IN_UNITS["mileage"].astype(str) + " " + _IN_UNITS["Unit"]), []),
        (CLEAN.drop(columns="mileage").assign(km=_KM[::2], Miles=_KM[1::2]), []),
        (CASES / "claims_rejected.csv", ["--column", "approval=-", "--column", "cancelled=-"]),
        (CASES / "claims_months_in_service.csv", ["--months-counted", "rounded"]),
        (CLEAN.assign(repair_date=_WEEKS, Amount="1.200,50"), []),
        (NO_VIN.assign(Qty=2), ["--column", "claim_count=Qty"]),
        (NO_VIN.assign(Qty=2), ["--column", "claim_count=-"]),
        (CLEAN.rename(columns={"mileage": "Przebieg"}), ["--column", "mileage=-"]),
        (CLEAN.assign(Status=["A", "R"] * 70), ["--filter", "Status=A"]),
        (_UNREPAIRED, ["--column", "failed=repair_date"]),
    ],
)
def test_a_written_workbook_holds_the_same_claims(tmp_path, source, flags):
    if isinstance(source, pd.DataFrame):
        source.to_csv(source := tmp_path / "a.csv", index=False)
    inputs = inputs_of(source, *FLEET, *flags)
    first = selection_of(inputs)
    (book := tmp_path / "a.xlsx").write_bytes(
        build_workbook(inputs.template, "en", filling_of(inputs))
    )
    again = selection_of(inputs_of(book))
    for name in ("km", "months_range", "costs"):
        np.testing.assert_array_equal(getattr(again, name), getattr(first, name))


def test_an_export_pasted_across_the_labelled_columns_is_read_by_its_headers(tmp_path):
    inputs = inputs_of(CASES / "claims_clean.csv", *FLEET)
    selection_of(inputs)
    export = pd.concat([CLEAN.assign(Status="Paid"), OTHERS.assign(Status="Rejected")])
    for position in range(4, 10):
        export.insert(position, " " * position, "")
    export = export.assign(Doors=5, Dealer="North").astype(str)
    table = FilledTable(export.to_numpy().tolist(), list(export.columns.str.strip()))
    filling = replace(filling_of(inputs), tables={"claims": table})
    (book := tmp_path / "a.xlsx").write_bytes(build_workbook(inputs.template, "en", filling))
    selection = assert_clean(selection_of(inputs_of(book)))
    assert selection.claims.ignored_columns() == ["Doors", "Dealer"]
