import ast
import re
from datetime import date

import pytest

from tests.office.tools import ROOT
from weibull_core.text import Text, how_to_pick, joined, pick, without_picks


def test_each_sentence_has_the_same_placeholders_in_both_languages():
    sentences = [
        [argument.value for argument in node.args]
        for package in ("weibull_core", "xlwings_addin")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text"
        if all(isinstance(argument, ast.Constant) for argument in node.args)
    ]
    assert len(sentences) > 500
    for english, german in sentences:
        assert set(re.findall(r"{(@?\w+)", english)) == set(re.findall(r"{(@?\w+)", german)), (
            english
        )


def test_numbers_and_dates_follow_the_language_and_users_text_is_no_pattern():
    text = joined([12345.6, date(2023, 12, 31), Text("{p:%}", "{p:%}")(p=0.0123), "{x}"])
    assert text.render("en") == "12,346 2023-12-31 1.23 % {x}"
    assert text.render("de") == "12.346 31.12.2023 1,23 % {x}"


def test_words_agree_with_their_number():
    text = Text("{n} {n:claim is|claims are} late", "{n} {n:Fall ist|Fälle sind} spät")
    assert text(n=1.0).render("en") == "1 claim is late"
    assert text(n=1200).render("de") == "1.200 Fälle sind spät"


@pytest.mark.parametrize("places", [{"columns": "--column"}, {"column_mileage": "T1!H4"}, {}])
def test_advice_on_a_second_table_names_no_pick_for_the_first(places):
    text = without_picks(joined([pick("mileage", "Stand"), how_to_pick("mileage")], ". "))
    assert text.render("en", places) == (
        "the header “mileage” in place of “Stand”. Give its column the header “mileage”."
    )


def test_numbers_keep_three_digits_when_rounding_carries():
    text = Text("{share:%}, {cost:~}", "{share:%}, {cost:~}")(share=0.9997, cost=944_286.4)
    assert (text.render("en"), text.render("de")) == ("100 %, 944,000", "100 %, 944.000")
