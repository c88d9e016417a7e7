"""Functions for wear, and for parts in series."""

import numpy as np

from weibull_core.errors import InputError
from weibull_core.life.curves import Weibull
from weibull_core.numerics.arrays import Bools
from weibull_core.tables.sources.grid import as_text
from weibull_core.text import Text
from weibull_core.wear.choice import Choice, readings_of
from weibull_core.wear.part import WornPart
from weibull_core.wear.paths import Readings
from weibull_core.wear.system import WearSystem, in_series
from xlwings_addin.functions import convert
from xlwings_addin.functions.declare import worksheet_function
from xlwings_addin.functions.life_arguments import CONFIDENCE, ONE_SIDED, level_of
from xlwings_addin.layout.elements import Rows
from xlwings_addin.pages.wear.report import paths_table
from xlwings_addin.pages.wear.template import WEAR

_READINGS = {
    "runtime": Text(
        "The runtime at the reading: one value or a range.",
        "Die Laufzeit bei der Messung: ein Wert oder ein Bereich.",
    ),
    "reading": Text("The readings.", "Die Messwerte."),
    "start": Text("The reading when new.", "Der Messwert im Neuzustand."),
    "limit": Text(
        "The reading at which a unit is worn out.",
        "Der Messwert, bei dem eine Einheit verschlissen ist.",
    ),
}
_OFFSET = Text(
    "The offset, or the power path's exponent. Empty: found from the readings.",
    "Der Offset oder der Exponent des Potenzverlaufs. Leer: aus den Messwerten ermittelt.",
)
_UNITS = Text(
    "The unit that each reading belongs to. Empty: each reading is a unit of its own.",
    "Der Prüfling zu jedem Messwert. Leer: Jeder Messwert ist ein eigener Prüfling.",
)
_AT = Text("The runtime that the answer is for.", "Die Laufzeit, für die die Aussage gilt.")


@worksheet_function(
    Text(
        "The runtime at which each unit reaches the wear limit: ∞ if never, empty at runtime 0.",
        "Die Laufzeit, bei der jede Einheit den Grenzwert erreicht: ∞ für nie, leer bei Laufzeit "
        "0.",
    ),
    **_READINGS,
    path=Text(
        "auto, linear, hyperbolic, exponential, logarithmic, power or run_in. Empty: linear, or "
        "hyperbolic if an offset is given.",
        "auto, linear, hyperbolic, exponential, logarithmic, power oder run_in. Leer: linear, mit "
        "Offset hyperbolisch.",
    ),
    offset=_OFFSET,
    units=_UNITS,
)
def wear_life(
    runtime: Rows,
    reading: Rows,
    start: Rows,
    limit: Rows,
    path: Rows | None = None,
    offset: Rows | None = None,
    units: Rows | None = None,
) -> Rows:
    readings, known = _readings(runtime, reading, start, limit, units)
    lives = np.full(known.shape, np.nan)
    choice = _choice(readings, path if path or offset else [["linear"]], offset)
    lives[known] = choice.course.lives[readings.unit]
    return convert.spill(lives)


@worksheet_function(
    Text(
        "The share worn out by a runtime, and its lower and upper bound.",
        "Der bis zu einer Laufzeit verschlissene Anteil mit unterer und oberer Grenze.",
    ),
    **_READINGS,
    km=_AT,
    units=_UNITS,
    path=Text(
        "As in WEAR_LIFE. Empty: the readings choose, and the bounds include that choice.",
        "Wie in WEAR_LIFE. Leer: Die Messwerte entscheiden, und die Grenzen schließen das ein.",
    ),
    offset=_OFFSET,
    confidence=CONFIDENCE,
    one_sided=ONE_SIDED,
)
def wear_share(
    runtime: Rows,
    reading: Rows,
    start: Rows,
    limit: Rows,
    km: Rows,
    units: Rows | None = None,
    path: Rows | None = None,
    offset: Rows | None = None,
    confidence: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    readings, _ = _readings(runtime, reading, start, limit, units)
    part = WornPart("", _choice(readings, path, offset), ())
    level = level_of(confidence, one_sided)
    result = WearSystem((part,), convert.number(km, "km"), confidence=level)
    row = [float(result.probability(result.at)), *result.bounds]
    return convert.with_warnings([row], result.warnings)


@worksheet_function(
    Text(
        "A table of the wear paths: the weight that the readings give each, and what it means.",
        "Eine Tabelle der Verschleißverläufe: ihr Gewicht laut den Messwerten und ihre Folgen.",
    ),
    **_READINGS,
    km=_AT,
    units=_UNITS,
)
def wear_paths(
    runtime: Rows, reading: Rows, start: Rows, limit: Rows, km: Rows, units: Rows | None = None
) -> Rows:
    readings, _ = _readings(runtime, reading, start, limit, units)
    return paths_table(WornPart("", _choice(readings, None, None), ()), convert.number(km, "km"))


def _readings(
    runtime: Rows, reading: Rows, start: Rows, limit: Rows, units: Rows | None
) -> tuple[Readings, Bools]:
    """And which cells of the ranges they come from."""
    ranges = {
        "runtime": convert.not_negative(runtime, "runtime"),
        "reading": convert.numbers(reading, "reading"),
    }
    if units:
        ranges["units"] = np.array([[as_text(cell) for cell in row] for row in units])
    t, values, *named = convert.matching(**ranges)
    known = ~np.isnan(t + values)
    if named and (named[0][known] == "").any():
        raise InputError(_UNNAMED)
    ends = convert.number(start, "start"), convert.number(limit, "limit")
    return readings_of(t[known], values[known], *ends, named[0][known] if named else None), known


def _choice(readings: Readings, path: Rows | None, offset: Rows | None) -> Choice:
    constant = convert.optional_number(offset, "offset")
    return Choice.of(readings, convert.setting(WEAR.setting("path"), path), constant, constant)


@worksheet_function(
    Text(
        "The share of systems failed, where the first part to fail stops the system.",
        "Der Ausfallanteil von Systemen, die mit ihrem ersten Bauteil ausfallen.",
    ),
    parts=Text(
        "Each part's share failed; or, with km, a row for each part: b, T and optionally t0.",
        "Der Ausfallanteil jedes Bauteils; mit km stattdessen eine Zeile je Bauteil: b, T und "
        "wahlweise t0.",
    ),
    km=Text(
        "The time or distance: one value or a range.", "Die Laufzeit: ein Wert oder ein Bereich."
    ),
)
def weibull_series(parts: Rows, km: Rows | None = None) -> Rows:
    values = convert.numbers(parts, "parts")
    if km is None:
        convert.require(
            values, (values >= 0) & (values <= 1), "parts", Text("from 0 to 1", "von 0 bis 1")
        )
        return convert.spill(in_series(values[~np.isnan(values)]))
    rows = values[~np.isnan(values).all(axis=1)]
    if rows.shape[1] not in (2, 3) or not (rows[:, :2] > 0).all():
        raise InputError(_ROWS)
    t = convert.not_negative(km, "km")
    return convert.spill(
        in_series(np.array([Weibull(*np.nan_to_num(row)).probability(t) for row in rows]))
    )


_UNNAMED = Text(
    "`units` must name the unit of every reading.",
    "`units` muss zu jedem Messwert den Prüfling nennen.",
)
_ROWS = Text(
    "With `km`, each row of `parts` needs b and T above 0, and may have t0.",
    "Mit `km` braucht jede Zeile von `parts` b und T über 0 und darf t0 enthalten.",
)
