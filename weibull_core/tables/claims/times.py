"""Times in a warranty export that are coarser than they look: whole months, as ages or dates."""

from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.tables.claims.columns import REPAIR, ROLES, START
from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.table import NEGATIVE, Table
from weibull_core.tables.values.periods import Days, whole_months
from weibull_core.text import Text, one_of

AGE, PRODUCTION = ROLES["months_in_service"], ROLES["production_date"]
AGE_LIMITS = ("youngest", "oldest")  # the keys that ``with_ages`` adds
# By how they are counted: where the ages that are written as 3 begin, and how that is said.
MONTHS_COUNTED = {
    "started": (2.0, Text("started", "angefangene")),
    "completed": (3.0, Text("completed", "vollendete")),
    "rounded": (2.5, Text("rounded", "gerundete")),
}
_EXAMPLE = 3
_DAYS = {"months|month": DAYS_PER_MONTH, "days": 1, "weeks": 7, "years": 12 * DAYS_PER_MONTH}
_NO_CHANCE, _FEWEST_MONTHS = 10, 3  # so many dates do not all fall on the 1st by chance


def months_in_step(header: str) -> float:
    """Of the ages under this header, which may count days, weeks or years."""
    return next((n / DAYS_PER_MONTH for form, n in _DAYS.items() if mentions(header, form)), 1.0)


def with_ages(table: Table, counted: str | None) -> Table:
    """Adds the limits of each age in months. A 0 shows that only completed months are counted."""
    if counted not in (None, *MONTHS_COUNTED):
        raise InputError(one_of("months_counted", counted, MONTHS_COUNTED))
    ages, step = table[AGE.key], months_in_step(table.header(AGE.key))
    table = table.faulting(AGE.key, ages < 0, NEGATIVE(label=AGE.label))
    lower = upper = ages = np.where(ages < 0, np.nan, ages)
    if step > 1 / DAYS_PER_MONTH and not (ages % 1 > 0).any():
        begin, name = MONTHS_COUNTED[counted or ("completed" if (ages == 0).any() else "started")]
        lower = ages + begin - _EXAMPLE
        upper = lower + 1
        if not counted and not (START.key in table and REPAIR.key in table):
            limits = {"lower": begin * step, "upper": (begin + 1) * step, "n": _EXAMPLE}
            note = _COUNTED(column=table.header(AGE.key) or AGE.label, name=name, **limits)
            table = table.note("whole_months", note)
    return table.holding(youngest=np.maximum(lower, 0) * step, oldest=upper * step)


def with_months(table: Table) -> Table:
    """Excel turns 03/2022 into 1 March 2022, and databases book on the first or the last day."""
    for column in (START, REPAIR, PRODUCTION):
        if (key := column.key) in table and key not in table.spans and _months_only(table[key]):
            days, spans = whole_months(table[key])
            table = replace(table.holding(**{key: days}), spans={**table.spans, key: spans})
            if column is not PRODUCTION:
                table = table.note("dates_as_months", _AS_MONTHS(label=column.label))
    return table


def _months_only(days: Days) -> bool:
    days = days[~np.isnat(days)]
    for own in (days, days + np.timedelta64(1, "D")) if days.size >= _NO_CHANCE else ():
        # The first few spare most tables the look at all.
        if all((part == part.astype("datetime64[M]")).all() for part in (own[:_NO_CHANCE], own)):
            return np.unique(days).size >= _FEWEST_MONTHS
    return False


_COUNTED = Text(
    "“{column}” is taken as {name} periods: {n} means {lower:.3g} to {upper:.3g} months in "
    "service. If they are counted otherwise, set {@months_counted}.",
    "„{column}“ zählt hier {name} Zeiträume: {n} heißt {lower:.3g} bis {upper:.3g} Monate in "
    "Betrieb. Wird anders gezählt, bitte {@months_counted} setzen.",
)
_AS_MONTHS = Text(
    "“{label}” is always the first or always the last day of a month, and is taken as that whole "
    "month. If the days are exact, set {@exact_dates}.",
    "„{label}“ ist stets der Erste oder stets der Letzte eines Monats und gilt als dieser ganze "
    "Monat. Sind die Tage genau, bitte {@exact_dates} setzen.",
)
