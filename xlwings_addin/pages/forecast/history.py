"""The forecast's figure from export to export. This page is kept, not recomputed."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from weibull_core.errors import InputError
from weibull_core.field.result import Forecast
from weibull_core.studies.briefing import Briefing
from weibull_core.tables.values.dates import parse_date
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis, month_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import DARK, GREY, Block, Chart, Page, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import FROM, LOWER, SHARE_FAILED, TO, heading, titled
from xlwings_addin.pages.forecast.foreseen import FORESEEN_PARTS, Foreseen
from xlwings_addin.pages.forecast.reserve import reserve_for
from xlwings_addin.yellow_cells.filling import plain_cell
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.placing import Cells

_SERIES = (
    Series("share", DARK, "linked"),
    Series("lower", GREY, "linked", legend=False),
    Series("upper", GREY, "linked"),
)
_TABLE = Block(
    "history_table",
    28,
    fields("date", *["count"] * 4, "text", *["share"] * 3, ("text", 3)),
    shared=True,
)
HISTORY_PAGE = Page(
    "History",
    (
        *heading("history"),
        Chart("history_chart", 7, 20, _SERIES, x="month", y="percent"),
        _TABLE,
        *FORESEEN_PARTS,
    ),
    optional=True,
)
_DATA_CUT = Text("Data cut", "Datenstand")


class Entry(NamedTuple):
    """A row of the table. The user may have typed anything into it."""

    cut: Any
    rows: Any
    claims: Any
    units: Any
    at: Any
    unit: Any
    share: Any
    lower: Any
    upper: Any
    note: Any

    @classmethod
    def of(cls, result: Forecast, inputs: Inputs) -> "Entry":
        study, likelihood = result.study, result.likelihood
        share, lower, upper = likelihood.answer(result.at).values() if likelihood else (None,) * 3
        note = [_DOUBTFUL] if result.doubts else []
        if not likelihood and result.classic:
            note.append(neutral("Eckel {share:%}")(share=result.eckel_probability))
        return cls(
            study.fleet.data_cut,
            len(inputs.understood["claims"]),
            len(study.selection.rows),
            study.fleet.units,
            result.at,
            inputs.words(neutral("{@unit}")),
            share,
            lower,
            upper,
            inputs.words(joined(note, "; ")) or None,
        )

    @property
    def has_figure(self) -> bool:
        """A doubted share without bounds is Eckel's, as an earlier release entered it."""
        bounded = isinstance(self.lower, float) or not self.note
        return isinstance(self.cut, date) and isinstance(self.share, float) and bounded


@dataclass(frozen=True)
class History:
    entries: tuple[Entry, ...]
    foreseen: Foreseen = field(default_factory=Foreseen)

    def __bool__(self) -> bool:
        return bool(self.entries)

    @classmethod
    def read(cls, cells: Cells) -> "History":
        if (grid := cells.read(_TABLE.name, None)) is None:
            return cls(())
        if grid.cells.shape[1] != _TABLE.width:
            raise InputError(_CHANGED(sheet=grid.sheet))
        rows = grid.cells[1:, : len(Entry._fields)].tolist()
        entries = tuple(_entry(row, grid.date_1904) for row in rows if set(row) != {""})
        return cls(entries, Foreseen.read(cells))

    def including(self, result: Briefing, inputs: Inputs, new_export: bool) -> "History":
        """The last row always shows the last run. Only new claims at a new cut add a row."""
        entry, earlier = Entry.of(result.forecast, inputs), self.entries
        if earlier:
            last = earlier[-1]
            if last.cut == entry.cut or (last.rows == entry.rows and not new_export):
                earlier = earlier[:-1]
        foreseen = self.foreseen.including(reserve_for(result.forecast, inputs))
        return History((*earlier, entry), foreseen)

    def content(self, inputs: Inputs) -> Content:
        table: Content = {
            "history_title": titled(Text("History", "Verlauf"), inputs),
            "history_subtitle": _ABOUT,
            _TABLE.name: [_HEADER, *self.entries],
            **self.foreseen.content(),
        }
        for newest in self.entries[-1:]:
            if isinstance(newest.cut, date) and newest.note and not newest.has_figure:
                table["history_answer"] = _NONE(**newest._asdict())
        if not (whole := [entry for entry in self.entries if entry.has_figure]):
            return table
        last = whole[-1]
        # Shares at different distances do not belong on one line.
        alike = {
            entry.cut: entry for entry in whole if (entry.at, entry.unit) == (last.at, last.unit)
        }
        earlier = [alike[cut] for cut in sorted(alike) if cut < last.cut]
        table.setdefault("history_answer", _answer(last, earlier))
        return table | {"history_chart": _plot([alike[cut] for cut in sorted(alike)])}


def _entry(cells: list[object], date_1904: bool) -> Entry:
    entry = Entry(*map(plain_cell, cells))
    try:
        return entry._replace(cut=parse_date(entry.cut, _DATA_CUT, date_1904))
    except InputError:
        return entry


def _answer(last: Entry, earlier: list[Entry]) -> Text:
    parts = [_NOW(**last._asdict())]
    if earlier:
        before = earlier[-1]
        parts.append(_BEFORE(**before._asdict()))
        if isinstance(before.lower, float) and isinstance(before.upper, float):
            held = before.lower <= last.share <= before.upper
            parts.append((_INSIDE if held else _OUTSIDE)(**before._asdict()))
    return joined([*parts, *([_SEE_REPORT] if last.note else [])])


def _plot(entries: list[Entry]) -> Plot:
    labels = {"share": SHARE_FAILED, "lower": LOWER, "upper": Text("Bounds", "Grenzen")}
    shares = {
        key: [
            v if isinstance(v := getattr(entry, key), float) else float("nan") for entry in entries
        ]
        for key in labels
    }
    return Plot(
        _TITLE(at=entries[-1].at, unit=entries[-1].unit),
        month_axis(_DATA_CUT, [entry.cut for entry in entries]),
        linear_axis(SHARE_FAILED, [0, *shares["share"], *shares["upper"]], percent=True),
        {key: Trace(range(len(entries)), shares[key], label) for key, label in labels.items()},
    )


_HEADER = (
    _DATA_CUT,
    Text("Rows", "Zeilen"),
    Text("Claims used", "Fälle verwendet"),
    Text("Units", "Stückzahl"),
    Text("Forecast at", "Prognose bei"),
    None,
    SHARE_FAILED,
    FROM,
    TO,
    Text("Note", "Hinweis"),
)
_TITLE = Text("Forecast for {at} {unit}, by data cut", "Prognose für {at} {unit} je Datenstand")
_ABOUT = Text(
    "Each update adds a row, and the last row follows the last run. A forecast is settling when "
    "its line levels off and its bounds close in. The chart leaves out rows for another distance.",
    "Jede Aktualisierung ergänzt eine Zeile; die letzte folgt dem letzten Lauf. Eine Prognose "
    "festigt sich, wenn ihre Linie abflacht und die Grenzen enger werden. Zeilen für eine andere "
    "Laufleistung fehlen im Diagramm.",
)
_NOW = Text(
    "At the data cut of {cut}, the forecast for {at} {unit} is {share:%}.",
    "Zum Datenstand {cut} liegt die Prognose für {at} {unit} bei {share:%}.",
)
_NONE = Text(
    "At the data cut of {cut}, there is no reliable figure for {at} {unit}: see sheet Report.",
    "Zum Datenstand {cut} gibt es für {at} {unit} keinen belastbaren Wert: siehe Blatt Report.",
)
_BEFORE = Text("At {cut} it was {share:%}.", "Zum {cut} waren es {share:%}.")
_INSIDE = Text(
    "It has stayed within the bounds given then, {lower:%} to {upper:%}.",
    "Sie bleibt in den damaligen Grenzen von {lower:%} bis {upper:%}.",
)
_OUTSIDE = Text(
    "It has left the bounds given then, {lower:%} to {upper:%}.",
    "Sie hat die damaligen Grenzen von {lower:%} bis {upper:%} verlassen.",
)
_DOUBTFUL = Text("not reliable", "nicht belastbar")
_SEE_REPORT = Text(
    "The figure is not reliable: see sheet Report.",
    "Der Wert ist nicht belastbar: siehe Blatt Report.",
)
_CHANGED = Text(
    "The table on sheet {sheet} has gained or lost a column. Undo that; your own columns can go "
    "to the right of it.",
    "Die Tabelle auf Blatt {sheet} hat eine Spalte mehr oder weniger. Bitte rückgängig machen; "
    "eigene Spalten können rechts daneben stehen.",
)
