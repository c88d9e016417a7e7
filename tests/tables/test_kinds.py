"""Each row's kind, weight and own cost; and the questions, whose answers give the clean claims."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import weibull_core as wc
from tests.office.books import without_charts
from tests.tables.exports import (
    CLEAN,
    FLEET,
    NO_VIN,
    OTHERS,
    Asked,
    advice,
    assert_clean,
    notices,
    selected,
)
from weibull_core.field.fleet.selection import select
from weibull_core.tables.claims.reading import with_each_part
from xlwings_addin.cli.app import app

N = len(CLEAN)


def mixed(header, counts, does_not):
    return pd.concat([CLEAN.assign(**{header: counts}), OTHERS.assign(**{header: does_not})])


def test_rows_are_counted_by_kind(saved):
    kinds = np.resize(["Garantie", "Kulanz"], N)
    others = np.resize(["Rückruf"] * 3 + ["Garantie"] * 4, 35)
    findings = np.resize(
        ["", "", "", "kein Fehler", "Kundenverschulden", "abgelehnt", "Storno"], 35
    )
    frame = pd.concat([CLEAN.assign(Art=kinds), OTHERS.assign(Art=others, Befund=findings)])
    selection = assert_clean(selected(saved(frame)))
    assert selection.kinds.tolist() == ["failure", "goodwill"] * 70
    counts = {key: n for key, n in selection.to_dict("en", None)["kinds"].items() if n}
    expected = {"campaign": 15, "no_fault_found": 10, "rejected": 5, "cancelled": 5}
    assert counts == {"failure": 70, "goodwill": 70, **expected}


@pytest.mark.parametrize(
    ("header", "counts", "does_not"),
    [
        ("Status", "A", "R"),
        ("Status", 1, 0),
        ("Status", "OK", "NOK"),
        ("Status", "", "R"),
        ("Status", "Paid in full", "Credited"),
        ("Stato", "Sé", "X9"),
        ("CLM_STS_CD", 40, 90),
        ("Claim type", "W1", "C7"),
        ("Responsibility", "Supplier", "Customer"),
        ("Paid", "Y", "N"),
        ("Accepted", "✓", "✗"),
        ("Storniert", "nem", "igen"),
        ("Credit note no", "", "CN4711"),
        ("Flag", 1, 0),
        ("Breakdown", "Y", "N"),
        ("Review", "Passed", "Failed"),
        ("Work type", "Warranty", "PDI"),
        ("Befund", "Lager defekt", "i.O. nach Prüfung"),
    ],
)
def test_unknown_values_are_listed_and_either_way_of_answering_holds(
    saved, header, counts, does_not
):
    with pytest.raises(Asked, match=rf"{does_not} \(35\)"):
        selected(path := saved(mixed(header, counts, does_not)))
    told = ["--meaning", f"{header}:{does_not}=rejected", "--meaning", f"{header}:*=Ausfall"]
    for answer in (told, ["--filter", f"{header}={counts}"]):
        assert "count_must_match" not in notices(assert_clean(selected(path, *answer)))


def test_a_credit_side_undoes_its_claim(saved):
    path = saved(pd.concat([mixed("SHKZG", "S", "S"), OTHERS.assign(SHKZG="H")]))
    assert_clean(selected(path, "--filter", "SHKZG=S"))
    assert_clean(selected(path, "--meaning", "SHKZG:S=failure", "--meaning", "SHKZG:H=credit note"))


def test_the_users_word_outweighs_the_lexicon_and_reaches_any_column():
    frame = mixed("Status", "Rejected", "Paid").assign(Dealer=["a"] * N + ["b"] * 35)
    for meanings in (
        {"Status": {"rejected": "failure", "PAID": "campaign"}},
        {"Status": {"Rejected": "failure"}, "Dealer": {"b": "cancelled", "*": "failure"}},
    ):
        assert_clean(select(wc.read_claims(frame, meanings=meanings)))
    with pytest.raises(wc.InputError, match="cannot mean “nice”"):
        wc.read_claims(frame, meanings={"Status": {"Paid": "nice"}})
    with pytest.raises(wc.InputError, match="no column “Stauts”"):
        wc.read_claims(frame, meanings={"Stauts": {"Paid": "open"}})


def test_the_workbook_keeps_the_answers(saved, tmp_path):
    told = ["--meaning", "E:A=failure", "--meaning", "E:R=rejected", "--model", "weibull2"]
    command = ["forecast", str(saved(mixed("Status", "A", "R"))), *FLEET, *told]
    assert CliRunner().invoke(app, [*command, "-o", str(tmp_path / "a.xlsx")]).exit_code == 0
    assert_clean(selected(tmp_path / "a.xlsx", fleet=[]))


def test_all_open_questions_come_at_once(saved):
    frame = mixed("Status", "A", "R").assign(Faktor=2.5, production_date="01/02/2022")
    with pytest.raises(Asked, match="4 questions") as question:
        selected(saved(frame.rename(columns={"mileage": "Futás"})))
    for setting in ("mileage=Futás", "weight=Faktor", "--date-order", "Status:R="):
        assert setting in str(question.value)


@pytest.mark.parametrize(
    "others",
    [
        OTHERS.assign(mileage=OTHERS["mileage"] // 4, Cost=90),
        OTHERS.assign(repair_date=pd.date_range("2023-06-01", periods=35), Cost=90),
        OTHERS.assign(Cost=0),
    ],
)
def test_an_unread_column_that_parts_unlike_claims_is_asked_about(saved, others):
    path = saved(pd.concat([CLEAN.assign(Jelleg="sima", Cost=80), others.assign(Jelleg="más")]))
    with pytest.raises(Asked, match=r"sima \(140\), más \(35\)") as question:
        selected(path)
    assert_clean(
        selected(path, "--meaning", "Jelleg:más=campaign", "--meaning", "Jelleg:*=failure")
    )
    assert not selected(path, *advice(str(question.value))[-1]).count("filtered")


@pytest.mark.parametrize("header", ["Hochrechnungsfaktor", "Sampling weight", "Weegfactor", "权重"])
def test_a_weight_adds_no_rows(saved, header):
    selection = assert_clean(selected(saved(CLEAN.assign(**{header: [2.5, 4] * 70}))))
    assert (
        selection.weights.sum() == 455 and "stand for 455" in notices(selection)["weighted_claims"]
    )


@pytest.mark.parametrize(("header", "value"), [("Faktor", 4), ("Weight", 3), ("Szorzó", 2.5)])
def test_what_looks_like_a_weight_is_asked_about(saved, header, value):
    with pytest.raises(Asked) as question:
        selected(path := saved(CLEAN.assign(**{header: value})))
    take, leave = advice(str(question.value))
    assert [set(selected(path, *own).weights) for own in (take, leave)] == [{value}, {1}]


@pytest.mark.parametrize("header", ["Units returned", "Anzahl Ausfälle", "故障件数", "Darab"])
def test_a_tally_of_months_counts_its_claims(saved, header):
    months = NO_VIN.drop(columns="mileage").apply(lambda days: days.dt.strftime("%Y-%m"))
    path = saved(months.value_counts().rename(header).reset_index())
    flags = []
    if header == "Darab":
        with pytest.raises(Asked, match="Number of claims") as question:
            selected(path)
        flags = advice(str(question.value))[0]
    assert len(selected(path, *flags).rows) == N


def test_an_absurd_count_is_named(saved):
    with pytest.raises(Asked, match=r"Row 4: column D \(Claims\) counts 2,000,001"):
        selected(saved(NO_VIN.assign(Claims=[1, 1, 2_000_001, *[1] * (N - 3)])))


@pytest.mark.parametrize(
    "share",
    [
        {"Technischer Faktor": "40 %"},
        {"Anerkennungsquote": "0,4"},
        {"Supplier share (%)": 40},
        {"Lieferantenanteil EUR": 200},
        {"TF": 0.4, "Lieferantenanteil EUR": 200},
    ],
)
def test_the_own_share_of_the_cost(saved, share):
    selection = assert_clean(selected(saved(CLEAN.assign(Kosten=500, Währung="EUR", **share))))
    assert selection.costs == pytest.approx(np.full(N, 200)) and selection.currency == "€"


@pytest.mark.parametrize("end", ["XXXXXX", "******", ""])
def test_a_number_that_many_vehicles_share_is_no_vehicle(saved, end):
    path = saved(CLEAN.assign(vin=[f"WVWZZZ1K{i % 30}N{end}" for i in range(N)]))
    assert "shared_vin" in notices(assert_clean(selected(path)))


def test_a_second_repair_stays_one_beside_a_placeholder(saved):
    again = CLEAN[20:40].assign(repair_date=pd.Timestamp("2023-12-31"))
    frame = pd.concat([CLEAN.assign(vin=["unknown"] * 20 + [*CLEAN["vin"][20:]]), again])
    assert assert_clean(selected(saved(frame))).count("repeated") == 20


def test_a_parts_number_and_name(saved):
    frame = CLEAN.assign(Sachnummer=["5X 1", "5X 2"] * 70, Benennung=["Ring 1,5 mm", "Pumpe"] * 70)
    parts = with_each_part(selected(path := saved(frame)).counted["part"])
    assert list(parts) == ["5X 1 Ring 1,5 mm", "5X 2 Pumpe"]
    for wanted in ("Sachnummer=5X 2", "Benennung=Pumpe", "part=5X 2 Pumpe"):
        assert len(selected(path, "--filter", wanted).rows) == 70


def test_repairs_before_the_export_and_beyond_the_warranty_ask_for_no_other_units(saved):
    selection = selected(saved(CLEAN), "--claims-from", "2023-03-01", "--warranty-km", 60_000)
    inside = (CLEAN["repair_date"] >= "2023-03-01") & (CLEAN["mileage"] <= 60_000)
    assert 0 < len(selection.rows) == inside.sum() == N - selection.count("filtered")
    assert "count_must_match" not in notices(selection)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--data-cut", "2204-06-30"], "--data-cut: “2204-06-30” lies in the year 2204"),
        (["--warranty-months", 100_000], "--warranty-months is 100,000 months"),
    ],
)
def test_a_slip_in_a_setting_is_named(saved, flags, message):
    with pytest.raises(Asked, match=message):
        selected(saved(CLEAN), fleet=[*FLEET, *flags])


@pytest.mark.slow
def test_update_keeps_the_answers(office, saved, tmp_path):
    frame = mixed("Status", "A", "R")
    told = ["--meaning", "Status:A=failure", "--meaning", "Status:R=rejected"]
    command = ["forecast", str(saved(frame[::2])), *FLEET, *told, "--model", "weibull2"]
    assert CliRunner().invoke(app, [*command, "-o", str(tmp_path / "a.xlsm")]).exit_code == 0
    book = office.open(without_charts((tmp_path / "a.xlsm").read_bytes()))
    book.app.chosen_file = saved(frame.iloc[:, ::-1], "next.csv")
    book.press("OnUpdateFile")
    assert_clean(selected(book.save(tmp_path / "b.xlsx"), fleet=[]))


@pytest.mark.parametrize(("header", "usual", "other"), [("ZZ_F07", 1, 2), ("Kz", "U", "V")])
def test_exceptions_to_one_code_under_a_mute_header_are_asked_about(saved, header, usual, other):
    with pytest.raises(Asked, match=rf"as a status has.*{usual} \(140\), {other} \(35\)"):
        selected(path := saved(mixed(header, usual, other)))
    told = ["--meaning", f"{header}:{other}=rejected", "--meaning", f"{header}:*=failure"]
    assert "columns_not_understood" not in notices(assert_clean(selected(path, *told)))


def test_a_column_that_only_holds_page_headers_is_not_named(tmp_path):
    header, *rows = (f"|{row}|" for row in CLEAN.to_csv(index=False, sep="|").splitlines())
    pages = [[f"List of claims, page {i}", header, *rows[i::3]] for i in range(3)]
    (path := tmp_path / "list.txt").write_text("\n".join(line for own in pages for line in own))
    assert "columns_not_understood" not in notices(assert_clean(selected(path)))


def test_under_a_word_that_may_name_anything_they_count_and_the_column_is_named(saved):
    selection = selected(path := saved(mixed("Ruling", "U", "V")))
    assert len(selection.rows) == N + 35
    assert "E (Ruling)" in notices(selection)["columns_not_understood"]
    (notice,) = selection.claims.notices
    assert_clean(selected(path, *advice(notice.text.render("en", {"meanings": "--meaning"}))[0]))


def test_amounts_that_undo_others_are_asked_about_under_any_header(saved):
    lines = [CLEAN.assign(Összeg=80.5), OTHERS.assign(Összeg=99.5), OTHERS.assign(Összeg=-99.5)]
    with pytest.raises(Asked, match="cost=Összeg"):
        selected(path := saved(pd.concat(lines)))
    assert_clean(selected(path, "--column", "cost=Összeg"))


@pytest.mark.parametrize("header", ["mileage", "Futás"])
def test_a_code_for_miles_is_asked_for_with_the_rest(saved, header):
    frame = mixed("Status", "A", "R").assign(Unit=np.resize([1, 2], N + 35))
    with pytest.raises(Asked, match=r"(?s)--miles-code.*Status:R="):
        selected(saved(frame.rename(columns={"mileage": header})))


def test_a_list_without_a_flag_is_asked_about_with_the_rest(saved):
    frame = CLEAN.assign(repair_date=CLEAN["repair_date"].where(CLEAN.index < 30), Faktor=2.5)
    with pytest.raises(Asked, match=r"(?s)weight=Faktor.*no repair date"):
        selected(saved(frame))
