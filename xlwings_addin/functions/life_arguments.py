"""The arguments that the functions for life data share: their help, and reading them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from weibull_core.errors import FitError, InputError
from weibull_core.field.fleet.units import require_positive
from weibull_core.life.curves import Curve, Weibull, curve_from
from weibull_core.life.data import LifeData
from weibull_core.life.fitting import Fit, Recipe, fit_sample, sample_of
from weibull_core.life.ranks import OneSided
from weibull_core.studies.life import life_data
from weibull_core.tables.life.reading import LifeTable, read_life
from weibull_core.tables.roles.asking import Questions
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid, as_text, cell_array
from weibull_core.text import Text, joined
from xlwings_addin.functions import convert
from xlwings_addin.layout.elements import Rows
from xlwings_addin.pages.life.template import LIFE

DATA = {
    "times": Text("The times or distances, without a header.", "Die Laufzeiten, ohne Überschrift."),
    "status": Text(
        "1 for failed, 0 for still running. Empty: all failed.",
        "1 für ausgefallen, 0 für noch laufend. Leer: alle ausgefallen.",
    ),
    "counts": Text(
        "How many units each row stands for. Empty: one.",
        "Für wie viele Einheiten jede Zeile steht. Leer: eine.",
    ),
}
MODEL = Text(
    "weibull2 (default), weibull3, double_exponential, mixture, competing, limited or lognormal.",
    "weibull2 (Vorgabe), weibull3, double_exponential, mixture, competing, limited oder lognormal.",
)
UPPER = Text(
    "For intervals: the time by which each had failed.",
    "Für Intervalle: die Zeit, bis zu der jede ausgefallen war.",
)
ENTRY = Text(
    "The age from which each unit was observed (left truncation). Empty: from new.",
    "Das Alter, ab dem jede Einheit beobachtet wurde (Linksstutzung). Leer: ab neu.",
)
AT = Text(
    "Where to give the share failed. Empty: the longest time.",
    "Wo der Ausfallanteil gilt. Leer: die längste Zeit.",
)
SHAPE = Text(
    "A fixed shape b (Weibayes). Empty: fitted.",
    "Eine vorgegebene Form b (Weibayes). Leer: geschätzt.",
)
CONFIDENCE = Text("Of the bounds. Empty: 0.9.", "Der Grenzen. Leer: 0,9.")
ONE_SIDED = Text(
    "TRUE gives each bound that confidence by itself. Empty: two-sided.",
    "WAHR gibt jeder Grenze diese Sicherheit für sich. Leer: zweiseitig.",
)
COSTS = {
    "cost_planned": Text("The cost of a planned change.", "Die Kosten eines geplanten Tauschs."),
    "cost_failure": Text(
        "All that a failure costs, with the change.", "Alle Kosten eines Ausfalls, samt Tausch."
    ),
}
CURVE = {
    "shape": Text(
        "The shape b, or the whole table from WEIBULL_FIT.",
        "Die Form b oder die ganze Tabelle aus WEIBULL_FIT.",
    ),
    "char_life": Text(
        "The characteristic life T, counted from t0.",
        "Die charakteristische Lebensdauer T, ab t0 gezählt.",
    ),
    "location": Text("The failure-free time t0. Empty: 0.", "Die ausfallfreie Zeit t0. Leer: 0."),
}


def data_of(times: Rows, status: Rows | None, counts: Rows | None, **more: Rows | None) -> LifeData:
    return life_data(table_of(times, status, counts, **more))


def table_of(
    times: Rows, status: Rows | None, counts: Rows | None, **more: Rows | None
) -> LifeTable:
    given = {"time": times, "status": status, "count": counts, **more}
    for key, cells in given.items():
        if cells and len(cells) > 1 and len(cells[0]) > 1:  # the status would pass for times
            raise InputError(_ONE_COLUMN(name=key))
    columns = {key: cell_array(cells).ravel() for key, cells in given.items() if cells}
    if len({column.size for column in columns.values()}) > 1:
        raise InputError(convert.ONE_SIZE(names=[f"`{key}`" for key in columns]))
    grid = Grid(np.column_stack(list(columns.values())))
    try:
        return read_life(Match(grid, -1, {key: i for i, key in enumerate(columns)}))
    except Questions as error:  # their advice names settings that a function does not have
        problems = (own.values.get("problem", own) for own in error.questions)
        raise InputError(joined(problems)) from None


def choice(key: str, cells: Rows | None) -> Any:
    return convert.setting(LIFE.setting(key), cells)


def level_of(confidence: Rows | None, one_sided: Rows | None) -> float:
    level = float(choice("confidence", confidence))
    return OneSided(level) if choice("one_sided", one_sided) else level


def time_of(km: Rows | None) -> float | None:
    return None if km is None else require_positive(convert.number(km, "km"), "km")


def sound_fit(data: LifeData, recipe: Recipe) -> Fit:
    """A number taken from the table would lose a warning below it, so a flawed fit is refused."""
    fit = fit_sample(sample_of(data), recipe)
    if fit.flaw:
        raise FitError(fit.flaw.text)
    return fit


def curve_of(shape: Rows, char_life: Rows | None, location: Rows | None) -> Curve:
    if char_life is not None:
        b, life = convert.number(shape, "shape"), convert.number(char_life, "char_life")
        t0 = convert.optional_number(location, "location") or 0.0
        return Weibull(require_positive(b, "shape"), require_positive(life, "char_life"), t0)
    values: Mapping[str, Any] = {as_text(row[0]): row[1] for row in shape if len(row) > 1}
    try:
        curve = curve_from(
            {key: float(value) for key, value in values.items() if isinstance(value, float)}
        )
        if "loglik" in values:  # it follows the parameters, so none of them was cut off
            return curve
    except KeyError:
        pass
    raise InputError(_NO_CURVE)


_ONE_COLUMN = Text(
    "Give each {name} in one column or row, and the other data as arguments of their own.",
    "Bitte jede Angabe „{name}“ in einer Spalte oder Zeile übergeben, die übrigen als eigene "
    "Argumente.",
)
_NO_CURVE = Text(
    "Give `shape` and `char_life`, or as `shape` the whole table from WEIBULL_FIT.",
    "Bitte `shape` und `char_life` angeben oder als `shape` die ganze Tabelle aus WEIBULL_FIT.",
)
