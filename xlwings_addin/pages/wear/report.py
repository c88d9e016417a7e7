"""The pages on wear: the readings, the lives and the parts in series."""

import numpy as np

from weibull_core.life.fitting import METHODS
from weibull_core.text import Text, joined
from weibull_core.wear.part import TREATMENTS, WornPart
from weibull_core.wear.paths import PATHS
from weibull_core.wear.system import WearSystem
from xlwings_addin.layout.axes import linear_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    DARK,
    GREY,
    PALETTE,
    RED,
    Block,
    Chart,
    Page,
    Paragraph,
    Rows,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages import common
from xlwings_addin.pages.chart_range import ranged_x, ranged_y
from xlwings_addin.yellow_cells.inputs import Inputs

TITLE, _PART = Text("Wear extrapolation", "Verschleißhochrechnung"), Text("Part", "Bauteil")
PATH = Text("Path", "Verlauf")
_RUNTIME = Text("Runtime in {@unit}", "Laufzeit in {@unit}")
_NEGLIGIBLE = 1e-5  # a smaller share is shown as 0
_COLOURS = (DARK, *PALETTE[2:6])
_WARNINGS = Paragraph("report_warnings", 52, "small", height=12)
_READINGS = (
    Series("readings", GREY, "points"),
    *(Series(f"other {i}", colour, "fine") for i, colour in enumerate(PALETTE[2:])),
    Series("chosen", DARK, "line"),
    Series("limit", RED, "dashed"),
)
_LIVES = (
    *(
        Series(f"{look} {i}", colour, look)
        for i, colour in enumerate(_COLOURS)
        for look in ("points", "fine")
    ),
    Series("system", RED, "line"),
    Series("band", RED, "dashed"),
)
PAGES = (
    Page(
        "Report",
        (
            *common.heading("report", answer_rows=5),
            Chart("report_readings", 9, 23, _READINGS, width=6, x="linear", y="linear"),
            Chart("report_lives", 9, 23, _LIVES, column=6, width=6),
            Block(
                "report_parts",
                41,
                fields(("text", 2), "count", "count", *["number"] * 4, ("share", 2), ("number", 2)),
                rows=10,
            ),
            Block(
                "report_paths",
                33,
                fields(
                    ("text", 2),
                    ("share", 2),
                    ("number", 2),
                    ("number", 2),
                    ("count", 2),
                    ("share", 2),
                ),
                rows=len(PATHS) + 1,
            ),
            _WARNINGS,
            Paragraph("report_columns", 64, "small", height=2),
        ),
    ),
    Page(
        "T2",
        (
            Paragraph("table_title", 0, "title"),
            Block("table_lives", 2, fields(("text", 2), ("text", 2), ("number", 2), ("text", 6))),
        ),
    ),
    common.NOTES_PAGE,
)


def show(result: WearSystem, inputs: Inputs) -> Content:
    at, limiting = result.at, result.limiting
    several = len(result.parts) > 1
    r = limiting.course.readings
    about = [
        inputs.source,
        (_NAMED if limiting.choice.named else _CHOSEN)(path=limiting.course.path.label),
        METHODS[inputs["method"]],
    ]
    if not several:
        about.append((_TO if r.start is None else _FROM_TO)(start=r.start, limit=r.limit))
    lives: Rows = [
        [part.name, unit, life, TREATMENTS[treatment]]
        for part in result.parts
        for unit, life, treatment in zip(
            part.unit_names, part.lives.tolist(), part.treatments, strict=True
        )
    ]
    header: list[object] = [
        _PART,
        Text("Unit or row", "Prüfling oder Zeile"),
        Text("Life in {@unit}", "Lebensdauer in {@unit}"),
        Text("Treatment", "Behandlung"),
    ]
    return {
        "report_title": inputs["title"] or TITLE,
        "report_subtitle": joined(about, " · "),
        "report_columns": common.columns_text(inputs),
        "report_answer": _answer(result),
        "report_readings": _readings_plot(limiting),
        "report_lives": _lives_plot(result, inputs),
        "report_parts": _parts_table(result),
        "report_paths": paths_table(limiting, at),
        "report_warnings": common.warnings_text(result.warnings, inputs.words, _WARNINGS),
        "table_title": Text("Each unit's life", "Die Lebensdauer jeder Einheit"),
        "table_lives": [header, *lives],
    } | common.notes_content(result.warnings, inputs.words, inputs)


def _answer(result: WearSystem) -> Text:
    limiting, level = result.limiting, common.percent(result.confidence)
    shares = (float(result.probability(result.at)), *result.bounds)
    share, lower, upper = (value if value >= _NEGLIGIBLE else 0.0 for value in shares)
    named = all(part.choice.named for part in result.parts)
    bounds = (_ON_THE_PATH if named else _ON_ANY_PATH)(level=level, lower=lower, upper=upper)
    answer = [_ANSWER(at=result.at, share=share, bounds=bounds)]
    answer += [notice.text for notice in result.warnings if notice.code == "path_beaten"][:1]
    if np.isfinite(b10 := result.life(0.1)):
        soonest, latest = result.life_bounds(0.1)
        answer.append(_B10(life=b10, soonest=soonest, latest=latest))
    if len(result.parts) > 1 and limiting.worn.size:
        answer.append(_LIMITING(name=limiting.name))
    return joined(answer)


def _parts_table(result: WearSystem) -> Rows:
    header = [
        _PART,
        Text("Units", "Einheiten"),
        Text("Wear out", "Betroffen"),
        "b",
        "T",
        "t0",
        "r",
    ]
    rows: list[list[object]] = [[*header, _WORN_BY(at=result.at), common.B10]]
    for part in sorted(result.parts, key=lambda part: -float(part.probability(result.at))):
        fit = part.fit
        curve = [fit.shape, fit.scale, fit.location or None, fit.r] if fit else [None] * 4
        share = float(part.probability(result.at))
        rows.append(
            [part.name or "–", part.size, part.worn.size, *curve, share, result.life(0.1, part)]
        )
    return rows


def paths_table(part: WornPart, at: float) -> Rows:
    header: list[object] = [
        Text("Paths compared", "Verläufe im Vergleich"),
        Text("Weight", "Gewicht"),
        Text("Offset or exponent", "Offset oder Exponent"),
        Text("Scatter of readings", "Streuung der Messwerte"),
        Text("Ever wear out", "Verschleißen jemals"),
        Text("Counted at {at}", "Gezählt bei {at}")(at=at),
    ]
    rows = [header]
    for key, path in PATHS.items():
        label = joined([path.label, *(["◂"] if key == part.course.key else [])])
        course, weight = part.paths.get(key), part.choice.weighing.weights.get(key)
        if course and (lives := course.lives[~np.isnan(course.lives)]).size:
            constant = course.constant if path.constant else None
            worn = int(np.isfinite(lives).sum()), float(np.mean(lives <= at))
            rows.append([label, weight and round(weight, 3), constant, course.scatter, *worn])
        else:
            rows.append([label, None, None, Text("not possible", "nicht möglich")])
    return rows


def _readings_plot(part: WornPart) -> Plot:
    r = part.course.readings
    longest, typical = r.runtime.max(), np.median(part.worn) if part.worn.size else np.inf
    x = linear_axis(_RUNTIME, [0, np.clip(typical, longest, 3 * longest)])
    y = linear_axis(
        Text("Reading", "Messwert"),
        [*r.reading, r.limit, r.reading[0] if r.start is None else r.start],
    )
    traces = {
        "readings": Trace(r.runtime, r.reading, Text("Readings", "Messwerte")),
        "limit": Trace([x.low, x.high], [r.limit] * 2, Text("Limit", "Grenzwert")),
    }
    others = [course for course in part.paths.values() if course is not part.course]
    for key, course in (
        ("chosen", part.course),
        *((f"other {i}", c) for i, c in enumerate(others)),
    ):
        traces[key] = Trace(x.samples(), course.pooled().reading_at(x.samples()), course.path.label)
    title = Text("Readings and paths", "Messwerte und Verläufe")
    return Plot(joined([title, part.name[:30]], ": ") if part.name else title, x, y, traces)


def _lives_plot(result: WearSystem, inputs: Inputs) -> Plot:
    parts = sorted(
        (p for p in result.parts if p.fit), key=lambda p: -float(p.probability(result.at))
    )
    drawn = [(part, part.fit.sample.points) for part in parts[: len(_COLOURS)] if part.fit]
    lives = np.concatenate([[result.at], *(points.t for _, points in drawn)])
    x = ranged_x(_RUNTIME, lives[lives <= 1000 * lives.min()], inputs)
    shown, traces = [0.05, float(result.probability(result.at)), result.bounds[1]], {}
    for i, (part, points) in enumerate(drawn):
        count = Text("{worn} of {size} units", "{worn} von {size} Einheiten")(
            worn=part.worn.size, size=part.size
        )
        traces[f"points {i}"] = Trace(
            points.t, points.share, joined(filter(None, [part.name[:30], count]), ": ")
        )
        formula = part.fit.curve.formula() if part.fit and len(drawn) == 1 else None
        label = Text("counted", "gezählt") if part.counted else formula
        traces[f"fine {i}"] = Trace(x.samples(), part.probability(x.samples()), label)
        shown += [points.share[0], points.share[-1]]
    if len(result.parts) > 1:
        traces["system"] = Trace(
            x.samples(), result.probability(x.samples()), Text("In series", "In Reihe")
        )
    t, (lower, upper) = x.samples(), result.band(x.samples())
    bounds = common.BOUNDS(confidence=common.percent(result.confidence))
    traces["band"] = Trace([*t, np.nan, *t], [*lower, np.nan, *upper], bounds)
    y = ranged_y(Text("Share worn out", "Verschlissener Anteil"), shown, traces, inputs)
    return Plot(Text("Extrapolated lives", "Hochgerechnete Lebensdauern"), x, y, traces)


_ANSWER = Text(
    "By {at} {@unit}, {share:%} of the units are expected to be worn out ({bounds}).",
    "Bis {at} {@unit} sind voraussichtlich {share:%} der Einheiten verschlissen ({bounds}).",
)
_ON_ANY_PATH = Text(
    "{level} %{@sides} bounds, allowing for other wear paths: {lower:%} to {upper:%}",
    "{level}-%-Grenzen{@sides}, samt anderen Verläufen: {lower:%} bis {upper:%}",
)
_ON_THE_PATH = Text(
    "{level} %{@sides} bounds, if the path named is right: {lower:%} to {upper:%}",
    "{level}-%-Grenzen{@sides}, falls der gewählte Verlauf stimmt: {lower:%} bis {upper:%}",
)
_NAMED = Text("Path: {path}", "Verlauf: {path}")
_CHOSEN = Text(
    "Path: {path}, chosen by the readings", "Verlauf: {path}, aus den Messwerten gewählt"
)
_B10 = Text(
    "The B10 life is {life} {@unit} ({soonest} to {latest}).",
    "Die Lebensdauer B10 beträgt {life} {@unit} ({soonest} bis {latest}).",
)
_LIMITING = Text(
    "The part that limits life is {name}.", "Die Lebensdauer begrenzt das Bauteil {name}."
)
_FROM_TO = Text("start value {start}, limit {limit}", "Startwert {start}, Grenzwert {limit}")
_TO = Text("limit {limit}", "Grenzwert {limit}")
_WORN_BY = Text("By {at} {@unit}", "Bis {at} {@unit}")
