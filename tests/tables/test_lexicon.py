"""Every language's file, and the one matcher."""

import tomllib
from pathlib import Path

import pytest

from weibull_core.tables.claims.kinds import Kind, kind_of
from weibull_core.tables.lexicon import phrases
from weibull_core.tables.lexicon.phrases import answer, is_mark, mentions, phrase, says
from weibull_core.tables.lexicon.vocabulary import vocabulary
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.values.dates import month_number

FILES = {
    path.stem: tomllib.loads(path.read_text("utf-8"))
    for path in Path(phrases.__file__).parent.glob("*.toml")
}
NEEDED = "date month repair registration production distance cost status accepted rejected campaign"


def test_the_languages():
    assert sorted(FILES) == sorted("cs de en es fr it ja nl pl pt sv tr zh".split())  # noqa: SIM905


@pytest.mark.parametrize("language", FILES)
def test_each_term_of_a_file_is_found_under_its_concept(language):
    file = FILES[language]
    assert {*file["words"], *file["states"]} >= set(NEEDED.split())
    for group in ("words", "states"):
        assert file[group].keys() <= FILES["en"][group].keys()
        for concept, terms in file[group].items():
            assert all(concept in phrase(term).concepts for term in terms.split(",")), concept
    for name, marks in file.get("marks", {}).items():
        assert name in FILES["en"]["marks"]
        assert all(is_mark(mark.strip().upper(), name) for mark in marks.split(","))
    for number, names in enumerate(file["months"], 1):
        assert {month_number(name) for name in names.split(",")} == {number}
    file["letters"].encode(file["encoding"])


def test_no_word_is_a_yes_in_one_language_and_a_no_in_another():
    assert not [s for s in vocabulary().senses.values() if {"yes", "no"} <= {c for _, c in s}]
    assert [answer(simplify(word)) for word in ("Evet", "NÃO", "maybe")] == [True, False, None]


@pytest.mark.parametrize(
    "header",
    [
        *("Reparaturdatum", "DATE_OF_REPAIR", "repairDt", "REPAIRDATE", "Data naprawy"),
        *("Reparationsdatum", "Onarım Tarihi", "ONARIM TARİHİ", "维修日期", "修理年月日"),
    ],
)
def test_one_pattern_fits_all_languages(header):
    assert says(header, "repair date")


@pytest.mark.parametrize(
    ("text", "concept"),
    [("abandoned", "closed"), ("Country", "count"), ("Stage", "age"), ("Avoid", "cancelled")],
)
def test_a_word_inside_another_is_not_seen(text, concept):
    assert not mentions(text, concept)


def test_a_word_is_no_ending_of_the_one_before():
    assert mentions("Data abertura OS", "start repair") and says("Claim(s)", "claim")


def test_the_known_head_of_a_compound_is_mentioned_but_not_said():
    assert mentions("Tankstatus", "status") and not says("Tankstatus", "status")


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        (Kind.FAILURE, "Not rejected|nicht abgelehnt|Partly rejected|Lieferantenfehler|A - Paid"),
        (Kind.OPEN, "Unresolved|nicht abgerechnet|not yet approved|Approval pending|未処理"),
        (
            Kind.REJECTED,
            "Claim not approved|Antrag nicht anerkannt|Closed - not covered|non accepté",
        ),
        (Kind.REJECTED, "Nieuznana|Neuznáno|ej godkänd|kabul edilmedi|未通过|不承認|保証対象外"),
        (Kind.CANCELLED, "Abandoned|90 - Void|Stornováno|İptal"),
        (Kind.CAMPAIGN, "Recall|Rückruf|Terugroepactie|Akcja serwisowa|召回|リコール"),
        (Kind.NO_FAULT_FOUND, "No trouble found|kein Fehler feststellbar|Fehler nicht bestätigt"),
        (Kind.NO_FAULT_FOUND, "aucun défaut constaté|geen fout gevonden|異常なし"),
        (Kind.GOODWILL, "Goodwill|Kulanz|Geste commercial|Coulance"),
        (None, "Rejection overturned|Dealer fault|Cancellation rejected|Reverse gear noise|R"),
    ],
)
def test_what_a_cell_says(kind, cells):
    assert {cell: kind_of(cell) for cell in cells.split("|")} == dict.fromkeys(
        cells.split("|"), kind
    )
