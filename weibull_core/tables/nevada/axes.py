"""Putting a Nevada chart's rows and columns on one scale of time."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.tables.nevada.periods import COUNTED, MONTHS_IN, Axis
from weibull_core.tables.roles.asking import Questions
from weibull_core.text import Text, place

LAYOUTS = {
    "calendar": Text("calendar periods", "Kalenderzeiträume"),
    "age": Text("time in service", "Einsatzdauer"),
}
# In a chart by age, returns "before the shipment" are about as common as any; a slip is rare.
_COMMON = 0.25


@dataclass(frozen=True)
class Scale:
    period: int  # in months
    rows: Ints  # in periods, from the year 0 if ``dated``
    columns: Ints  # likewise; or ages, if ``by_age``
    by_age: bool
    dated: bool
    from_start: bool = False  # the ages count from the start of the period shipped

    @classmethod
    def of(
        cls,
        rows: Axis | None,
        columns: Axis,
        entered: Floats,
        layout: str | None,
        period: str | None,
    ) -> "Scale":
        """The columns come in ascending order. Rows without labels follow one another."""
        step = (rows and rows.step) or 1
        # As in an actuary's triangle: 12, 24, 36 beside years, or 3, 6, 9 beside quarters.
        bare = columns.kind in COUNTED and not columns.months and period in (None, "month")
        strides = columns.stride > 1 and not columns.stride % min(step, 3)
        if developed := bare and strides and layout != "calendar":
            columns = replace(columns, kind="age", months=1)
        months = columns.step or MONTHS_IN.get(period or "", step)
        if period and MONTHS_IN[period] != months:
            raise InputError(_CONTRADICTED(setting=place("period")))
        if rows and rows.step and step % months and (rows.months or np.ptp(rows.values)):
            raise InputError(_UNLIKE)
        if layout == "age" and columns.kind not in COUNTED:
            raise InputError(_CONTRADICTED(setting=place("layout")))
        down = rows.in_periods(months) if rows else _in_a_row(entered)
        across, dated = columns.in_periods(months), "date" in (columns.kind, rows and rows.kind)
        aligned = _aligned(rows, columns, down, across, entered, 12 // months)
        if layout is None and columns.kind == "number":
            layout = _layout_by_shape(entered, aligned[1] - aligned[0][:, None])
        if (layout or columns.kind) == "age":
            start = developed and step > 1 and bool(across[0])
            return cls(months, down, across - start, True, dated, start)
        if rows and rows.kind != "name" and rows.months not in (None, months):
            raise InputError(_UNLIKE)
        return cls(months, *aligned, False, dated)

    @property
    def since(self) -> Ints:
        """For each cell, the periods since its row's."""
        return self.columns - self.rows[:, None] * (not self.by_age)

    def last_month(self, position: int) -> date | None:
        year, month = divmod((position + 1) * self.period - 1, 12)
        return date(year, month + 1, 1) if self.dated else None


def _in_a_row(entered: Floats) -> Ints:
    """The oldest shipment has the most entries, and may come first or last."""
    filled, order = (~np.isnan(entered)).sum(axis=1), np.arange(len(entered))
    return order[::-1] if (np.diff(filled) > 0).all() else order


def _aligned(
    rows: Axis | None, columns: Axis, down: Ints, across: Ints, entered: Floats, cycle: int
) -> tuple[Ints, Ints]:
    """Rows and columns as calendar periods, where their labels count from different starts."""
    first = int(across[(entered > 0).any(axis=0).argmax()])  # of the columns with returns
    if rows is None or (columns.kind in COUNTED and rows.kind != "number"):
        # The first column is the period after the first shipment, unless it shows otherwise.
        named = rows is not None and cycle > 1 and across[0] in (0, down.min() % cycle + 1)
        lag = 0 if named or np.isnan(entered[:, 0]).all() else 1
        shift = down.min() + lag - across[0]
        return (down - shift, across) if rows is None else (down, across + shift)
    if columns.kind in COUNTED:
        turn_of_year = down.min() == cycle and first == across[0] == 1
        return down, across + cycle * turn_of_year
    if rows.kind == columns.kind == "date":
        return down, across
    down = down - 1 if rows.kind == "number" else down
    years = (first - down.min()) // cycle * cycle
    return (down + years, across) if columns.kind == "date" else (down, across - years)


def _layout_by_shape(entered: Floats, since: Ints) -> str:
    """Columns 1, 2, 3 are the calendar if later rows start later, and ages if they end sooner."""
    early, returned, filled = since < 0, entered > 0, ~np.isnan(entered)
    rank = since[:, 0].max() - since[:, 0]  # 0 for the first shipment
    late = np.arange(since.shape[1]) + rank[:, None] >= since.shape[1]
    if not (rank > 0).any():
        return "calendar"
    if returned[early].any():
        usual = returned[~early & ~late]
        if usual.size and returned[early].mean() >= _COMMON * usual.mean():
            return "age"
    elif returned[late].any() or (filled[late].any() and not filled[early].any()):
        return "calendar"
    elif filled[early].any() and not filled[late].any():
        return "age"
    raise Questions([_WHICH_LAYOUT])


_WHICH_LAYOUT = Text(
    "It is not certain what the numbered columns are. Set {@layout} to “calendar” if column 3 is "
    "the same month for all rows, or to “age” if it is each row's third month in service.",
    "Es ist nicht sicher, wofür die nummerierten Spalten stehen. Bitte {@layout} auf „calendar“ "
    "(Kalenderzeiträume) setzen, wenn Spalte 3 für alle Zeilen derselbe Monat ist, oder auf „age“ "
    "(Einsatzdauer), wenn sie der dritte Einsatzmonat jeder Zeile ist.",
)
_CONTRADICTED = Text(
    "The columns' headers name another period than {setting}. Leave it empty, or head them 1, "
    "2, 3.",
    "Die Überschriften der Spalten nennen einen anderen Zeitraum als {setting}. Bitte leer lassen "
    "oder die Spalten mit 1, 2, 3 überschreiben.",
)
_UNLIKE = Text(
    "Rows and columns must count the same periods: months, quarters or years. Add up the finer "
    "ones.",
    "Zeilen und Spalten müssen dieselben Zeiträume zählen: Monate, Quartale oder Jahre. Bitte die "
    "feineren zusammenfassen.",
)
