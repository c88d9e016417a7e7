"""Columns under headers that nobody listed: used, asked about, or ignored."""

import re

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from tests.tables.exports import (
    CLEAN,
    MONTHS,
    NO_VIN,
    OTHERS,
    Asked,
    advice,
    assert_clean,
    notices,
    selected,
)
from weibull_core.field.fleet.selection import select
from weibull_core.tables.roles.content import sample_rows
from weibull_core.tables.roles.headers import Column
from weibull_core.tables.table import read_table
from weibull_core.tables.units.production import read_production
from weibull_core.text import Text

RANDOM = np.random.default_rng(1)
N = len(CLEAN)
HARMLESS = {
    "Row": np.arange(N) + 1,
    "Dealer no": RANDOM.integers(100, 9000, N),
    "ZIP": RANDOM.integers(10_000, 99_999, N),
    "State": RANDOM.choice(["TX", "CA", "MI", "OK"], N),
    "Status": RANDOM.choice(["Open", "Closed"], N),
    "Customer status": RANDOM.choice(["Gold", "Silver"], N),
    "Gearbox": RANDOM.choice(["M", "A"], N),
    "Sex": RANDOM.choice(["F", "M"], N),
    "Towed": RANDOM.choice(["yes", "no"], N),
    "Goodwill": RANDOM.integers(0, 2, N),
    "Claim type": RANDOM.choice(["Warranty", "Goodwill"], N),
    "Labour hours": RANDOM.integers(1, 40, N) / 10,
    "Model year": RANDOM.choice([2022, 2023], N),
    "Invoice date": CLEAN["repair_date"] + pd.Timedelta(days=9),
    "Exported": "2024-01-05",
    "Comment": [f"customer declined loaner {i}" for i in range(N)],
    "Unit": RANDOM.choice(["PC", "EA"], N),
    "Qty": 1,
    "Driver age": RANDOM.integers(18, 80, N),
    "Failure mode": RANDOM.choice(["leak", "noise"], N),
    "Power kW": RANDOM.choice([81, 110, 140], N),
    "Currency": "EUR",
    "Warranty km": 100_000,
    "Warranty months": 36,
    "Failure code": RANDOM.integers(100, 120, N),
    "Result": RANDOM.choice(["Replaced", "Repaired", "Adjusted"], N),
    "Symptom": RANDOM.choice(["Reverse gear noise", "Voids in casting", "Invalid signal"], N),
    "Weight": RANDOM.integers(1200, 2000, N),
    "Tank status": RANDOM.choice(["full", "half"], N),
    "Software status": RANDOM.choice(["V1", "V2"], N),
    "Cost center": RANDOM.choice([4100, 4200], N),
    "Menge": "1,000",
    "Approved by": np.resize(["North", "South"], N),
    "Genehmiger": np.resize(["Nord", "Süd"], N),
    "Approved": np.resize(["2023-12-01", "2023-12-15"], N),
    "Bemerkung": RANDOM.choice(["", "Kunde hat Mietwagen abgelehnt"], N),
    "Empty": "",
}


@pytest.mark.parametrize("frame", [CLEAN, NO_VIN])
def test_harmless_columns_are_listed_and_change_nothing(saved, frame):
    selection = assert_clean(selected(saved(frame.assign(**HARMLESS))))
    read = {"Status", "Goodwill", "Claim type", "Empty"}
    assert set(selection.claims.ignored_columns()) == HARMLESS.keys() - read
    ((code, text),) = notices(selection).items()
    assert code == "columns_not_understood"
    assert re.findall(r"\((.*?)\)", text) == ["Towed", "Tank status"]


def test_harmless_columns_do_not_stop_claims_without_a_mileage(saved):
    selection = selected(saved(CLEAN.drop(columns="mileage").assign(**HARMLESS)))
    assert np.isnan(selection.km).all() and selection.months == pytest.approx(MONTHS)


@pytest.mark.parametrize(
    "headers",
    [
        "WARRANTY_START_DT,REPAIR_DT,ODOMETER_KM,VIN_NO",
        "IN_SVC_DT,FAIL_DT,ODO_RDG,VEH_ID",
        "warrantyStartDate,repairDate,mileageAtRepair,vin",
        "VEH_REG_DATE,CLM_RPR_DT,KM_AT_FAILURE,CHASSIS_NBR",
        "Date de mise en circulation,Date de réparation,Kilométrage,N° de châssis",
        "DATE_DEBUT_GARANTIE,DATE_REPARATION,KILOMETRAGE,VIN",
        "Data immatricolazione,Data riparazione,Chilometraggio,Telaio",
        "Fecha de matriculación,Fecha de reparación,Kilometraje,Nº de bastidor",
        "GWLDT,AUSVN,Distance at failure (km),VIN",
        "Zul.-Datum,Date failed,gefahrene km,FIN",
        "DateOfSale,RO_OPEN_DT,KmReading,VIN17",
        "claims.warranty_start,claims.repair_dt,claims.odometer_km,claims.vin",
        "Zulassungsmonat,Ausfall am,km-Stand bei Ausfall,Fahrgestell-Nr.",
    ],
)
def test_headers_of_databases_and_other_languages(saved, headers):
    claims = assert_clean(selected(saved(CLEAN, header=headers.split(",")))).claims
    assert claims.used_columns() == dict(zip(CLEAN.columns, headers.split(","), strict=True))


@pytest.mark.parametrize("header", ["Parts $", "Teile (EUR)", "Teile €"])
def test_what_the_parts_cost_is_not_their_name(saved, header):
    selection = assert_clean(selected(saved(CLEAN.assign(**{header: np.arange(N) + 80.5}))))
    assert selection.claims.ignored_columns() == [header]
    assert header in notices(selection)["cost_ignored"]


@pytest.mark.parametrize("header", ["Tkm", "Laufleistung in Tkm", "Mileage (1000 km)"])
def test_a_mileage_in_thousands_is_multiplied_unless_the_readings_object(saved, header):
    frame = CLEAN.rename(columns={"mileage": header})
    selection = assert_clean(selected(saved(frame.assign(**{header: CLEAN["mileage"] / 1000}))))
    assert notices(selection).keys() == {"mileage_in_thousands"}
    with pytest.raises(Asked, match="speaks of thousands"):
        selected(saved(frame))


@pytest.mark.parametrize("marks", ["TRUE FALSE", "VRAI FAUX", "VERO FALSO", "VERDADERO FALSO"])
def test_an_approval_is_read_as_each_excel_writes_it(saved, marks):
    yes, no = marks.split()
    assert_clean(
        selected(saved(pd.concat([CLEAN.assign(Accepted=yes), OTHERS.assign(Accepted=no)])))
    )


def _counted(header):
    """Each claim of the first 40 stands for three."""
    return NO_VIN.assign(**{header: np.where(NO_VIN.index < 40, 3, 1)})


@pytest.mark.parametrize(
    "frame",
    [
        CLEAN.rename(columns={"mileage": "Futás"}),
        CLEAN.rename(columns={"mileage": "ZZ_F17"}).assign(**HARMLESS),
        CLEAN.rename(columns={"repair_date": "Javítás"}),
        CLEAN.rename(columns={"registration_date": "D1", "repair_date": "D2"}),
        CLEAN.iloc[:, ::-1].rename(columns={"registration_date": "D1", "repair_date": "D2"}),
        pd.concat([NO_VIN.assign(Ref=NO_VIN.index + 500)] * 2).sort_index(),
    ],
)
def test_following_the_first_advice_gives_the_clean_claims(saved, frame):
    path, flags = saved(frame), []
    for _ in range(3):
        try:
            selection = selected(path, *flags)
        except Asked as question:
            flags += advice(str(question))[0]
        else:
            break
    assert flags and "count_must_match" not in notices(assert_clean(selection))


def test_each_of_two_unknown_dates_is_proposed_for_its_own_role(saved):
    path = saved(CLEAN.rename(columns={"registration_date": "D1", "repair_date": "D2"}))
    with pytest.raises(Asked) as question:
        selected(path, "--column", "registration_date=-")
    assert advice(str(question.value))[0] == ["--column", "repair_date=D2"]


def test_a_rare_value_is_seen_wherever_it_stands():
    frame = pd.concat([NO_VIN] * 100, ignore_index=True).assign(X1="Paid", X2="km")
    row = min(set(frame.index) - set(sample_rows(len(frame))))
    frame.loc[row, "X1"], frame.loc[row + 1, "X2"] = "Rejected", "mi"
    selection = select(wc.read_claims(frame))
    assert np.flatnonzero(~selection.used).tolist() == [row]
    assert selection.km[row] == pytest.approx(frame["mileage"][row + 1] * 1.609344)


@pytest.mark.parametrize("header", ["Anzianità (mesi)", "Laufzeit in Monaten", "Months to failure"])
def test_headers_of_an_age(saved, header):
    selection = selected(saved(CLEAN[["mileage"]].assign(**{header: MONTHS})))
    assert selection.months == pytest.approx(MONTHS)


def test_a_month_of_the_calendar_is_no_age(saved):
    frame = CLEAN.drop(columns="repair_date").assign(Repair_month=CLEAN["repair_date"].dt.month)
    assert selected(saved(frame)).claims.ignored_columns() == ["Repair_month"]


def test_a_quantity_is_asked_about_and_either_answer_holds(saved):
    with pytest.raises(Asked, match="Number of claims") as question:
        selected(path := saved(_counted("Qty")))
    take, leave = advice(str(question.value))
    assert len(selected(path, *take).km) == N + 80
    assert_clean(selected(path, *leave))


def test_a_number_of_claims_is_used(saved):
    selection = selected(saved(_counted("Number of claims")))
    assert selection.km.sum() == CLEAN["mileage"].sum() + 2 * CLEAN["mileage"][:40].sum()
    assert len(selection.months) == len(selection.rows) == N + 80


def test_a_column_that_splits_the_claims_is_pointed_out_and_its_advice_selects(saved):
    early = (CLEAN["mileage"] < 30_000) ^ (CLEAN.index % 7 == 0)
    path = saved(CLEAN.assign(Supplier=np.where(early, "North", "South")))
    assert "“Supplier” splits" in notices(selected(path))["groups_differ"]
    assert len(selected(path, "--filter", "Supplier=North").km) == early.sum()


@pytest.mark.parametrize("first", ["40,F", "*,F", "40,S"])
@pytest.mark.parametrize("header", ["", "Kilocycles,Result\n", "Test 7\n\nKilocycles,Result\n"])
def test_a_data_row_never_becomes_the_header(tmp_path, header, first):
    (path := tmp_path / "t.csv").write_text(f"{header}{first}\n65,F\n90,F\n120,S\n")
    spec = [
        Column("time", Text("Time", "Zeit"), "number", "", required=True),
        Column("status", Text("Status", "Status"), "text", "F, S"),
    ]
    table = read_table(path, spec, columns={"time": "A", "status": "B"})
    assert len(table) == 4 and table["time"][1:].tolist() == [65, 90, 120]


def test_a_headless_export_in_any_order(saved):
    vins = [f"WVWZZZ1KZAW{i:06}" for i in range(N)]
    frame = CLEAN.assign(vin=vins)[["vin", "mileage", "repair_date", "registration_date"]]
    claims = assert_clean(selected(saved(frame, header=False))).claims
    assert claims.used_columns() == dict(zip(frame.columns, "ABCD", strict=True))


def test_full_width_digits_are_digits(saved):
    wide = {code: code + 0xFEE0 for code in map(ord, "0123456789-")}
    assert_clean(selected(saved(CLEAN.astype(str).map(lambda text: text.translate(wide)))))


@pytest.mark.parametrize(
    "text",
    [
        "PROD_MONTH,UNITS_BUILT_QTY\n202201,400\n202202,500",
        "Mois;Quantité\njanv. 2022;400\nfévr. 2022;500",
        "01/2022;400\n02/2022;500",
        "KW,Stück,Kumuliert\n03/2022,150,150\n04/2022,250,400\n06/2022,500,900",
    ],
)
def test_production_tables(tmp_path, text):
    (path := tmp_path / "built.csv").write_text(text, "utf-8")
    assert {day.month: units for day, units in read_production(path).items()} == {1: 400, 2: 500}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Month,Units (1000)\n2022-01,4", "count in thousands"),
        ("Month,Units (cumulative)\n2022-01,400\n2022-02,900", "running totals"),
        (
            "Month,Units,Version\n2022-01,400,Actual\n2022-01,450,Plan",
            "Row 3: these units are plan",
        ),
    ],
)
def test_production_that_would_not_add_up_to_the_fleet_is_refused(tmp_path, text, message):
    (path := tmp_path / "built.csv").write_text(text)
    with pytest.raises(wc.InputError, match=message):
        read_production(path)
