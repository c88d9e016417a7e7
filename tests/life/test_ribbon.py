"""The life-data workbook and functions in LibreOffice: tables pasted in, questions answered."""

import re

import pytest

from tests.life.cases import CASES
from tests.office.books import empty_book
from weibull_core.tables.sources.grid import column_letter


def pasted(office, table, row=3):
    book = office.open(empty_book("life"))
    for i, line in enumerate(CASES.get(table, table).split("|"), row):
        for j, cell in enumerate(line.split(","), 6):
            book.type(f"T1!{column_letter(j)}{i}", cell)
    return book


def figure(book, sheet, label, place=0):
    cells = book.contents(sheet)
    row = max(row for (row, column), value in cells.items() if (column, value) == (0, label))
    return [cells[key] for key in sorted(cells) if key[0] == row][1 + place]


def question(book):
    book.press("OnRunFit")
    return book.app.alerts.pop()


def shape(book):
    book.press("OnRunFit")
    assert book.app.alerts == []
    return figure(book, "Report", "Shape b")


@pytest.mark.parametrize(
    ("table", "expected"), [("last_inspected", 1.884), ("star", 2.158), ("two_columns", 1.785)]
)
def test_a_table_pasted_with_its_headers_is_read_by_them(office, table, expected):
    assert shape(pasted(office, table)) == pytest.approx(expected, rel=1e-3)


def test_what_one_means_is_answered_in_a_yellow_cell(office):
    book = pasted(office, "censor")
    book.type(*re.search(r"means censored, set (T1!C\d+) .*? to (0)", question(book)).groups())
    assert shape(book) == pytest.approx(1.300, rel=1e-3)


def test_a_doubtful_column_is_picked_in_a_yellow_cell(office):
    book = pasted(office, CASES["freq"].replace("Freq", "Pumps"))
    header, cell = re.search(r"Use “(\w+)” in (T1!\w+)", question(book)).groups()
    book.type(cell, header)
    assert shape(book) == pytest.approx(1.427, rel=1e-3)


def test_groups_are_pointed_out_and_then_get_their_page(office):
    book = pasted(office, "two_designs")
    shape(book)
    assert not book.sheet("Groups").IsVisible
    book.type(*re.search(r"set (T1!C\d+) .*? to (\w+)", book.value("report_warnings")).groups())
    shape(book)
    assert book.sheet("Groups").IsVisible and "the lives differ" in book.value("groups_answer")
    assert figure(book, "Groups", "new", 1) == pytest.approx(5.34, rel=1e-3)


def test_weibull_groups(office):
    table = pasted(office, "modes").formula('=WEIBULL_GROUPS($T1.G4:G11;$T1.F4:F11;"";"";1)', 4, 4)
    assert table[2] == ["Bearing", 3, pytest.approx(6.01, rel=1e-3), pytest.approx(316, rel=2e-3)]


def test_weibull_mean(office):
    assert pasted(office, "").formula("=WEIBULL_MEAN(0.5;100)") == [[pytest.approx(200)]]


def test_weibull_next(office):
    """Two failures in 200 hours: with shape 1, each running unit fails with 1 - 1/e."""
    book = pasted(office, "30,1|70,1|40,0|60,0", row=4)
    ahead = book.formula('=WEIBULL_NEXT(100;$T1.F4:F7;$T1.G4:G7;"";"";"";"";1)', 1, 2)
    assert ahead == [["expected", pytest.approx(2 * 0.63212, rel=1e-4)]]
