"""The page of the scan over all parts."""

import math

import numpy as np

from weibull_core.studies.scan.alerts import FALSE_ALARM, MATERIAL
from weibull_core.studies.scan.analysis import Alert, Scan, period, scan
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis, month_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import PALETTE, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    ALL_PARTS,
    BOUNDS,
    FROM,
    TO,
    heading,
    percent,
    titled,
    warnings_text,
)
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.reserve import terms_of
from xlwings_addin.pages.returns import currency_of, with_currency
from xlwings_addin.yellow_cells.inputs import Inputs

_SERIES = tuple(Series(str(i), colour, "linked") for i, colour in enumerate(PALETTE[:4]))
_NAMED = 3  # alerts in the answer
_WARNINGS = Paragraph("scan_warnings", 37, "small", height=6)
SCAN_PAGE = Page(
    "Scan",
    (
        *heading("scan", answer_rows=4),
        Block(
            "scan_alerts", 8, fields(("text", 4), ("text", 4), "count", ("tenths", 2), "tenths"), 9
        ),
        Chart("scan_chart", 18, 18, _SERIES, x="month", y="linear"),
        _WARNINGS,
        Paragraph("scan_caption", 43, "body"),
        Block(
            "scan_parts",
            44,
            fields(("text", 4), *["count"] * 4, ("count", 2), ("text", 2)),
            shared=True,
        ),
    ),
    optional=True,
)
_PART, _CLAIMS = Text("Part", "Bauteil"), Text("Claims", "Fälle")


def compute(inputs: Inputs) -> Scan:
    return scan(
        settings.claims_of(inputs),
        settings.fleet_of(inputs),
        separators=inputs["separators"],
        cost_rise=terms_of(inputs).cost_rise,
        **settings.forecast_options(inputs),
    )


def show(result: Scan, inputs: Inputs) -> Content:
    ahead = _NEXT_MONTHS(n=result.months_ahead) if result.months_ahead else _TO_THE_END
    caption = _CAPTION if result.forecast and not result.forecast.doubts else _ROUGH
    currency = currency_of(inputs, inputs.understood["claims"].units.get("cost"))
    content: Content = {
        "scan_title": titled(Text("Scan of all parts", "Frühwarnung für alle Bauteile"), inputs),
        "scan_subtitle": _ABOUT(material=MATERIAL, false_alarm=percent(FALSE_ALARM)),
        "scan_answer": joined([_alerts_in_words(result), _costliest(result, ahead, currency)]),
        "scan_chart": _chart(result),
        "scan_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
        "scan_caption": caption(ahead=ahead, bounds=BOUNDS(confidence=percent(result.confidence))),
        "scan_parts": _parts(result),
    }
    header = [
        Text("Alert for", "Alarm für"),
        Text("Where", "Wo"),
        _CLAIMS,
        Text("At its earlier rate", "Bei früherer Quote"),
        Text("Factor", "Faktor"),
    ]
    rows = [[a.part, period(a), a.claims, a.expected, a.ratio] for a in result.alerts]
    return content | ({"scan_alerts": [header, *rows]} if rows else {})


def _alerts_in_words(result: Scan) -> Text:
    if not result.alerts:
        return _ALL_CLEAR(count=len(result.parts))
    named = joined(map(_in_words, result.alerts[:_NAMED]), "; ")
    return _ALERTS(count=len(result.alerts), all=len(result.parts), named=named)


def _in_words(alert: Alert) -> Text:
    text = _RISE if math.isfinite(alert.ratio) else _NEW_FAULT
    return text(part=alert.part[:40], when=period(alert), ratio=alert.ratio)


def _costliest(result: Scan, ahead: Text, currency: str | None) -> Text:
    part = result.parts[0]
    text = _MOST_COST if part.cost_to_come else _MOST_CLAIMS
    cost = with_currency(neutral("{n:~}")(n=part.cost_to_come), currency)
    return text(part=part.name[:40], ahead=ahead, claims=part.to_come, cost=cost)


def _parts(result: Scan) -> list[list[object]]:
    flags = {alert.part: Text("alert", "Alarm") for alert in result.alerts}
    priced = result.parts[0].cost_to_come is not None
    header: list[object] = [_PART, Text("So far", "Bisher"), Text("To come", "Erwartet"), FROM, TO]
    header.append(Text("Cost to come", "Erwartete Kosten") if priced else None)
    rows: list[list[object]] = [
        [p.name, p.claims, p.to_come, p.lower, p.upper, p.cost_to_come, flags.get(p.name)]
        for p in result.parts
    ]
    return [[*header, Text("Scan", "Befund")], *rows]


def _chart(result: Scan) -> Plot:
    parts = {part.name: part for part in result.parts}
    shown = [parts[alert.part] for alert in result.alerts] or result.parts
    traces = {
        series.key: Trace(np.arange(len(result.months)), part.by_month, part.name[:40])
        for series, part in zip(_SERIES, shown, strict=False)
    }
    heights = np.concatenate([[0, 2], *(part.by_month for part in shown[: len(_SERIES)])])
    built = Text("Production month", "Produktionsmonat")
    used = Text("Month of first use", "Monat des Nutzungsbeginns")
    return Plot(
        Text("Each month beside the part's average", "Jeder Monat neben dem Mittel des Bauteils"),
        month_axis(built if result.by_build else used, result.months),
        linear_axis(Text("Claim rate at equal age, 1 = average", "Quote, 1 = Mittel"), heights),
        traces,
    )


_ABOUT = Text(
    "Each part's production months, and its last weeks, are compared with its earlier claims at "
    "equal age and season. An alert needs at least {material:.1f} times the earlier rate. If no "
    "part has changed, at most {false_alarm} % of scans raise a false one.",
    "Produktionsmonate und letzte Wochen jedes Bauteils werden bei gleichem Alter und gleicher "
    "Jahreszeit mit früher verglichen. Ein Alarm braucht mindestens das {material:.1f}-Fache der "
    "früheren Quote. Hat sich nichts geändert, lösen höchstens {false_alarm} % der Läufe einen "
    "Fehlalarm aus.",
)
_ALL_CLEAR = Text(
    "Parts scanned: {count}. None is clearly worse than it used to be.",
    "Geprüfte Bauteile: {count}. Keines ist deutlich schlechter als früher.",
)
_ALERTS = Text(
    "Worse than they used to be: {count} of {all} parts. {named}.",
    "Schlechter als bisher: {count} von {all} Bauteilen. {named}.",
)
_RISE = Text(
    "{part} ({when}): {ratio:.1f} times its earlier rate",
    "{part} ({when}): das {ratio:.1f}-Fache der früheren Quote",
)
_NEW_FAULT = Text("{part} ({when}): new", "{part} ({when}): neu")
_TO_THE_END = Text("up to the end of the warranty", "bis zum Garantieende")
_NEXT_MONTHS = Text("in the next {n} months", "in den nächsten {n} Monaten")
_MOST_CLAIMS = Text(
    "Most claims {ahead} are expected for {part}: about {claims:~}.",
    "Die meisten Fälle {ahead} sind für {part} zu erwarten: etwa {claims:~}.",
)
_MOST_COST = Text(
    "The highest cost {ahead} is expected for {part}: about {cost} for {claims:~} claims.",
    "Die höchsten Kosten {ahead} sind für {part} zu erwarten: etwa {cost} für {claims:~} Fälle.",
)
_ROUGH = Text(
    "Claims to come {ahead}, with {bounds}. A quick estimate, good only for ranking.",
    "Erwartete Fälle {ahead}, mit {bounds}. Eine schnelle Schätzung, nur für die Rangfolge.",
)
_CAPTION = Text(
    "Claims to come {ahead}, with {bounds}, repeat repairs included. For a budget, run the "
    "reserve.",
    "Erwartete Fälle {ahead}, mit {bounds}, samt Wiederholreparaturen. Für ein Budget bitte die "
    "Rückstellung berechnen.",
)


STUDY = Study(
    key="scan",
    label=Text("Scan parts", "Frühwarnung"),
    purpose=Text(
        "Scan all parts for those that are getting worse, and rank them by claims to come.",
        "Alle Bauteile auf Verschlechterung prüfen und nach den erwarteten Fällen ordnen.",
    ),
    compute=compute,
    show=show,
    page=SCAN_PAGE,
    summary=("scan_answer", "scan_alerts", "scan_caption", "scan_parts"),
    rank=2,
    image="FindDialog",
    scope=ALL_PARTS,
    example_data="scan",
)
