"""Exports whose headers are partly unknown: no needless question, and no remedy that misleads."""

import numpy as np
import pandas as pd
import pytest

from tests.tables.exports import CLEAN, OTHERS, Asked, advice, assert_clean, notices, selected

N = len(CLEAN)
COSTS = 100.25 + np.arange(N)
BUILT = CLEAN["registration_date"] - pd.to_timedelta(5 + np.arange(N) % 40, "D")
BUILT = BUILT.clip(pd.Timestamp("2022-01-01"), pd.Timestamp("2022-12-31"))


@pytest.mark.parametrize(
    ("key", "header"),
    [
        ("repair_date", "Schad.Dat."),
        ("repair_date", "İş Emri Tarihi"),
        ("repair_date", "报修日期"),
        ("registration_date", "Data immatr."),
        ("mileage", "Odom"),
        ("production_date", "Tillv.datum"),
        ("cost", "Betrag HW"),
        ("cost", "Positionswert netto"),
    ],
)
def test_headers_as_systems_shorten_them(saved, key, header):
    frame = CLEAN.assign(production_date=BUILT, cost=COSTS).rename(columns={key: header})
    assert assert_clean(selected(saved(frame))).claims.header(key) == header


@pytest.mark.parametrize(
    ("counts", "campaign"),
    [
        ("Basic Warranty", "Safety Recall"),
        ("Warranty", "Product improvement program"),
        ("Garantie", "Opération de rappel"),
        ("Nybilsgaranti", "Servicekampanj"),
    ],
)
def test_campaigns_by_their_full_names(saved, counts, campaign):
    assert_clean(
        selected(saved(pd.concat([CLEAN.assign(Art=counts), OTHERS.assign(Art=campaign)])))
    )


def test_claim_numbers_are_not_offered_as_dates(saved):
    frame = CLEAN.rename(columns={"repair_date": "Qwx"}).assign(
        **{"Zyx no": 44000 + 7 * CLEAN.index}
    )
    with pytest.raises(Asked) as asked:
        selected(saved(frame))
    assert "repair_date=Qwx" in str(asked.value) and "repair_date=Zyx" not in str(asked.value)


def test_unknown_dates_before_the_start_of_use_are_asked_about(saved):
    path = saved(CLEAN.assign(**{"Qwx date": BUILT}))
    with pytest.raises(Asked) as asked:
        selected(path)
    answered = selected(path, *advice(str(asked.value))[0])
    assert answered.claims.header("production_date") == "Qwx date"
    assert_clean(selected(saved(CLEAN.assign(**{"Order date": BUILT}))))
    assert_clean(selected(saved(CLEAN.assign(**{"Qwx date": CLEAN["repair_date"]}))))


def test_model_years_are_no_status(saved):
    assert_clean(selected(saved(CLEAN.assign(MY=np.resize([2022, 2022, 2022, 2023], N)))))


def test_lines_of_one_repair_cast_no_doubt_on_the_vehicle_numbers(saved):
    assert "many_repeats" not in notices(assert_clean(selected(saved(pd.concat([CLEAN, CLEAN])))))


def test_a_net_amount_that_is_not_taken_is_named(saved):
    found = notices(selected(saved(CLEAN.assign(**{"Qwx netto": COSTS}))))
    assert "Qwx netto" in found["cost_ignored"]


def test_remarks_matter_only_if_they_say_more_than_the_verdict(saved):
    own = CLEAN.assign(Berechtigt="ja", Bemerkung=np.resize(["", "8D erstellt"], N))
    others = OTHERS.assign(Berechtigt="nein", Bemerkung="Unfallschaden")
    assert_clean(selected(saved(pd.concat([own, others]))))
    with pytest.raises(Asked, match="8D erstellt"):
        selected(saved(pd.concat([own, others.assign(Berechtigt="ja")])))


@pytest.mark.parametrize("footer", ["Record Count: 140", "*     ,,,,,12.5"])
def test_a_footer_is_no_claim(saved, footer):
    path = saved(CLEAN.assign(Antrag=CLEAN.index + 1, cost=COSTS)[["Antrag", *CLEAN, "cost"]])
    path.write_text(f"{path.read_text()}{footer}\n")
    assert len(assert_clean(selected(path)).claims) == N
