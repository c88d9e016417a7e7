"""The entries of a Nevada chart as each period's returns: they may be rates or running totals."""

import re

import numpy as np
from scipy.special import gammaln, xlogy

from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.nevada.axes import Scale
from weibull_core.tables.sources.grid import as_text
from weibull_core.tables.table import Table
from weibull_core.text import Text

CELLS = {
    "counts": Text("counts", "Anzahlen"),
    "shares": Text("shares of 1", "Anteile von 1"),
    "percent": Text("percent", "Prozent"),
    "per-1000": Text("per 1,000", "je 1.000"),
    "ppm": Text("ppm", "ppm"),
}
_PER = {"ppm": 1e6, "per-1000": 1e3, "percent": 100.0, "shares": 1.0}
_NAMED = {"ppm": "ppm", "per-1000": "per_thousand, per|rate thousand", "percent": "percent"}
_FEWEST_STEPS, _FEWEST_RISES = 5, 3  # fewer rise by chance too often to be worth a warning
_ODDS_AGAINST_TOTALS = 30  # of a chart that does not say what its cells are


def as_counts(
    table: Table, scale: Scale, entered: Floats, totals: bool | None, cells: str
) -> tuple[Table, Floats, bool]:
    """The table with its notices, the returns, and whether they were running totals."""
    shipped, titles = table["shipped"], _titles(table)
    table.refuse((entered < 0).any(axis=1) | (shipped < 0) | (shipped % 1 > 0), _NOT_COUNTS)
    said = any(mentions(own, "cumulative") and not mentions(own, "not") for own in titles)
    doubt = totals is None and not said and looks_cumulative(entered, scale.from_start)
    totals = said if totals is None else totals
    if cells in _PER:
        # Rates by time in service are running totals, wherever they can be.
        totals |= doubt and scale.by_age
        exact = entered * shipped[:, None] / _PER[cells]
        summed = np.where(np.isnan(exact), np.nan, np.nancumsum(exact, axis=1)).round()
        entered = exact.round() if totals else steps_of(summed)
        table = table.note("rates", _RATES(cells=CELLS[cells], totals=_AS_TOTALS if totals else ""))
    table.refuse(np.nansum(entered % 1, axis=1) > 0, _NOT_COUNTS)
    if totals:
        # Zeros that close a row of totals stand for periods that have not come yet.
        reached = np.cumsum(entered > 0, axis=1)
        closing = (entered == 0) & (reached == reached[:, -1:]) & (reached > 0)
        entered = steps_of(np.where(closing, np.nan, entered))
        table.refuse(np.sum(entered < 0, axis=1) > 0, _FALLING)
    elif doubt:
        likely = likelier_cumulative(shipped, entered, scale.since)
        table = table.note("looks_cumulative" if likely else "rising_counts", _RISING)
    table.refuse(np.nansum(entered, axis=1) > shipped, _TOO_MANY)
    return table, entered, totals


def steps_of(totals: Floats) -> Floats:
    """Running totals as counts. A blank stays one, and the next entry catches up."""
    filled = ~np.isnan(totals)
    latest = np.maximum.accumulate(np.where(filled, np.arange(totals.shape[1]), 0), axis=1)
    carried = np.nan_to_num(np.take_along_axis(totals, latest, axis=1))
    return np.where(filled, np.diff(carried, prepend=0), np.nan)


def looks_cumulative(entered: Floats, usual: bool = False) -> bool:
    """Counts go up and down; running totals never fall. Zeros may be padding, and do not count."""
    steps = np.concatenate([np.diff(row[row > 0]) for row in entered])
    rises = int((steps > 0).sum())
    enough = steps.size >= _FEWEST_STEPS and rises >= _FEWEST_RISES
    return (enough or (usual and rises > 0)) and bool((steps >= 0).all())


def likelier_cumulative(shipped: Floats, entered: Floats, ages: Ints) -> bool:
    """Whether the rows' steps behave so much more like counts than the cells themselves do."""
    cells = entered > 0
    units = np.broadcast_to(shipped[:, None], cells.shape)[cells]
    age = np.unique(np.broadcast_to(ages, cells.shape)[cells], return_inverse=True)[1]

    def log_chance(counts: Floats) -> float:
        """As Poisson counts, with one rate for each age."""
        means = units * (np.bincount(age, counts) / np.maximum(np.bincount(age, units), 1))[age]
        return float((xlogy(counts, means) - means - gammaln(counts + 1)).sum())

    steps = steps_of(np.where(cells, entered, np.nan))
    return bool(
        log_chance(steps[cells]) > log_chance(entered[cells]) + np.log(_ODDS_AGAINST_TOTALS)
    )


def _titles(table: Table) -> list[str]:
    """Above the chart and its returns; not the header of a column of totals."""
    match = table.match
    used = [i for key, i in match.found.items() if key != "shipped"]
    above = match.grid.cells[: match.header, : max(used) + 1]
    texts = " ; ".join([*filter(None, map(as_text, above.flat)), *(match.names[i] for i in used)])
    texts = texts.replace("‰", "/1000").replace("/", " per ")
    return [own[:100] for own in re.split(r"[;(]|, ", texts)]


def cells_of(table: Table, entered: Floats) -> str | Text:
    """The unit that the chart names, if its least entry is then a return or so; or a question."""
    titles = _titles(table)
    named = [key for key, words in _NAMED.items() if any(mentions(own, words) for own in titles)]
    if "%" in table.units.values():
        return "percent"
    fractions = (entered % 1 > 0).any(axis=0)
    if not named and not fractions.any():
        return "counts"
    least = np.min((entered * table["shipped"][:, None])[entered > 0], initial=np.inf)
    fitting = [key for key, per in _PER.items() if least / per > 1 / 2]
    # A workbook stores 0.5 % as 0.005, and a title may speak of percent for another reason.
    stored = table.match.grid.sheet and np.nanmax(entered) < 1
    doubtful = named == ["percent"] and (stored or not fractions.any())
    money = any(mentions(own, "cost|currency") for own in titles)
    if len(named) == 1 and named[0] in fitting and not (doubtful or money):
        return named[0]
    keys = [key for key in table.values if key.startswith("returns_")]
    column = table.title(keys[int(fractions.argmax())])
    hint = _LIKELY(key=fitting[0], count=least / _PER[fitting[0]]) if fitting else ""
    return _WHICH(column=column, keys=list(CELLS), hint=hint)


_WHICH = Text(
    "Column {column} and the others seem to hold rates, in a unit that is not certain. Set "
    "{@cells} to one of {keys}.{hint}",
    "Spalte {column} und die übrigen enthalten wohl Quoten, deren Einheit nicht sicher ist. Bitte "
    "{@cells} auf eines von {keys} setzen.{hint}",
)
_LIKELY = Text(
    " With {key}, the least entry stands for {count:.1f} returns.",
    " Mit {key} steht der kleinste Eintrag für {count:.1f} Rückläufer.",
)
_RATES = Text(
    "The cells were read as rates ({cells}){totals}, and turned into whole returns by each row's "
    "units. If that is wrong, set {@cells}.",
    "Die Zellen wurden als Quoten ({cells}){totals} gelesen und mit der Stückzahl jeder Zeile in "
    "ganze Rückläufer umgerechnet. Stimmt das nicht, bitte {@cells} setzen.",
)
_AS_TOTALS = Text(" and running totals", " und kumuliert")
_RISING = Text(
    "No row's returns ever fall, and they count as each period's own. If they are running totals, "
    "this result is far too high: set {@cumulative}.",
    "In keiner Zeile gehen die Rückläufer je zurück; sie gelten als Anzahl je Zeitraum. Falls es "
    "kumulierte Werte sind, ist dieses Ergebnis viel zu hoch: Bitte {@cumulative} setzen.",
)
_FALLING = Text(
    "the returns fall, so they cannot be running totals ({@cumulative})",
    "Die Rückläufer gehen zurück, können also nicht kumuliert sein ({@cumulative})",
)
_NOT_COUNTS = Text(
    "units and returns must be whole numbers, 0 or more",
    "Stückzahl und Rückläufer müssen ganzzahlig ab 0 sein",
)
_TOO_MANY = Text(
    "more units came back than were shipped; if the entries are running totals, set {@cumulative}; "
    "if they are rates, set {@cells}",
    "Es kamen mehr Einheiten zurück, als geliefert wurden; bei kumulierten Werten bitte "
    "{@cumulative} setzen, bei Quoten {@cells}",
)
