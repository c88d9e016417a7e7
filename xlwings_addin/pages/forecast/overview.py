"""The ranked overview of several groups."""

from weibull_core.errors import InputError
from weibull_core.field.result import Forecast
from weibull_core.studies.groups import Group, Overview, forecast_groups
from weibull_core.tables.sources.grid import among
from weibull_core.tables.units.production import (
    counts_registrations,
    read_groups,
    stated_warranty,
    units_by_group,
)
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Block, Page, Paragraph, fields
from xlwings_addin.layout.template import Template
from xlwings_addin.pages.common import (
    LOWER,
    SHARE_FAILED,
    UPPER,
    columns_text,
    heading,
    lines_of,
)
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.tables import listed_rows
from xlwings_addin.yellow_cells.inputs import Inputs

_LINE = 130  # signs of a note
# Results only: the inputs are those of the forecast template.
OVERVIEW = Template(
    key="overview",
    file_name="",
    title=Text("Forecast by group", "Prognose je Gruppe"),
    advice=neutral(""),
    settings=(),
    settings_at=(0, 0),
    tables=(),
    pages=(
        Page(
            "Overview",
            (
                *heading("overview"),
                Block(
                    "overview_groups",
                    7,
                    fields("row", ("text", 3), *["count"] * 3, *["share"] * 4, "number"),
                    shared=True,
                ),
            ),
        ),
        Page(
            "Notes",
            (
                Paragraph("notes_title", 0, "title"),
                Block("overview_notes", 2, fields(("text", 2), ("text", 10)), shared=True),
            ),
        ),
    ),
    status="overview_answer",
)


def compute(inputs: Inputs) -> Overview:
    by, fleet = str(inputs.raw["by"]), settings.fleet_settings(inputs)
    claims = settings.claims_of(inputs)
    if fleet.pop("units") is not None or "production" not in inputs.tables:
        raise InputError(_COUNTS)
    table = read_groups(inputs.tables["production"], by, settings.filters_of(inputs))
    counts = units_by_group(table)
    told = inputs["units_by"]
    fleet["by_registration"] = told == "registration" if told else bool(counts_registrations(table))
    return forecast_groups(
        claims,
        by,
        counts,
        fleet,
        warranty=lambda name: stated_warranty(table.subset(among(table["group"], [name]))),
        **settings.forecast_options(inputs),
    )


def show(result: Overview, inputs: Inputs) -> Content:
    header = [
        Text("Rank", "Rang"),
        result.by,
        Text("Units", "Stückzahl"),
        Text("Rows", "Zeilen"),
        Text("Claims used", "Fälle verwendet"),
        SHARE_FAILED,
        LOWER,
        UPPER,
        neutral("Eckel"),
        Text("Shape b", "Form b"),
    ]
    failed = [group for group in result.groups if group.refusal]
    reliable = [(g, g.forecast) for g in result.groups if g.forecast and not g.forecast.doubts]
    doubtful = [_name(g) for g in result.groups if g.forecast and g.forecast.doubts]
    answer = [
        (_OF_THE_RELIABLE if doubtful else _ANSWER)(name=_name(g), at=own.at, share=own.probability)
        for g, own in reliable[:1]
    ]
    if len(reliable) > 1 and _overlap(reliable[0][1], reliable[1][1]):
        answer.append(_OVERLAP(name=_name(reliable[1][0])))
    ranks = {group.name: rank for rank, (group, _) in enumerate(reliable, 1)}
    answer += [_DOUBTFUL(names=doubtful[:10])] if doubtful else []
    answer += [_WITHOUT(names=[_name(group) for group in failed[:10]])] if failed else []
    return {
        "overview_title": inputs["title"] or OVERVIEW.title,
        "overview_subtitle": joined([inputs.source, _SEE_NOTES], " · "),
        "overview_answer": joined(answer),
        "overview_groups": [header, *(_row(ranks.get(g.name), g) for g in result.groups)],
        "notes_title": Text("Notes on each group", "Hinweise zu jeder Gruppe"),
        "overview_notes": [
            [result.by, Text("Note", "Hinweis")],
            *(
                [_ALL, line]
                for note in (columns_text(inputs), *(notice.text for notice in result.warnings))
                for line in lines_of(note, inputs.words, _LINE)
            ),
            *(
                [_name(group), line]
                for group in (*failed, *(group for group in result.groups if group.forecast))
                for note in _notes(group)
                for line in lines_of(note, inputs.words, _LINE)
            ),
        ],
    }


def _name(group: Group) -> Text | str:
    return group.name or Text("(empty)", "(leer)")


def _overlap(higher: Forecast, lower: Forecast) -> bool:
    assert higher.likelihood and lower.likelihood  # their refusal is one of the doubts
    return higher.likelihood.answer(higher.at)["lower"] < lower.likelihood.answer(lower.at)["upper"]


def _row(rank: int | None, group: Group) -> list[object]:
    if (result := group.forecast) is None:
        return [None, _name(group), group.units, group.rows, None, _NO_FIGURE]
    used, likelihood = len(result.study.selection.rows), result.likelihood
    eckel = result.eckel_probability if result.classic else None
    fit = likelihood or result.eckel
    shape = fit and fit.curve.parameters().get("shape")
    figures = likelihood.answer(result.at).values() if likelihood else (_NO_FIGURE, None, None)
    known = [_name(group), group.units, group.rows, used]
    return [rank or _UNRELIABLE, *known, *figures, eckel, shape]


def _notes(group: Group) -> list[Text]:
    if group.forecast is None:
        return [joined([Text("No result.", "Kein Ergebnis."), group.refusal])]
    row = Text("Row {row:d}, {kind}: {why}", "Zeile {row:d}, {kind}: {why}")
    listed = listed_rows(group.forecast.study)
    return [
        *(notice.text for notice in group.forecast.warnings),
        *(row(row=number, kind=kind, why=why) for number, kind, why in listed),
    ]


_ALL = Text("(all)", "(alle)")
_COUNTS = Text(
    "{@by} takes each group's units from {@production}: give that table, and leave out {@units}.",
    "{@by} nimmt die Stückzahl jeder Gruppe aus {@production}: Bitte diese Tabelle angeben und "
    "{@units} weglassen.",
)
_ANSWER = Text(
    "The highest share failed by {at} {@unit} is that of {name}: {share:%}.",
    "Den höchsten Ausfallanteil bis {at} {@unit} hat {name}: {share:%}.",
)
_OF_THE_RELIABLE = Text(
    "Of the reliable figures for {at} {@unit}, the highest is that of {name}: {share:%}.",
    "Von den belastbaren Werten bis {at} {@unit} hat {name} den höchsten: {share:%}.",
)
_UNRELIABLE = Text("not reliable", "unsicher")
_OVERLAP = Text(
    "Its bounds overlap those of {name}; the comparison tells whether the two really differ.",
    "Die Grenzen überlappen die von {name}; ob sich beide wirklich unterscheiden, zeigt der "
    "Vergleich.",
)
_NO_FIGURE = Text("no result", "kein Wert")
_DOUBTFUL = Text("No reliable figure for: {names}.", "Kein belastbarer Wert für: {names}.")
_WITHOUT = Text("No result for: {names}.", "Kein Ergebnis für: {names}.")
_SEE_NOTES = Text(
    "Each group's warnings are on sheet Notes.",
    "Die Warnungen jeder Gruppe stehen auf Blatt Notes.",
)


BY_GROUP = Analysis(
    key="by",
    label=Text("By group", "Je Gruppe"),
    purpose=Text(
        "Run one forecast for each value of this column and rank them.",
        "Für jeden Wert dieser Spalte eine Prognose rechnen und eine Rangfolge bilden.",
    ),
    compute=compute,
    show=show,
    template=OVERVIEW,
    page=OVERVIEW.pages[0],
    summary=("overview_answer", "overview_groups", "overview_notes"),
)
