"""Claims that are counted in classes of distance: 5001-10000, or each class's upper limit."""

import re

import numpy as np

from weibull_core.tables.lexicon.phrases import mentions, says
from weibull_core.tables.sources.grid import as_text, distinct
from weibull_core.tables.table import Table
from weibull_core.tables.values.numbers import numbers_in
from weibull_core.text import Text

_NUMBER = re.compile(r"(\d+(?:[.,' \u00a0]\d{3})*)(k\b)?", re.IGNORECASE)
_FEW_LIMITS = 60


def with_classes(table: Table) -> Table:
    """The mileage becomes each class's middle, and "class_width" is added as a share of that."""
    km, header = table["mileage"], table.header("mileage")
    # The "to" of "km to failure" ends no class.
    ends = mentions(header, "to") and not mentions(header, "failure|repair|claim")
    if table.faults["mileage"] and np.isnan(km).mean() > 0.5:
        codes, cells = distinct(table.raw(table.match.found["mileage"]))
        lower, upper = np.array([_limits(as_text(cell)) for cell in cells])[codes].T
        if np.isnan(upper).mean() > 0.5:
            return table
    elif ends and (limits := np.unique(km[km > 0])).size <= _FEW_LIMITS:
        lower, upper = np.append(0, limits)[np.searchsorted(limits, np.nan_to_num(km))], km
        for index, name in enumerate(table.match.names):
            if says(name, "km|miles|distance from", "thousand class"):
                lower = numbers_in(table.raw(index))
    else:
        return table
    widths = np.where(np.isfinite(upper), upper - lower, 0)
    upper = np.where(np.isinf(upper), lower + widths.max(), upper)  # an open class is as the widest
    middle = (lower + upper) / 2
    table = table.holding(mileage=middle, class_width=(upper - lower) / np.fmax(middle, 1e-9))
    table = table.with_faults("mileage", table.subset(np.isnan(middle)).faults["mileage"])
    return table.note("mileage_in_classes", _CLASSES(column=header))


def spread_in_classes(table: Table) -> Table:
    """Evenly over each class, the older claims further up."""
    km, ages = table["mileage"], table.get("months_in_service", 0)
    if "registration_date" in table and "repair_date" in table:
        ages = table["repair_date"] - table["registration_date"]
    order = np.lexsort((ages, km))
    first, after = (np.searchsorted(km[order], km[order], side) for side in ("left", "right"))
    place = np.empty(len(km))
    place[order] = (np.arange(len(km)) - first + 0.5) / (after - first) - 0.5
    return table.holding(mileage=km * (1 + place * table["class_width"]))


def _limits(text: str) -> tuple[float, float]:
    found = _NUMBER.findall(text)
    numbers = [float(re.sub(r"\D", "", digits)) * (1000 if k else 1) for digits, k in found]
    if len(numbers) == 2:  # in 10-20k, both count in thousands
        lower = numbers[0] * (1000 if found[1][1] and numbers[0] < numbers[1] / 1000 else 1)
        return (lower, numbers[1]) if lower < numbers[1] else (np.nan, np.nan)
    if len(numbers) == 1 and (re.search(r"[>≥+]", text) or mentions(text, "over|from")):
        return numbers[0], np.inf
    if len(numbers) == 1 and (re.search(r"[<≤]", text) or mentions(text, "to")):
        return 0, numbers[0]
    return np.nan, np.nan


_CLASSES = Text(
    "“{column}” gives classes, not readings. The claims of each class are spread evenly over it.",
    "„{column}“ nennt Klassen statt Zählerstände. Die Fälle jeder Klasse werden gleichmäßig über "
    "sie verteilt.",
)
