"""What was released keeps working: the public names, and workbooks that users filled in.

python -m tests.test_promises adds today's names to tests/released/names.txt, and
python -m tests.released_books a filled workbook of each new format.
"""

import inspect
import json

import numpy as np
import pytest
import typer

import weibull_core as wc
from tests.heavy import case
from tests.helpers import as_json, weibull
from tests.released_books import RELEASED, entered
from weibull_core.tables.sources.files import read_grids
from xlwings_addin.analyses import ANALYSES, TEMPLATES
from xlwings_addin.cli.app import app
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.resources import TEMPLATES as FOLDER

WORKBOOKS = sorted(RELEASED.glob("*.xlsm"))


def json_keys(value, path):
    if isinstance(value, list):
        return {key for entry in value for key in json_keys(entry, path)}
    if isinstance(value, dict):
        return {key for name in value for key in json_keys(value[name], f"{path}.{name}")}
    return {path}


def names():
    """An argument that can be given by position has that position in its name."""
    for name in wc.__all__:
        yield f"python {name}"
        if not (isinstance(entry := getattr(wc, name), type) and issubclass(entry, Exception)):
            for i, argument in enumerate(inspect.signature(entry).parameters.values()):
                position = f" {i}" if argument.kind == argument.POSITIONAL_OR_KEYWORD else ""
                yield f"python {name} {argument.name}{position}"
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for option in command.params for flag in option.opts)
    for name, function in FUNCTIONS.items():
        yield from (f"function {name} {a} {i}" for i, a in enumerate(function.arguments))
    for key, template in TEMPLATES.items():
        yield from (f"name {key} {n}" for n in SavedBook(FOLDER / template.file_name).names)
    for key in ANALYSES:
        yield from json_keys(as_json("demo", key), f"json {key}")


def recorded():
    return set((RELEASED / "names.txt").read_text("utf-8").splitlines())


@pytest.mark.slow
def test_no_released_name_is_gone():
    assert len(recorded()) > 500 and recorded() - set(names()) == set()


def test_each_format_has_its_filled_workbook():
    wanted = {
        f"{key}_{v}" for key, t in TEMPLATES.items() for v in range(t.first_version, t.version + 1)
    }
    assert {path.stem for path in WORKBOOKS} == wanted


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_a_released_workbook_is_read_as_it_was_filled_in(path):
    found = entered(path, TEMPLATES[path.stem.partition("_")[0]])
    assert found == json.loads(path.with_suffix(".json").read_text("utf-8"))


@pytest.mark.parametrize(
    "path",
    [case(p, always=p.stem not in ("forecast_1", "forecast_3")) for p in WORKBOOKS],
    ids=lambda path: path.stem,
)
def test_a_released_workbook_runs_every_analysis_whole(office, tmp_path, path):
    """In place, or if its format is an earlier one, in a new file."""
    key, _, version = path.stem.partition("_")
    book, outdated = office.open(path.read_bytes()), int(version) < TEMPLATES[key].version
    for name, analysis in ANALYSES.items():
        if analysis.template.key != key:
            continue
        book.press(f"OnRun{name.title()}")
        assert weibull(name, path, "-o", tmp_path / "today.xlsx").exit_code == 0
        if outdated:
            assert "No result" not in book.app.alerts.pop() and book.book.can_undo
            shown = filled_cells(book.app.opened.pop(), analysis.sheet)
        else:
            shown = set(book.contents(analysis.sheet))
        assert book.app.alerts == [] and shown == filled_cells(
            tmp_path / "today.xlsx", analysis.sheet
        )


def filled_cells(path, sheet):
    cells = read_grids(path, sheet)[0].cells
    return {(row, column) for row, column in np.argwhere(cells != "").tolist()}


if __name__ == "__main__":
    (RELEASED / "names.txt").write_text("\n".join(sorted({*recorded(), *names()})) + "\n", "utf-8")
