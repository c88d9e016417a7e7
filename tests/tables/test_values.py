"""A column is read right or refused. It is never misread."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.tables.claims.reading import CLAIM_COLUMNS
from weibull_core.tables.table import read_table

DATE_FORMS = {
    "%d.%m.%Y": "dmy",
    "%d.%m.%y": "dmy",
    "%d/%m/%Y": "dmy",
    "%d/%m/%y": "dmy",
    "%m/%d/%Y": "mdy",
    "%m-%d-%y": "mdy",
    "%y-%m-%d": "ymd",
    "%Y-%m-%d %H:%M": "ymd",
    "%Y%m%d": "ymd",
    "%d %b %Y": "dmy",
}
NUMBER_FORMS = [(".", ","), (",", "."), (" ", ","), (" ", "."), ("", ","), ("", ".")]


def read(column, cells, **options):
    frame = pd.DataFrame({"mileage": 1, column: pd.Series(cells, dtype=object)})
    return read_table(frame, CLAIM_COLUMNS, **options)[column].tolist()


def right_or_refused(column, cells, expected, setting):
    try:
        assert read(column, cells) == expected
    except wc.InputError as error:
        assert setting in str(error)


@given(
    st.lists(st.dates(date(1990, 1, 1), date(2025, 12, 31)), min_size=1, max_size=6),
    st.sampled_from(list(DATE_FORMS)),
)
def test_dates_round_trip(days, form):
    cells = [day.strftime(form) for day in days]
    assert read("repair_date", cells, date_order=DATE_FORMS[form]) == days
    right_or_refused("repair_date", cells, days, "date_order")


@given(
    st.lists(st.integers(1, 3_000_000), min_size=1, max_size=6),
    st.integers(0, 3),
    st.sampled_from(NUMBER_FORMS),
    st.sampled_from(["", " km", "km"]),
)
def test_numbers_round_trip(digits, decimals, signs, unit):
    values = [number / 10**decimals for number in digits]
    table = str.maketrans({",": signs[0], ".": signs[1]})
    cells = [f"{value:,.{decimals}f}".translate(table) + unit for value in values]
    assert read("mileage", cells, decimal="point" if signs[1] == "." else "comma") == values
    right_or_refused("mileage", cells, values, "decimal")


@given(st.lists(st.text(max_size=12), min_size=1, max_size=4))
def test_no_text_crashes_the_reader(cells):
    for column in ("mileage", "repair_date", "production_date"):
        try:
            assert len(read(column, cells)) <= len(cells)
        except wc.InputError as error:
            assert str(error)


@pytest.mark.parametrize(
    ("column", "cells", "message"),
    [
        ("mileage", ["17.000", "23.451"], "can mean 17000 or 17"),
        ("mileage", ["1,5", "2.5", "17.000"], "can mean 17000 or 17"),
        ("repair_date", ["01/02/2023", "03/04/2023"], "can mean 2023-02-01 or 2023-01-02"),
        ("repair_date", ["13/02/2023", "02/14/2023"], "mixes date orders"),
        ("repair_date", [*(datetime(2023, m, 4) for m in (1, 2, 3)), "13/04/2023"], "swapped"),
    ],
)
def test_real_ambiguity_is_named(column, cells, message):
    with pytest.raises(wc.InputError, match=message):
        read(column, cells)


def test_one_telling_cell_decides_its_column_and_its_neighbour():
    assert read("mileage", ["1.537E+03"]) == [1537]
    assert read("mileage", ["17.000", "17.000,5"]) == [17000, 17000.5]
    assert read("mileage", ["17.000", "0.500"]) == [17, 0.5]
    frame = pd.DataFrame({"km": [5], "Zulassung": ["12/31/2022"], "RepDatum": ["01/02/2023"]})
    assert wc.read_claims(frame)["repair_date"].tolist() == [date(2023, 1, 2)]


def test_a_currency_keeps_the_decimal_sign_behind_it():
    assert read("cost", ["$.50", "($1,200.25)", "$ 7", "3.10 CR"]) == [0.5, -1200.25, 7, -3.1]


def test_a_word_of_approximation_leaves_the_number():
    cells = ["ca. 15053", "~900", "etwa 1200 km", "approx. 70", "CA123"]
    assert read("mileage", cells) == pytest.approx([15053, 900, 1200, 70, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "cell",
    [
        *("Dienstag, 5.3.2024 14:30 Uhr", "2024-03-05 14:30:00 CET", "5th of March 2024"),
        *("5 de marzo de 2024", "05.03.2024 r.", "2024年3月5日", "令和6年3月5日"),
    ],
)
def test_the_words_within_a_date(cell):
    assert read("repair_date", [cell]) == [date(2024, 3, 5)]


def test_a_sign_taken_from_the_rest_of_the_file_is_announced():
    claims = wc.read_claims(pd.DataFrame({"km": ["17.000"], "RepDatum": ["01.02.2023"]}))
    assert claims["mileage"].tolist() == [17000]
    assert [notice.code for notice in claims.notices] == ["decimal_assumed"]


def test_thousands_that_a_spreadsheet_already_misread_are_flagged():
    claims = wc.read_claims(pd.DataFrame({"km": [17.123, 6.674, 850]}))
    assert [notice.code for notice in claims.notices] == ["mileage_fractions"]
