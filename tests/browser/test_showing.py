"""The form and the result pages, as far as they are made in Python."""

import json
import math
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest

from weibull_core import InputError, read_claims
from weibull_core.text import neutral
from xlwings_addin.analyses import ANALYSES, TEMPLATES
from xlwings_addin.browser.drawing import figure
from xlwings_addin.browser.fields import fields_of, typed
from xlwings_addin.browser.narrow import narrowed
from xlwings_addin.browser.number_formats import shown
from xlwings_addin.browser.questions import questions_in
from xlwings_addin.browser.session import Session
from xlwings_addin.browser.sheets import MOST_ROWS, sheet
from xlwings_addin.layout.axes import Axis
from xlwings_addin.layout.blocks import Words
from xlwings_addin.layout.elements import DARK, Chart, Series
from xlwings_addin.layout.plot import Plot, Trace, plot_cells
from xlwings_addin.layout.template import LANGUAGE
from xlwings_addin.pages.common import NOTES_PAGE
from xlwings_addin.yellow_cells.inputs import parse_setting

NUMBER = "[>=1000000000]0.00E+00;[>=100]#,##0;0.000"
SHARE = "[<0.001]0.00##%;[<0.1]0.00%;0.0%"


def within(node):
    if not isinstance(node, str):
        yield node
        for child in node[2:]:
            yield from within(child)


@pytest.mark.parametrize(
    ("value", "pattern", "english", "german"),
    [
        (1234567.8, NUMBER, "1,234,568", "1.234.568"),
        (1.5, NUMBER, "1.500", "1,500"),
        (2.5e12, NUMBER, "2.50E+12", "2,50E+12"),
        (0.000123, SHARE, "0.0123 %", "0,0123 %"),
        (0.0005, SHARE, "0.05 %", "0,05 %"),
        (0.375, SHARE, "37.5 %", "37,5 %"),
        (12345.0, "0", "12345", "12345"),
        (0.25, "[>=1000]#,##0;General", "0.25", "0,25"),
        (date(2023, 3, 1), "yyyy-mm", "2023-03", "03/2023"),
        (date(2023, 3, 1), 14, "2023-03-01", "01.03.2023"),
        (7.0, "[<1000]0;yyyy\\-mm", "7", "7"),
        ("{n} %", SHARE, "{n} %", "{n} %"),
    ],
)
def test_a_cell_reads_as_under_its_number_format(value, pattern, english, german):
    texts = [shown(value, pattern, language) for language in ("en", "de")]
    assert [text.replace("\N{NO-BREAK SPACE}", " ") for text in texts] == [english, german]


def test_every_yellow_cell_has_a_field_that_reads_back_what_it_shows():
    samples = {"date": date(2022, 3, 4), "share": 0.005, "number": 2.5, "text": "a b"}
    for template in TEMPLATES.values():
        analyses = [key for key, own in ANALYSES.items() if own.template is template]
        offered = [field for key in analyses for field in fields_of(key)]
        settings = {setting for setting, _, _ in template.placed_settings()} - {LANGUAGE}
        assert {field.setting for field in offered if field.setting} == settings
        assert {field.table for field in offered if field.table} == set(template.tables[1:])
        for setting in settings:
            for value in setting.choices or [samples.get(setting.kind, 150_000)]:
                for language in ("en", "de"):
                    assert parse_setting(setting, typed(setting, value, language)) == value


@pytest.mark.parametrize("key", ANALYSES)
def test_no_two_fields_share_a_key(key):
    keys = [field.key for field in fields_of(key)]
    assert len(keys) == len(set(keys))


def test_a_point_lies_where_weibull_paper_has_it():
    chart = Chart("chart", 0, 20, (Series("own", DARK, "points"),))
    x, y = Axis(neutral("x"), "log", 10, 1000), Axis(neutral("y"), "probability", 0.01, 0.9)
    plot = Plot(neutral("title"), x, y, {"own": Trace([100], [0.5], "<own>")})
    nodes = list(within(figure(chart, {"chart": plot_cells(chart, plot, str, "en")}, "en")))
    frame = next(node[1] for node in nodes if node[0] == "rect")
    (mark,) = next(node[2:] for node in nodes if node[1].get("data-series") == "own")
    across, down = map(float, re.findall(r"[\d.]+", mark[1]["transform"])[:2])
    low, half, high = (math.log(-math.log(1 - share)) for share in (0.01, 0.5, 0.9))
    assert across == pytest.approx(frame["width"] / 2, abs=0.1)
    assert down == pytest.approx(frame["height"] * (high - half) / (high - low), abs=0.2)
    label = next(node[1] for node in nodes if node[2:] == ["50\N{NO-BREAK SPACE}%"])
    assert label["y"] == pytest.approx(down, abs=5)
    assert [node[3] for node in nodes if node[0] == "li"] == ["<own>"]


def test_a_long_table_says_how_many_rows_it_leaves_out():
    content = {"notes_warnings": [[None], *([f"line {n}"] for n in range(MOST_ROWS + 1234))]}
    nodes = list(within(sheet(TEMPLATES["life"], NOTES_PAGE, content, Words("de", {}))))
    assert sum(node[0] == "td" for node in nodes) == MOST_ROWS
    assert nodes[-1][2] == "… und 1.234 weitere in der Mappe."


def test_a_count_beyond_32_bits_is_refused_and_not_wrapped():
    assert narrowed(np.array([1, 2**31 - 1], np.int64)).dtype == np.int32
    with pytest.raises(MemoryError):
        narrowed(np.array([2**32 + 1], np.int64))


@pytest.mark.parametrize(("error", "said"), [(MemoryError, "more memory"), (KeyError, "Traceback")])
def test_a_run_that_breaks_gives_a_reply(monkeypatch, error, said):
    def breaking(*_):
        raise error

    monkeypatch.setattr("xlwings_addin.browser.session.computed", breaking)
    request = {"action": "run", "analysis": "plan", "language": "en"}
    reply = Session(print).answer(json.dumps(request | {"files": [], "tables": {}, "values": {}}))
    assert said in reply


def test_a_question_with_buttons_does_not_also_say_what_to_type():
    days = {"Ship Date": "2022-01-03", "Delivery Date": "2022-02-03", "Repair Date": "2023-01-03"}
    with pytest.raises(InputError) as refusal:
        read_claims(pd.DataFrame([days | {"km": 9000}] * 9))
    fields = {field.key: field for field in fields_of("forecast")}
    (asked,) = questions_in(refusal.value, fields, Words("en", {}))
    assert asked["text"] == "Which column holds “Start of use”?" and len(asked["offers"]) > 1
