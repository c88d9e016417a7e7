"""Inspections, planned removals, codes and languages: each gives the units that it stands for."""

import re
import shlex
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import as_json, refusal
from tests.life.cases import written
from tests.life.test_cases import FOUR, figures, line
from tests.life.test_cases import quickly as quickly
from tests.life.test_layouts import COUNTED, SINGLE, units
from weibull_core import InputError, read_life
from weibull_core.tables.sources.grid import Grid

ONCE = {"0-2": 1, "2+": 44, "0-4": 5, "4+": 34, "0-6": 9, "6+": 48}


@pytest.mark.parametrize(
    "table",
    [
        "Years,Inspected,Failed|2,45,1|4,39,5|6,57,9",
        "Years,Inspected,Failed,Suspensions|2,45,1,44|4,39,5,34|6,57,9,48",
        "Age (years),Wheels inspected,Cracked|2,45,1|4,39,5|6,57,9",
        "Age,n,Failed|2,45,1|4,39,5|6,57,9",
        "Alter;Anzahl defekt;Anzahl geprüft|6;9;57|2;1;45|4;5;39",
        "Age,Number examined,Number failed,OK|2,45,1,44|4,39,5,34|6,57,9,48",
    ],
)
def test_units_that_were_inspected_once_failed_before(tmp_path, table):
    assert units(written(tmp_path, table)) == ONCE


@pytest.mark.parametrize("slip", ["", 54])
def test_a_slip_among_the_units_inspected_is_named(tmp_path, slip):
    table = f"Years,Inspected,Failed,Suspensions|2,{slip},1,44|4,39,5,34|6,57,9,48"
    with pytest.raises(InputError, match="Row 2"):
        units(written(tmp_path, table))


def test_intact_units_beside_the_failures_may_be_samples(tmp_path):
    path = written(tmp_path, "Years,Failed,Not failed|2,1,44|4,5,34|6,9,48")
    assert '"inspected=Not failed"' in refusal("fit", path)
    assert units(path, columns={"inspected": "C"}) == ONCE
    assert units(path, columns={"suspension_count": "C"})["4"] == 5


@pytest.mark.parametrize(
    "table",
    [
        "Name,Hours,Status|Media,12,F|Power sum,30,F|Total,41,S|Test result,77,F",
        "Failure mode,Hours|Total loss,12|No result,30|Suspended,41|Right,77",
        "Hours,Status,Position,Min,Max|12,F,Left,1,90|30,F,Right,2,95|41,S,Right,1,99|77,F,Left,2,90",
        "Hours,Status,Seen|12,F,10:30 PM|30,F,1:00 PM|41,S,2:00 AM|77,F,2:00 PM",
    ],
)
def test_words_that_mean_something_else_here(tmp_path, table):
    assert units(written(tmp_path, table)) == SINGLE


def test_units_that_dwindle_are_one_test(tmp_path):
    path = written(tmp_path, "Hours,Number failed,On test|100,2,50|200,5,48")
    assert units(path) == {"100": 2, "200": 5, "200+": 43}


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        (0, line([], [2] * 8 + [4] * 2, [[0, 2]] + [[0, 4]] * 3)),
        (1, line([2, 4, 4, 4], [2] * 3 + [4] * 2)),
    ],
)
def test_samples_that_may_be_either_are_a_question_with_two_right_answers(
    tmp_path, choice, expected
):
    path = written(tmp_path, "Years,Tested,Failed|2,9,1|4,5,3")
    answer = re.findall(r"--column \w+=\w+", refusal("fit", path))[choice].split()
    figures(as_json("fit", path, *answer, "-o", tmp_path / "out.xlsx"), expected)
    figures(as_json("fit", tmp_path / "out.xlsx"), expected)


def test_a_failure_found_at_an_inspection_may_have_come_before(tmp_path):
    path = written(tmp_path, "Age at inspection,Failed|2,0|4,1|6,1")
    with pytest.raises(InputError, match="before it"):
        units(path)
    assert units(path, meanings={"Failed": {"1": "left"}}) == {"2+": 1, "0-4": 1, "0-6": 1}


@pytest.mark.parametrize(
    "mark",
    [
        "Preventive replacement",
        "planned removal",
        "Vorbeugender Austausch",
        "Préventif",
        "预防性更换",
    ],
)
@pytest.mark.parametrize("header", ["Failure mode", "Ausfallursache"])
def test_a_planned_removal_is_no_failure(tmp_path, header, mark):
    path = written(tmp_path, f"Hours,{header}|12,Leak|30,Seal|41,{mark}|77,Leak|90,")
    assert units(path) == SINGLE | {"90+": 1}


@pytest.mark.parametrize(
    ("table", "column", "mark"),
    [
        (
            "Hours,Failure mode|12,Leak|30,Seal|41,{}|77,Leak|90,",
            "Failure mode",
            "Removed for refit",
        ),
        ("Hours,Status,Note|12,F,|30,F,dry|41,F,{}|77,F,|90,S,", "Note", "scheduled overhaul"),
    ],
)
def test_a_removal_that_may_be_planned_is_a_question(tmp_path, table, column, mark):
    path = written(tmp_path, table.format(mark))
    with pytest.raises(InputError, match=f"“{mark}” may be a failure mode"):
        units(path)
    assert units(path, meanings={column: {mark: "running"}}) == SINGLE | {"90+": 1}
    assert units(path, meanings={column: {mark: "failed"}})["41"] == 1


@pytest.mark.parametrize("header", ["c", "Status"])
def test_each_code_is_asked_about_once_and_no_remedy_is_wrong(tmp_path, header):
    path = written(tmp_path, f"hours,{header}|12,0|30,0|41,1|77,0|20,-1|20,-1")
    message = refusal("fit", path)
    assert "-1 (2)" in message and "--failed" not in message
    assert "-1=…" in refusal("fit", path, "--failed", "0")
    right = {"-1": "left", "0": "failed", "1": "running"}
    asked = re.findall(rf'--meaning "?({header}:(-?\d))=…', message)
    answers = shlex.split(" ".join(f"--meaning {own}={right[code]}" for own, code in asked))
    expected = line([12, 30, 77], [41], [[0, 20]] * 2)
    figures(as_json("fit", path, *answers, "-o", tmp_path / "out.xlsx"), expected)
    figures(as_json("fit", tmp_path / "out.xlsx"), expected)


def test_words_of_an_unknown_language_are_a_question(tmp_path):
    path = written(tmp_path, "Hours,Állapot|12,hibás|30,hibás|41,működik|77,hibás|90,működik")
    with pytest.raises(InputError, match=r"hibás \(3\), működik \(2\)"):
        units(path)
    answers = {"Állapot": {"hibás": "failed", "*": "running"}}
    assert units(path, meanings=answers) == SINGLE | {"90+": 1}


@pytest.mark.parametrize("dash", ["---", "—", "____"])
def test_a_row_of_dashes_is_blank(tmp_path, dash):
    path = written(tmp_path, f"Start date,Failure date|2020-01-01,2020-01-13|2020-01-20,{dash}")
    assert units(path, data_cut=date(2020, 3, 1)) == {"12": 1, "41+": 1}


def test_a_bare_sum_is_left_out_unless_it_may_be_chance(tmp_path):
    result = as_json("fit", written(tmp_path, "Hours,Status|12,F|30,F|41,S|77,F|160,"))
    figures(result, FOUR)
    assert "Row 6: total row." in [notice["message"] for notice in result["warnings"]]
    assert "119" not in units(written(tmp_path, "Hours|12|30|77|119"))
    assert "600" in units(written(tmp_path, "Hours|100|200|300|600"))


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Months", "months"), ("Alter in Monaten", "Monate"), ("Weeks", "weeks"), ("Godziny", "h")],
)
def test_the_header_names_the_unit(tmp_path, header, unit):
    assert read_life(written(tmp_path, f"{header},Status|12,F|30,S")).unit("time") == unit


LANGUAGES = [
    "Operating hours,Status,Quantity,Failed,Still running",
    "Laufzeit,Zustand,Anzahl,ausgefallen,nicht ausgefallen",
    "Durée de vie,État,Effectif,défaillant,censuré",
    "Ore,Stato,Quantità,guasto,funzionante",
    "Horas,Estado,Cantidad,fallo,funcionando",
    "Bedrijfsuren,Status,Aantal,defect,niet defect",
    "Czas pracy,Stan,Liczba,uszkodzony,sprawny",
    "Počet cyklů,Stav,Počet,porucha,bez poruchy",
    "Horas,Situação,Quantidade,falha,sem falha",
    "Drifttid,Status,Antal,trasig,fungerar",
    "Süre,Durum,Adet,arızalı,çalışıyor",
    "时间,状态,数量,失效,删失",
    "時間,状態,数量,故障,打ち切り",
]
HARMLESS = [("Operator", "Ann", "Bob"), ("Serial number", 8812, 7101), ("Farbe", "rot", "blau")]


@pytest.mark.parametrize("language", LANGUAGES)
@settings(max_examples=6, derandomize=True, deadline=None, database=None)
@given(st.permutations(range(1, 6)), st.permutations(range(4)), st.sampled_from(HARMLESS))
def test_order_language_and_a_harmless_column_change_nothing(language, down, across, harmless):
    *header, failed, running = language.split(",")
    rows = [[*header, harmless[0]]] + [
        [key.rstrip("+"), running if "+" in key else failed, count, harmless[1 + i % 2]]
        for i, (key, count) in enumerate(COUNTED.items())
    ]
    assert units(Grid.of([[rows[i][j] for j in across] for i in (0, *down)])) == COUNTED


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("inspected_once.csv --at 4", {"probability": 0.124, "shape": 1.32}),
        ("planned_removal.csv --at 3000", {"probability": 0.404}),
        (
            "left_code.csv --meaning c:-1=left --meaning c:0=failed --meaning c:1=running",
            {"shape": 1.42},
        ),
        ("dash_blank.csv --data-cut 2023-12-31", {"failures": 29, "units": 120, "shape": 1.85}),
        ("bare_sum.csv", {"shape": 4.85}),
    ],
)
def test_outside_cases_with_known_values(reference, arguments, expected):
    name, *flags = arguments.split()
    result = as_json("fit", reference.with_name("cases") / name, *flags)
    assert {key: result[key] for key in expected} == pytest.approx(expected, rel=5e-3)


def test_a_sum_with_a_caption_of_any_words_is_no_life(tmp_path):
    lives = "Hours,Note|112,|245,rig 2|371,|498,|733,"
    assert units(written(tmp_path, f"{lives}|1959,the lot")) == units(written(tmp_path, lives))
    assert "1959" in units(written(tmp_path, f"{lives}|1959,rig 2"))


@pytest.mark.parametrize(
    ("table", "asked", "answers", "expected"),
    [
        (
            "Hours,Status,Pumps|12,a,2|30,a,1|41,b,9|77,a,3|90,b,40",
            ["(count)", "Say what each value means"],
            {"columns": {"count": "Pumps"}, "failed": "a"},
            COUNTED,
        ),
        (
            "Hours,Note|12,|30,dry|41,scheduled overhaul|77,",
            ["(status)", "Say what each value means", "may be a failure mode"],
            {"columns": {"status": "-"}, "meanings": {"Note": {"scheduled overhaul": "running"}}},
            SINGLE,
        ),
        (
            "Installed,Removed|01/01/2020,01/02/2020|01/01/2020,",
            ["`date_order`", "Nothing says which units failed", "`data_cut`"],
            {
                "columns": {"failure_date": "Removed"},
                "date_order": "dmy",
                "data_cut": date(2020, 2, 11),
            },
            {"31": 1, "41+": 1},
        ),
        (
            "Hours,Censor,Start|12,0,5|41,1,0|77,0,5",
            ["which means failed", "from which each unit was observed"],
            {"columns": {"entry": "Start"}, "failed": "0"},
            {"12": 1, "41+": 1, "77": 1, ">5": 2},
        ),
    ],
)
def test_a_question_comes_with_those_that_its_answer_leads_to(
    tmp_path, table, asked, answers, expected
):
    with pytest.raises(InputError) as caught:
        units(path := written(tmp_path, table))
    questions = [question.render() for question in caught.value.questions]
    assert all(words in question for words, question in zip(asked, questions, strict=True))
    assert units(path, **answers) == expected


def test_survivors_that_are_picked_as_the_units_on_test_count_once(tmp_path):
    path = written(tmp_path, "Hours,Failed,Surviving|100,2,48|200,5,43|300,3,30")
    expected = {"100": 2, "200": 5, "200+": 10, "300": 3, "300+": 30}
    assert units(path, columns={"at_risk": "Surviving"}) == expected
