"""The page on life data by group or by failure mode."""

import numpy as np

from weibull_core.life.analysis import LifeAnalysis
from weibull_core.life.groups import GroupFits
from weibull_core.life.modes import AllModes
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import PALETTE, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages import common, curves
from xlwings_addin.pages.chart_range import ranged_x, ranged_y
from xlwings_addin.pages.common import FROM, TO
from xlwings_addin.pages.life.wording import LIFE_IN, next_period_text, share_text
from xlwings_addin.yellow_cells.inputs import Inputs

*_COLOURS, _COMBINED = PALETTE
_SERIES = (
    *(Series(f"points {i}", colour, "points") for i, colour in enumerate(_COLOURS)),
    *(Series(f"curve {i}", colour, "line", legend=False) for i, colour in enumerate(_COLOURS)),
    Series("combined", _COMBINED, "dashed"),
)
_FIELDS = fields(("text", 2), "count", *["number"] * 4, *["share"] * 3, ("number", 2))
PAGE = Page(
    "Groups",
    (
        *common.heading("groups", answer_rows=6),
        Chart("groups_chart", 10, 24, _SERIES),
        Paragraph("groups_note", 35, "small", height=2),
        Block("groups_table", 37, _FIELDS, shared=True),
    ),
    optional=True,
)
SUMMARY = ("groups_answer", "groups_table")


def show(result: GroupFits, inputs: Inputs) -> Content:
    modes, bounds = result.combined, common.BOUNDS(confidence=common.percent(result.confidence))
    answer = [result.verdict]
    if modes:
        answer = [together_text(modes)]
        answer += (
            [next_period_text(modes.next_period, modes.confidence)] if modes.next_period else []
        )
        answer += [result.verdict]
    notes = [_COLUMNS(bounds=bounds, at=_at(result))]
    notes += [_AHEAD(period=inputs["period"])] if inputs["period"] else []
    notes += [_DRAWN(count=len(_COLOURS))] if len(result.groups) > len(_COLOURS) else []
    return {
        "groups_title": common.titled(_BY_MODE if modes else _BY_GROUP, inputs),
        "groups_subtitle": (_ABOUT_MODES if modes else _ABOUT_GROUPS)(column=inputs["by"]),
        "groups_answer": joined(answer),
        "groups_chart": _plot(result, inputs),
        "groups_note": joined(notes),
        "groups_table": groups_table(result),
    }


def together_text(modes: AllModes) -> Text:
    return joined([_TOGETHER, share_text(modes.at, modes.probability(modes.at), modes.confidence)])


def groups_table(result: GroupFits) -> list[list[object]]:
    rows: list[list[object]] = [
        [
            Text("Failure mode", "Ausfallart") if result.combined else Text("Group", "Gruppe"),
            Text("Failures", "Ausfälle"),
            "b",
            "T",
            "B10",
            Text("Mean life", "Mittelwert"),
            neutral("F({at})")(at=_at(result)),
            FROM,
            TO,
        ]
    ]
    for name, group in result.groups.items():
        fit, data = group.fit, group.fit.sample.all_data
        lives = [fit.shape, fit.scale, float(fit.life(0.1)), fit.mean]
        rows.append([name, data.failed, *lives, *group.probability(group.at), _next(group)])
    if modes := result.combined:
        failed = sum(g.fit.sample.all_data.failed for g in result.groups.values())
        lives = [None, None, float(modes.curve.life(0.1)), float(modes.curve.mean())]
        rows.append([_ALL, failed, *lives, *modes.probability(modes.at), _next(modes)])
    if any(row[-1] for row in rows[1:]):
        rows[0].append(Text("Next", "Nächste"))
    return rows


def _at(result: GroupFits) -> float:
    return next(iter(result.groups.values())).at


def _next(group: LifeAnalysis | AllModes) -> Text | None:
    ahead = group.next_period
    return neutral("{expected:,.1f} ({lower}–{upper})")(**vars(ahead)) if ahead else None


def _plot(result: GroupFits, inputs: Inputs) -> Plot:
    drawn = [(name, group.fit) for name, group in result.groups.items()][: len(_COLOURS)]
    at = _at(result)
    times = np.concatenate([fit.sample.points.t for _, fit in drawn])
    x = ranged_x(LIFE_IN, [times.min(initial=at / 2), times.max(initial=at), at], inputs)
    traces, shown = {}, []
    for i, (name, fit) in enumerate(drawn):
        points = fit.sample.points
        label = neutral("{name}: b = {b}")(name=name, b=fit.shape) if fit.shape else name
        traces[f"points {i}"] = Trace(points.t, points.share, label)
        traces[f"curve {i}"] = curves.curve_trace(fit, x, neutral("{name}")(name=name))
        shown += [*points.share[:1], *points.share[-1:], float(fit.probability(at))]
    if modes := result.combined:
        traces["combined"] = Trace(x.samples(), modes.curve.probability(x.samples()), _ALL)
        shown.append(float(modes.curve.probability(at)))
    y = ranged_y(common.SHARE_FAILED, shown, traces, inputs)
    return Plot(common.WEIBULL_CHART, x, y, traces)


_BY_GROUP = Text("Life by group", "Lebensdauer je Gruppe")
_BY_MODE = Text("Life by failure mode", "Lebensdauer je Ausfallart")
_ALL = Text("All modes", "Alle Ausfallarten")
_TOGETHER = Text("All modes together:", "Alle Ausfallarten zusammen:")
_ABOUT_GROUPS = Text(
    "Each group of column “{column}” is fitted by itself. The tests compare Weibull lines by their "
    "likelihood.",
    "Jede Gruppe der Spalte „{column}“ ist für sich angepasst. Die Tests vergleichen "
    "Weibull-Geraden anhand der Likelihood.",
)
_ABOUT_MODES = Text(
    "Each failure mode of column “{column}” is fitted as if it acted alone, with the others' "
    "failures as suspensions. To combine them assumes that they are independent.",
    "Jede Ausfallart der Spalte „{column}“ ist angepasst, als wirke sie allein; die Ausfälle der "
    "anderen gelten dabei als zensiert. Die Kombination setzt voraus, dass sie unabhängig sind.",
)
_COLUMNS = Text(
    "b is the shape and T the characteristic life. F is the share failed by {at} {@unit}, with its "
    "{bounds}.",
    "b ist die Form und T die charakteristische Lebensdauer. F ist der Ausfallanteil bis {at} "
    "{@unit}, mit seinen {bounds}.",
)
_AHEAD = Text(
    "“Next” are the failures of the next {period} {@unit}, with their prediction interval.",
    "„Nächste“ sind die Ausfälle der nächsten {period} {@unit}, mit ihrem Vorhersageintervall.",
)
_DRAWN = Text("The chart shows the first {count}.", "Das Diagramm zeigt die ersten {count}.")
