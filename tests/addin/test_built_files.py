import re
from importlib.metadata import version

import openpyxl
import pytest

from templates.build import files
from tests.heavy import case
from tests.helpers import weibull
from tests.office.libreoffice import vba_modules
from tests.office.tools import ROOT, defects
from weibull_core import WeibullError
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.installation import vba
from xlwings_addin.installation.addin import build_addin
from xlwings_addin.resources import TEMPLATES as FOLDER
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.workbook.package import pack, unpack, with_macros
from xlwings_addin.workbook.styles import YELLOW

every_template = pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)


@pytest.mark.slow
@pytest.mark.skipif(
    f"xlsxwriter=={version('xlsxwriter')}" not in (ROOT / "constraints.txt").read_text().split(),
    reason="another XlsxWriter than the pinned one rounds the rows' heights otherwise",
)
def test_committed_files_are_up_to_date():
    """If this fails, run: python templates/build.py"""
    for path, data in files():
        # Parts, not bytes: zlib's output differs between its versions.
        read = unpack if path.suffix == ".xlsm" else bytes
        assert read(path.read_bytes()) == read(data), f"{path.name} is stale"


def test_a_sheet_that_is_named_like_a_cell_is_quoted():
    names = unpack(build_workbook(TEMPLATES["forecast"]))["xl/workbook.xml"].decode()
    assert "'T1'!" in names and not re.search(r"T[12]!", names)


@every_template
def test_templates_pass_the_checkers(template):
    assert defects(FOLDER / template.file_name) == []


@pytest.mark.parametrize(
    "analysis", [case(a, always=a in MAIN_ANALYSIS.values()) for a in ANALYSES]
)
def test_reports_pass_the_checkers(tmp_path, analysis):
    assert weibull("demo", analysis, "-o", tmp_path / "report.xlsx").exit_code == 0
    assert defects(tmp_path / "report.xlsx") == []


@pytest.mark.parametrize("language", [case("en", always=False), "de"])
def test_the_addin_passes_the_checkers(tmp_path, language):
    assert weibull("install", "--to", tmp_path, "--language", language).exit_code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["weibull.xlam"]
    assert defects(tmp_path / "weibull.xlam") == []


@pytest.mark.parametrize("kind", ["xml", "package", "vba"])
def test_each_checker_catches_a_planted_defect(tmp_path, kind):
    parts = unpack((FOLDER / "Weibull_Forecast.xlsm").read_bytes())
    if kind == "xml":
        chart = "xl/charts/chart1.xml"
        parts[chart] = parts[chart].replace(b"<c:plotArea>", b"<c:plotArea><c:nonsense/>")
    elif kind == "package":
        parts["xl/vbaProject.bin"] = parts["xl/vbaProject.bin"][:1500]
    else:
        parts = with_macros(parts, {"Bad.bas": "Function F(type)\nIf 1 Then\nEnd Function"})
    (tmp_path / "bad.xlsm").write_bytes(pack(parts))
    assert any(found.startswith(kind) for found in defects(tmp_path / "bad.xlsm"))


@every_template
def test_inputs_are_yellow_and_nothing_else_is(template):
    book = openpyxl.load_workbook(FOLDER / template.file_name)
    settings = {("T1", row, column) for _, row, column in template.placed_settings()}

    def is_input(sheet, row, column):
        return (sheet, row, column) in settings or any(
            sheet == table.sheet
            and table.row < row <= table.header_row + (table.rows or 10**7)
            and 0
            <= column - table.column
            < (table.width if row >= table.header_row else len(table.columns))
            for table in template.tables
        )

    for sheet in book:
        for (row, column), cell in sheet._cells.items():
            yellow = cell.fill.fgColor.rgb == "FF" + YELLOW[1:]
            assert yellow == is_input(sheet.title, row - 1, column - 1), (sheet, cell)


def test_the_cells_that_users_know_by_heart():
    book = openpyxl.load_workbook(FOLDER / "Weibull_Forecast.xlsm", data_only=True)
    assert [cell.value for cell in book["T1"][3][5:8]] == ["Start of use", "Repair date", "Mileage"]
    for key, cell in {"q10": "$C$11", "q632": "$C$12", "q90": "$C$13"}.items():
        assert book.defined_names[f"input_{key}"].attr_text == f"'T1'!{cell}"
    assert any("C11" in rule.sqref for rule in book["T1"].data_validations.dataValidation)


def test_the_wear_cells_that_users_know_by_heart():
    book = openpyxl.load_workbook(FOLDER / "Weibull_Wear.xlsm", data_only=True)
    assert [cell.value for cell in book["T1"][3][:2]] == ["Runtime", "Wear reading"]
    assert book.defined_names["input_offset"].attr_text == "'T1'!$G$8"


@every_template
def test_no_text_in_a_formula_exceeds_excels_limit(template):
    parts = unpack(build_workbook(template))
    xml = "".join(data.decode() for name, data in parts.items() if "worksheets/sheet" in name)
    texts = re.findall(r'"([^"]*)"', "".join(re.findall("<f>(.*?)</f>", xml)))
    assert 20 < max(map(len, texts)) <= 255


def test_every_button_has_its_callback_and_lines_fit_vbas_limits():
    data = build_addin("python", "de")
    modules = vba_modules(data)
    ribbon = unpack(data)["customUI/customUI14.xml"].decode()
    callbacks = re.findall(r'onAction="WeibullRibbon\.(\w+)"', ribbon)
    assert callbacks == re.findall(r"Sub (\w+)\(control As Object\)", modules["WeibullRibbon.bas"])
    ours = modules["WeibullRibbon.bas"] + modules["WeibullFunctions.bas"]
    assert ours.isascii() and max(map(len, ours.splitlines())) <= 1023
    assert not re.search(r"(?:.* _\r\n){25}", ours)
    procedures = re.split(r"End (?:Sub|Function)", ours)
    assert max(map(len, procedures)) < 30_000  # a compiled one may have 64 KB


def test_no_other_workbook_has_a_say_in_what_runs():
    source = vba_modules(build_addin("python"))["xlwings.bas"]
    (settings,) = re.findall(r"(?s)Function GetConfig\(.*?End Function", source)
    assert "ThisWorkbook" in settings and not re.search("ActiveWorkbook|File", settings)
    assert '".py"' not in source
    assert not re.search(r"(?m)^[^'\n]*= [^\n]*ActiveWorkbook\.FullName(?!, \"://)", source)


def test_the_build_stops_when_xlwings_has_changed():
    source = vba.xlwings_file("xlwings_custom_addin.bas").read_text("cp1252")
    with pytest.raises(WeibullError, match="its VBA has changed"):
        vba.confined(source.replace("Function GetConfig(", "Function ReadConfig("))
