"""Long runs say "n of N": in the core, on a terminal, in the status bar and to the page."""

import json
import os
import pty
import sys
from contextlib import suppress
from datetime import date
from io import StringIO

import pytest

import weibull_core as wc
from tests.office.books import small_book
from weibull_core import progress
from weibull_core.field.simulate import Scenario, standard_fleet
from weibull_core.life.curves import Weibull
from weibull_core.progress import counted, told_to
from weibull_core.text import Text
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.browser.session import Session
from xlwings_addin.cli.terminal import showing_progress
from xlwings_addin.yellow_cells.inputs import Inputs

STEP = Text("{name}: {n} of {of}", "{name}: {n} von {of}")


def heard(work):
    said = []
    with told_to(lambda text: said.append(str(text))):
        work()
    return said


def test_only_the_outermost_loop_of_several_steps_speaks():
    def work():
        for _ in counted("x", STEP):
            assert [[*counted("cd", STEP)] for _ in counted("ab", STEP)] == [["c", "d"]] * 2

    assert heard(work) == ["a: 1 of 2", "b: 2 of 2"]


def test_an_item_that_is_no_name_stays_out_of_the_message():
    assert heard(lambda: list(counted([object(), "b"], STEP))) == [": 1 of 2", "b: 2 of 2"]


def test_a_loop_that_is_left_early_lets_the_next_one_speak():
    def work():
        with pytest.raises(ZeroDivisionError):
            for _ in counted("ab", STEP):
                1 / 0  # noqa: B018
        assert "d" in counted("cde", STEP)
        list(counted("fg", STEP))

    assert heard(work) == ["a: 1 of 2", "c: 1 of 3", "f: 1 of 2", "g: 2 of 2"]


def test_quick_steps_are_told_five_times_a_second_and_nobody_listens_afterwards(monkeypatch):
    clock, said = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    with told_to(lambda text: said.append(text.values["n"])):
        for _ in counted(range(10), STEP):
            clock[0] += 1 / 16
    assert [*counted("ab", STEP)] == ["a", "b"] and said == [1, 5, 9, 10]


def test_parts_reserve_and_backtest_count_their_steps(afresh):
    fleet = standard_fleet(units=3000, warranty_months=24, data_cut=date(2023, 6, 30))
    frame = Scenario(Weibull(1, 1), fleet).with_claims(2, 90).claims(0)
    claims = wc.read_claims(frame.assign(part=[f"P{i % 3}" for i in range(len(frame))]))
    quick = {"model": "weibull2", "driver": "distance"}
    fitting = "Fitting all parts, round 1 of at most 9 …"
    said = heard(lambda: wc.analyse_parts(claims, fleet, **quick))
    assert said[0] == fitting and said[-1] == "Forecasting part 3 of 3 …"
    others = claims.subset(claims["part"] != "P0")  # the tests remember a fit of the same claims
    assert heard(lambda: wc.reserve(others, fleet, **quick))[0] == fitting
    assert heard(lambda: wc.backtest(claims, fleet, **quick))[-1].endswith("cut 4 of 4 …")


def test_the_count_shows_on_a_terminal_and_not_in_a_pipe(monkeypatch, capsys):
    def count_into(stream):
        monkeypatch.setattr(sys, "stderr", stream)
        with showing_progress(Inputs(TEMPLATES["forecast"], {"language": "de"})):
            list(counted(["a", "[b]\x1b"], STEP))

    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    with os.fdopen(terminal, "w", encoding="utf-8") as stream:
        count_into(stream)
    shown = b""
    with suppress(OSError):  # Linux's way to say that all has been read
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert rb"[b]\x1b: 2 von 2" in shown
    count_into(pipe := StringIO())
    assert pipe.getvalue() == capsys.readouterr().out == ""


def test_the_page_gets_the_sentence_and_the_share(monkeypatch):
    monkeypatch.setattr(Session, "save", lambda *_: [*counted("ab", STEP)])
    said, request = [], {"action": "save", "analysis": "plan", "language": "de", "files": []}
    session = Session(lambda *told: said.append(told))
    session.answer(json.dumps(request | {"tables": {}, "values": {}}))
    assert said == [("a: 1 von 2", 0.25), ("b: 2 von 2", 0.75)]


def test_the_status_bar_counts_in_the_workbooks_language(office, monkeypatch):
    monkeypatch.setattr("xlwings_addin.excel._PORTION", 100)
    book = office.open(small_book(), "de")  # the ribbon's language
    book.press("OnRunForecast")
    assert "Writing a long table, portion 2 of 2 …" in book.app.statuses
    assert book.app.alerts == [] and book.app.statuses[-1] is False
