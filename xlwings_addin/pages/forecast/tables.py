"""The forecast's long tables: the recurrence (T2) and the rows that do not count."""

from functools import partial
from operator import itemgetter

import numpy as np

from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import NOT_FAILED, Kind, Selection
from weibull_core.field.result import Forecast
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.by_column import ByColumn
from xlwings_addin.layout.elements import Block, Page, Paragraph, fields
from xlwings_addin.pages.common import IN_THE_FIT, Abridged

TABLE_PAGE = Page(
    "T2",
    (
        Paragraph("table_title", 0, "title"),
        Paragraph("table_note", 1, "small", height=2),
        Block(
            "table_points",
            3,
            fields(
                *("count", "fine share") * 2,
                *("count", "tenths", "tenths", "fine share", "fine share", "fine share"),
                ("text", 2),
            ),
        ),
    ),
)
ROWS_PAGE = Page(
    "Rows",
    (
        Paragraph("rows_title", 0, "title"),
        Paragraph("rows_note", 1, "small", height=3),
        Block("rows_listed", 4, fields("row", ("text", 3), ("text", 8))),
    ),
)
KIND_LABELS: dict[Kind, Text] = {
    "filtered": Text("filtered out", "ausgefiltert"),
    "repeated": Text("repeat repair", "Wiederholreparatur"),
    "unusable": Text("unusable", "unbrauchbar"),
}
_NO_CLAIM = Text("not a claim", "kein Schadensfall")
HIDDEN_RULE = Text(
    "Rows hidden by an Excel filter count like visible ones.",
    "Per Excel-Filter ausgeblendete Zeilen zählen wie sichtbare.",
)


def prognosis_table(result: Forecast) -> ByColumn:
    p = result.points
    header = [
        neutral("{@unit}"),
        Text("Observed", "Beobachtet"),
        neutral("{@unit}"),
        Text("Prognosis Fk", "Prognose Fk"),
        Text("Failures A", "Ausfälle A"),
        Text("New candidates N", "Neue Anwärter N"),
        Text("All candidates", "Anwärter gesamt"),
        Text("Not yet reached L", "Noch nicht erreicht L"),
        Text("Candidate share Fan", "Anteil der Anwärter Fan"),
        Text("Fitted curve", "Angepasste Kurve"),
        Text("In the fit", "In der Anpassung"),
    ]
    columns = (p.km, p.observed, p.km, p.prognosis, p.failures, p.candidates)
    more = (
        np.cumsum(p.candidates),
        p.not_reached,
        p.candidate_share,
        result.eckel_curve(),
    )
    kept = result.eckel.sample.kept if result.eckel else np.zeros(p.km.size, dtype=bool)
    values = [own.tolist() for own in (*columns, *more)]
    values.append([IN_THE_FIT[fitted] for fitted in kept.tolist()])
    return ByColumn([[title, *own] for title, own in zip(header, values, strict=True)])


def listed_rows(study: Study) -> list[list[object]]:
    """Row, what became of it, and why: those to mend, and those that are no claims at all."""
    skipped = ((row, g.reason) for g in study.selection.claims.skipped for row in g.rows.tolist())
    return [*_to_mend(study), *(_entry(study.selection, r, _NO_CLAIM, why) for r, why in skipped)]


def _to_mend(study: Study) -> list[list[object]]:
    selection, rates = study.selection, study.rates
    entry = partial(_entry, selection)
    no_rate = Text("counts, but gives no mileage rate", "zählt, aber ohne Monatsleistung")
    outlier = Text(
        "{rate} {@unit} a month is far from the other claims",
        "{rate} {@unit} pro Monat liegt weit ab von den übrigen Fällen",
    )
    same_day = Text("repaired on its first day", "am ersten Tag repariert")
    trimmed = zip(selection.rows[rates.trimmed].tolist(), rates.values[rates.trimmed], strict=True)
    return [
        *_excluded(selection, "unusable"),
        *(
            entry(row, Text("counts, without its mileage", "zählt, ohne Laufleistung"), g.reason)
            for g in selection.claims.faults.get("mileage", ())
            for row in np.intersect1d(g.rows, selection.rows).tolist()
        ),
        *(entry(row, no_rate, outlier(rate=rate)) for row, rate in trimmed),
        *(entry(row, no_rate, same_day) for row in selection.rows[selection.months == 0].tolist()),
    ]


def _rows_table(study: Study) -> Abridged:
    """The brief form only counts the rows that are left out in the ordinary way."""
    selection, skipped = study.selection, study.selection.claims.skipped
    ordinary = [(KIND_LABELS[kind], g) for kind, g in selection.excluded if kind != "unusable"]
    counts: dict[Text, list[object]] = {
        group.reason: [None, joined([len(group.rows), label], " × "), group.reason]
        for label, group in (*ordinary, *((_NO_CLAIM, group) for group in skipped))
    }
    unfailed = [counts[NOT_FAILED]] if NOT_FAILED in counts else []
    whole = [
        *unfailed,
        *listed_rows(study),
        *_excluded(selection, "repeated"),
        *_excluded(selection, "filtered"),
    ]
    header: list[object] = [
        Text("Row", "Zeile"),
        Text("Treatment", "Behandlung"),
        Text("Reason", "Grund"),
    ]
    none: list[list[object]] = [[None, Text("Every row counts.", "Jede Zeile zählt.")]]
    brief = [*counts.values(), *_to_mend(study)]
    return Abridged([header, *(whole or none)], [header, *(brief or none)])


def _excluded(selection: Selection, kind: Kind) -> list[list[object]]:
    groups = [g for own, g in selection.excluded if own == kind and g.reason != NOT_FAILED]
    rows = sorted(((row, g.reason) for g in groups for row in g.rows.tolist()), key=itemgetter(0))
    return [_entry(selection, row, KIND_LABELS[kind], why) for row, why in rows]


def _entry(selection: Selection, row: int, treatment: Text, why: Text) -> list[object]:
    source, own = selection.claims.match.grid.origin(row)
    return [own, treatment, joined([source, why], ": ") if source else why]


def table_content(result: Forecast, source: str) -> Content:
    return {
        "table_title": Text("Observed curve and prognosis", "Beobachtete Kurve und Prognose"),
        "table_note": Text(
            "One row for each distance at which something failed. Candidates are units that have "
            "not driven that far yet. The fit leaves out the leading and trailing points set on "
            "T1, and every point that fewer than ten units have reached.",
            "Eine Zeile je Laufleistung mit Ausfall. Anwärter sind Einheiten, die noch nicht so "
            "weit gefahren sind. Die Anpassung lässt die auf T1 gewählten ersten und letzten "
            "Punkte aus, dazu jeden Punkt, den weniger als zehn Einheiten erreicht haben.",
        ),
        "table_points": prognosis_table(result),
        "rows_title": Text("Rows that need a look", "Zeilen, die einen Blick verdienen"),
        "rows_note": Text(
            "Row numbers are those of {source}. {rule}",
            "Die Zeilennummern sind die von {source}. {rule}",
        )(source=source, rule=HIDDEN_RULE),
        "rows_listed": _rows_table(result.study),
    }
