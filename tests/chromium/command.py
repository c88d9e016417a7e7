"""The command's workbook for what the page was given, and how two workbooks differ."""

import math
import re
from itertools import zip_longest
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from tests.helpers import weibull
from xlwings_addin.analyses import ANALYSES
from xlwings_addin.cli.gathering import by_flag, is_offered
from xlwings_addin.examples import example_inputs
from xlwings_addin.layout.template import YES_NO

# Another compiler rounds the last digits differently, and a search then stops a little elsewhere.
TOLERANCE = 1e-4
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


def example_arguments(key, language):
    template = ANALYSES[key].template
    example = example_inputs(key, language)
    arguments = [key]
    for table, path in example.tables.items():
        arguments += [path] if table == template.tables[0].key else [f"--{table}", path]
    for flag, settings in by_flag(template).items():
        values = [example.raw.get(setting.key) for setting in settings]
        if values[0] is not None and is_offered(key, settings[0].key):
            is_switch = settings[0].choices is YES_NO
            arguments += [flag] * bool(values[0]) if is_switch else [flag, *values]
    return arguments


def commands_workbook(folder, *arguments, flag="-o"):
    done = weibull(*arguments, flag, path := Path(folder, f"command{flag}.xlsx"))
    assert done.exit_code == 0, done.output
    return path


def cells(path):
    book = CalamineWorkbook.from_path(path)
    return {
        (name, r + 1, c + 1): value
        for name in book.sheet_names
        for r, row in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
        for c, value in enumerate(row)
        if value != ""
    }


def differences(ours, theirs):
    with ZipFile(ours) as a, ZipFile(theirs) as b:
        assert a.namelist() == b.namelist()
        for part in ("xl/workbook.xml", "xl/styles.xml"):
            assert a.read(part) == b.read(part), part
    own, other = cells(ours), cells(theirs)
    assert len(own) > 20
    pairs = ((at, own.get(at), other.get(at)) for at in sorted(own.keys() | other.keys()))
    return [pair for pair in pairs if not _agree(*pair[1:])]


def _agree(ours, theirs):
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=TOLERANCE, abs_tol=1e-9)
    if not (isinstance(ours, str) and isinstance(theirs, str)):
        return ours == theirs
    # In a sentence, a figure with many digits may differ as one in a cell may.
    figures = zip_longest(
        *([int(re.sub(r"\D", "", n)) for n in _NUMBER.findall(t)] for t in (ours, theirs))
    )
    same_words = _NUMBER.sub("", ours) == _NUMBER.sub("", theirs)
    return same_words and all(
        a is not None and b is not None and abs(a - b) <= TOLERANCE * b for a, b in figures
    )
