"""Functions that plan a success run."""

from collections.abc import Mapping

import numpy as np

from weibull_core.studies.success_run import success_run
from weibull_core.text import Text
from xlwings_addin.functions import convert
from xlwings_addin.functions.declare import worksheet_function
from xlwings_addin.layout.elements import Rows

_RELIABILITY = Text(
    "The share that must reach the required life, such as 0.95.",
    "Der Anteil, der die geforderte Lebensdauer erreichen muss, etwa 0,95.",
)
_CONFIDENCE = Text(
    "The one-sided confidence, such as 0.9.", "Die einseitige Aussagesicherheit, etwa 0,9."
)
_UNITS = Text("The number of units tested.", "Die Zahl der Prüflinge.")
_SHAPE = Text(
    "The slope b; needed unless the test is as long as the required life.",
    "Die Steigung b; nötig, wenn die Prüfdauer von der geforderten Lebensdauer abweicht.",
)
_RATIO = Text(
    "The test's length over the required life. Empty: 1.",
    "Die Prüfdauer geteilt durch die geforderte Lebensdauer. Leer: 1.",
)
_FAILURES = Text("The failures allowed. Empty: none.", "Die zulässigen Ausfälle. Leer: keiner.")


def _solve(wanted: str, arguments: Mapping[str, Rows | None]) -> Rows:
    """Cell by cell, so that ranges give a table; an empty cell gives an empty one."""
    given = {name: convert.numbers(cells, name) for name, cells in arguments.items() if cells}
    ranges = convert.matching(**given)
    answers = np.full(ranges[0].shape, np.nan)
    for cell in zip(*np.nonzero(~np.isnan(sum(ranges))), strict=True):
        plan = {name: float(values[cell]) for name, values in zip(given, ranges, strict=True)}
        answers[cell] = getattr(success_run(**plan), wanted)
    return convert.spill(answers)


@worksheet_function(
    Text(
        "The units that a success run needs to show a reliability.",
        "Die Zahl der Prüflinge, mit der ein Success Run eine Zuverlässigkeit nachweist.",
    ),
    reliability=_RELIABILITY,
    confidence=_CONFIDENCE,
    shape=_SHAPE,
    ratio=_RATIO,
    failures=_FAILURES,
)
def success_run_units(
    reliability: Rows,
    confidence: Rows,
    shape: Rows | None = None,
    ratio: Rows | None = None,
    failures: Rows | None = None,
) -> Rows:
    return _solve("units", locals())


@worksheet_function(
    Text(
        "The length of a success run, as a multiple of the required life.",
        "Die Prüfdauer eines Success Run als Vielfaches der geforderten Lebensdauer.",
    ),
    reliability=_RELIABILITY,
    confidence=_CONFIDENCE,
    units=_UNITS,
    shape=Text("The slope b.", "Die Steigung b."),
    failures=_FAILURES,
)
def success_run_ratio(
    reliability: Rows, confidence: Rows, units: Rows, shape: Rows, failures: Rows | None = None
) -> Rows:
    return _solve("ratio", locals())


@worksheet_function(
    Text(
        "The reliability that a passed success run shows.",
        "Die Zuverlässigkeit, die ein bestandener Success Run nachweist.",
    ),
    units=_UNITS,
    confidence=_CONFIDENCE,
    shape=_SHAPE,
    ratio=_RATIO,
    failures=_FAILURES,
)
def success_run_reliability(
    units: Rows,
    confidence: Rows,
    shape: Rows | None = None,
    ratio: Rows | None = None,
    failures: Rows | None = None,
) -> Rows:
    return _solve("reliability", locals())


@worksheet_function(
    Text(
        "The confidence with which a passed success run shows a reliability.",
        "Die Aussagesicherheit, mit der ein bestandener Success Run eine Zuverlässigkeit "
        "nachweist.",
    ),
    units=_UNITS,
    reliability=_RELIABILITY,
    shape=_SHAPE,
    ratio=_RATIO,
    failures=_FAILURES,
)
def success_run_confidence(
    units: Rows,
    reliability: Rows,
    shape: Rows | None = None,
    ratio: Rows | None = None,
    failures: Rows | None = None,
) -> Rows:
    return _solve("confidence", locals())
