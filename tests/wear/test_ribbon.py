"""The wear template's Run button, in LibreOffice."""

from tests.wear.test_choice import ROOT
from xlwings_addin.pages.wear.template import WEAR
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.filling import FilledTable, Filling


def test_a_beaten_path_names_the_yellow_cell_that_mends_it(office):
    rows = ROOT[["Cycles", "Wear", "Specimen"]].to_numpy(float).tolist()
    settings = {"start": 0.0, "limit": 45.0, "at": 5000.0, "path": "hyperbolic"}
    filling = Filling(settings, {"readings": FilledTable(rows)})
    book = office.open(build_workbook(WEAR, "en", filling, macros=True))
    book.run()
    assert "and gives 98.6 %. To use it, set T1!G5 “Path” to “auto”" in book.value("report_answer")
    book.type("T1!G5", "auto")
    book.run()
    assert book.value("report_answer").startswith("By 5,000 km, 98.6 % of the units")
    assert book.app.alerts == []
