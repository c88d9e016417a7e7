"""The ways to a new setting and a new analysis in docs/architecture.md, followed in a copy."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import EXAMPLE, FLEET, as_json
from tests.office.tools import ROOT
from weibull_core.tables.sources.files import read_grids
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.functions.declare import ERROR_MARK

SETTING = (
    'Setting("times", "number", Text("Times", "Mal"), Text("", ""), "--times", 1.0, since=4),\n'
)
STUDY = """
from dataclasses import dataclass
from weibull_core.field.options import Options
from weibull_core.results import Result

@dataclass(frozen=True)
class Count(Result):
    claims: float
    warnings = ()

    def to_dict(self, *_):
        return {"claims": self.claims}

def count(claims, filters=None, **options):
    return Count(len(claims["mileage"]) * Options(**options).times)
"""
PAGE = """
from weibull_core.studies.count import count
from weibull_core.text import Text
from xlwings_addin.layout.elements import Page
from xlwings_addin.pages.common import heading
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast.settings import claims_of, forecast_options

STUDY = Study(
    key="count",
    label=Text("Count", "Zählen"),
    purpose=Text("Count the claims.", "Die Fälle zählen."),
    compute=lambda inputs: count(claims_of(inputs), **forecast_options(inputs)),
    show=lambda result, inputs: {"count_answer": f"{result.claims:.0f} claims"},
    page=Page("Count", heading("count"), optional=True, since=4),
    summary=("count_answer",),
)
"""
REPORT = """
import json, sys
from typer.testing import CliRunner
from weibull_core.studies.count import Count
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.browser.fields import fields_of
from xlwings_addin.cli.app import app
from xlwings_addin.functions.forecast import _further
from xlwings_addin.ribbon_xml import ribbon_xml

run = lambda *words: CliRunner().invoke(app, words, catch_exceptions=False).output
print(json.dumps({
    "printed": run("count", *sys.argv[2:], "--times", "2", "--model", "weibull2", "-o", "new.xlsx"),
    "of an earlier workbook": run("count", sys.argv[1], "--json"),
    "format": TEMPLATES["forecast"].version,
    "button": 'label="Zählen"' in ribbon_xml("de"),
    "fields": [field.key for field in fields_of("count")],
    "formula": _further([["Mal", 3.0]]),
    "repr": repr(Count(7)),
}))
"""


def insert(path, before, text):
    source = path.read_text("utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, text + before), "utf-8")


@pytest.mark.slow
def test_two_files_each_bring_a_setting_and_an_analysis_to_every_way_in(tmp_path):
    for folder in ("weibull_core", "xlwings_addin", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    core, pages = tmp_path / "weibull_core", tmp_path / "xlwings_addin" / "pages"
    insert(core / "field" / "options.py", "    cost_per_claim: float", "    times: float = 1\n")
    insert(pages / "forecast" / "settings.py", "*REPORT_SETTINGS", SETTING)
    (core / "studies" / "count.py").write_text(STUDY, "utf-8")
    (pages / "studies" / "count.py").write_text(PAGE, "utf-8")
    earlier = ROOT / "tests" / "released" / "forecast_3.xlsm"
    run = subprocess.run(
        [sys.executable, "-c", REPORT, earlier, EXAMPLE, *FLEET],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    seen, rows = json.loads(run.stdout), len(EXAMPLE.read_text("utf-8").splitlines()) - 1
    assert f"{2 * rows} claims" in seen["printed"]
    assert f"{2 * rows} claims" in read_grids(tmp_path / "new.xlsx", "Count")[0].cells
    assert seen["format"] == 4 and json.loads(seen["of an earlier workbook"])["claims"] > 0
    assert seen["button"] and "times" in seen["fields"] and seen["formula"] == {"times": 3.0}
    assert seen["repr"].split() == ["Count", "claims", "7"]


def forecast_formula(settings):
    claims = [line.split(",") for line in EXAMPLE.read_text("utf-8").splitlines()]
    fleet = [[[cell]] for cell in (20000.0, "2022-01-01", "2022-12-31", "2023-12-31", 1.0)]
    return FUNCTIONS["WEIBULL_FORECAST"](claims, *fleet, *[None] * 9, settings)


def test_a_formula_takes_further_settings_by_label_or_flag():
    table = forecast_formula([["Ausfälle folgen", "distance"], ["", ""], ["shape", 1.5]])
    command = as_json("forecast", EXAMPLE, *FLEET, "--driver", "distance", "--shape", "1.5")
    assert table[1][1] == pytest.approx(command["probability"])


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ([["colour", "red"]], "not “colour”"),
        ([["Units built", 5.0]], "not “Units built”"),
        ([["driver"]], "two columns"),
        ([["shape", 1.0], ["shape", 2.0]], "each label once"),
        ([["driver", "wind"]], "not “wind”"),
    ],
)
def test_further_settings_that_make_no_sense_are_refused(settings, said):
    ((cell,),) = forecast_formula(settings)
    assert cell.startswith(ERROR_MARK) and said in cell
