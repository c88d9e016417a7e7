"""The page on parts."""

import numpy as np

from weibull_core.studies.parts import BEHAVIOURS, Parts, analyse_parts
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import log_axis, probability_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    GREY,
    PALETTE,
    Block,
    Chart,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    ALL_PARTS,
    BOUNDS,
    FAILED_BY,
    FROM,
    SHARE_FAILED,
    TO,
    heading,
    percent,
    titled,
    warnings_text,
)
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.charts import life_title
from xlwings_addin.yellow_cells.inputs import Inputs

_COLOURS = PALETTE[:6]
_SHOWN = ("probability", "shape", "shape_lower", "shape_upper")
_POINTS = tuple(Series(f"points {i}", colour, "points") for i, colour in enumerate(_COLOURS))
_LINES = tuple(
    Series(f"line {i}", colour, "fine", legend=False) for i, colour in enumerate(_COLOURS)
)
_WARNINGS = Paragraph("parts_warnings", 30, "small", height=7)
PARTS_PAGE = Page(
    "Parts",
    (
        *heading("parts"),
        Chart("parts_where", 7, 22, (*_POINTS, Series("all", GREY, "fine")), width=6),
        Chart("parts_each", 7, 22, (*_POINTS, *_LINES), column=6, width=6),
        _WARNINGS,
        Block(
            "parts_table",
            38,
            fields(("text", 3), "count", "share", "count", "share", *["number"] * 3, ("text", 2)),
            shared=True,
        ),
    ),
    optional=True,
)


def compute(inputs: Inputs) -> Parts:
    return analyse_parts(
        settings.claims_of(inputs),
        settings.fleet_of(inputs),
        separators=inputs["separators"],
        **settings.forecast_options(inputs),
    )


def show(result: Parts, inputs: Inputs) -> Content:
    figures = {part.name: part.figures(result.at) for part in result.parts}
    header = [
        Text("Part", "Bauteil"),
        Text("Claims", "Fälle"),
        Text("Share of claims", "Anteil der Fälle"),
        Text("Median {@unit}", "Median {@unit}"),
        FAILED_BY(at=result.at),
        Text("Slope b", "Steigung b"),
        FROM,
        TO,
        Text("Behaviour", "Verhalten"),
    ]
    rows = [
        [
            p.name,
            p.claims,
            p.share,
            p.median_km,
            *(figures[p.name][key] for key in _SHOWN),
            BEHAVIOURS[p.behaviour],
        ]
        for p in result.parts
    ]
    answer = [_MOST(name=result.parts[0].name, share=result.parts[0].share)]
    if shares := {
        p.name: figures[p.name]["probability"] or 0
        for p in result.parts
        if p.behaviour != "too_few"
    }:
        worst = max(shares, key=shares.__getitem__)
        answer.append(_WORST(name=worst, at=result.at, share=shares[worst]))
    return {
        "parts_title": titled(Text("Parts", "Bauteile"), inputs),
        "parts_subtitle": _ABOUT(bounds=BOUNDS(confidence=percent(inputs["confidence"]))),
        "parts_answer": joined(answer),
        "parts_where": _where(result),
        "parts_each": _each(result),
        "parts_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
        "parts_table": [header, *rows],
    }


def _where(result: Parts) -> Plot:
    km, share = result.forecast.corrected_points or (np.empty(0), np.empty(0))
    if not km.size:
        km, share = result.overall.km, result.overall.prognosis
    x = log_axis(life_title(result.forecast), km)
    line = x.samples()
    traces = {
        "all": Trace(
            line, np.interp(line, km, share, np.nan, np.nan), Text("All claims", "Alle Fälle")
        )
    }
    shown = result.parts[: len(_COLOURS)]
    claims = np.concatenate([part.km for part in shown])
    owner = np.repeat(np.arange(len(shown)), [part.km.size for part in shown])
    # The middle claim of each short stretch of the curve, so that no part hides another.
    order = np.argsort(claims, kind="stable")
    ends = np.unique(np.searchsorted(claims[order], np.geomspace(km[0], km[-1], 90), side="right"))
    picked = order[(np.append(0, ends[:-1]) + ends)[ends > 0] // 2]
    for i, part in enumerate(shown):
        own = claims[picked][owner[picked] == i]
        traces[f"points {i}"] = Trace(own, np.interp(own, km, share), part.name[:40])
    title = Text("Where on the curve each part lies", "Wo die Bauteile auf der Kurve liegen")
    return Plot(title, x, probability_axis(SHARE_FAILED, share), traces)


def _each(result: Parts) -> Plot:
    x = log_axis(
        life_title(result.forecast), [result.overall.km[0], result.overall.km[-1], result.at]
    )
    traces, shown = {}, [result.overall.prognosis[0]]
    for i, part in enumerate(result.parts[: len(_COLOURS)]):
        if part.corrected and part.likelihood:
            km = x.samples()[::4]
            label = joined([part.name[:40], BEHAVIOURS[part.behaviour]], ": ")
            traces[f"points {i}"] = Trace(*part.corrected, label)
            traces[f"line {i}"] = Trace(km, part.likelihood.probability(km))
            shown += [*part.corrected[1][-1:], *part.likelihood.probability(result.at)]
    title = Text("Each part's own forecast", "Die eigene Prognose jedes Bauteils")
    return Plot(title, x, probability_axis(SHARE_FAILED, shown), traces)


_ABOUT = Text(
    "A part with few claims is estimated with help from the others; the charts show the six most "
    "frequent. Behaviour is read from the {bounds} of the Weibull slope b: early failure below 1, "
    "wear above 1, chance between 0.75 and 1.33.",
    "Ein Bauteil mit wenigen Fällen wird mit Hilfe der übrigen geschätzt; gezeigt sind die sechs "
    "häufigsten. Das Verhalten folgt aus den {bounds} der Weibull-Steigung b: Frühausfall unter "
    "1, Verschleiß über 1, Zufall zwischen 0,75 und 1,33.",
)
_MOST = Text(
    "Most claims so far name {name} ({share:%}).",
    "Die meisten Fälle nennen bisher {name} ({share:%}).",
)
_WORST = Text(
    "By {at} {@unit}, {name} is expected to fail most: in {share:%} of the units.",
    "Bis {at} {@unit} fällt voraussichtlich {name} am häufigsten aus: bei {share:%} der Einheiten.",
)


STUDY = Study(
    key="parts",
    label=Text("Parts", "Bauteile"),
    purpose=Text(
        "Rank the parts, each with its own prognosis and slope.",
        "Die Bauteile ordnen, jedes mit eigener Prognose und Steigung.",
    ),
    compute=compute,
    show=show,
    page=PARTS_PAGE,
    summary=("parts_answer", "parts_table", "parts_subtitle"),
    rank=1,
    image="Filter",
    scope=ALL_PARTS,
)
