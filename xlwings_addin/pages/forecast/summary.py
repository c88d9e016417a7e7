"""The forecast's first page, for a manager: one A4 sheet. The terminal follows its order."""

from collections.abc import Iterator

import numpy as np

from weibull_core.field.result import Forecast
from weibull_core.studies.briefing import Briefing
from weibull_core.studies.reserve.amounts import Amount
from weibull_core.studies.reserve.result import Reserve
from weibull_core.text import Text, joined, neutral, three_digits
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Block, Chart, Page, Paragraph, Rows, fields
from xlwings_addin.pages.common import BOUNDS, FROM, TO, percent
from xlwings_addin.pages.forecast import advice, charts, headlines, verdict
from xlwings_addin.pages.forecast.headlines import Headline
from xlwings_addin.pages.forecast.rates import rates_sentences
from xlwings_addin.pages.forecast.reserve import reserve_for
from xlwings_addin.pages.returns import currency_of, with_currency
from xlwings_addin.yellow_cells.inputs import Inputs

_FIGURES, _MOST_PARTS = ("share", "claims", "cost", "trend"), 5


def _figure_cells(key: str, column: int) -> Iterator[Paragraph]:
    yield Paragraph(f"summary_{key}_label", 4, "figure label", 1, column, 3)
    yield Paragraph(f"summary_{key}", 5, "figure", 2, column, 3)
    yield Paragraph(f"summary_{key}_bounds", 7, "figure note", 4, column, 3)


SUMMARY_PAGE = Page(
    "Summary",
    (
        Paragraph("summary_title", 0, "title"),
        Paragraph("summary_subtitle", 1, "subtitle", height=2),
        *(cell for i, key in enumerate(_FIGURES) for cell in _figure_cells(key, 3 * i)),
        Paragraph("summary_advice", 12, "advice", height=7),
        Chart("summary_chart", 20, 22, charts.OUTLOOK, x="linear", y="percent"),
        Block(
            "summary_parts",
            43,
            fields(("text", 3), ("count", 2), ("count", 2), ("count", 3), "count", "count"),
            rows=_MOST_PARTS + 2,
        ),
        Paragraph("summary_eckel", 51, "body", height=4),
        Paragraph("summary_notes", 55, "small", height=4),
    ),
)
# Those that begin with "terminal" are on no page.
TERMINAL = (
    "report_answer",
    "terminal_figures",
    "summary_advice",
    "summary_parts",
    "summary_notes",
    "terminal_rates",
    "terminal_reading",
    "rows_listed",
)


def summary_content(briefing: Briefing, inputs: Inputs) -> Content:
    result = briefing.forecast
    if (reserve := reserve_for(result, inputs)) and reserve.doubts:
        reserve = None
    currency = currency_of(inputs, reserve.currency if reserve else None)
    figures = [
        headlines.share(result),
        headlines.claims(result, reserve),
        headlines.money(result, reserve, currency),
        headlines.trend(result),
    ]
    content: Content = {
        "summary_title": inputs["title"] or _TITLE,
        "summary_subtitle": _subtitle(result, inputs),
        "summary_advice": advice.listed(
            advice.sentences(result, briefing.rates, reserve, currency)
        ),
        "summary_chart": charts.outlook_plot(result),
        "summary_eckel": joined([_eckel(result), _further(result)], "\n"),
        "terminal_figures": joined([figure.line() for figure in figures[1:]], "\n"),
    }
    for key, figure in zip(_FIGURES, figures, strict=True):
        content |= _cells(f"summary_{key}", figure)
    if reserve and len(reserve.parts) > 1:
        content["summary_parts"] = _parts(reserve, currency)
    said = {"no_cost", *(notice.code for notice in result.warnings)}
    if notes := [n.text for n in (reserve.warnings if reserve else ()) if n.code not in said]:
        content["summary_notes"] = joined(notes)
    if not result.doubts:
        content["terminal_reading"] = verdict.for_the_terminal(result)
    asked = ("rates_months", "rates_target")
    if briefing.rates and any(inputs[k] != inputs.template.setting(k).default for k in asked):
        content["terminal_rates"] = rates_sentences(briefing.rates, result, inputs)
    return content


def _cells(name: str, own: Headline) -> Content:
    below = joined(filter(None, [own.bounds, own.note]), "\n")
    return {f"{name}_label": own.label, name: own.figure, f"{name}_bounds": below}


def _subtitle(result: Forecast, inputs: Inputs) -> Text:
    fleet, selection = result.study.fleet, result.study.selection
    basis = _BASIS(
        units=fleet.units, first=fleet.produced_from, last=fleet.produced_to, cut=fleet.data_cut
    )
    filters = [
        neutral("{key} = {values}")(key=key, values=v) for key, v in selection.filters.items()
    ]
    entries = [inputs.source, basis, *filters]
    if result.likelihood:
        entries.append(_RANGES(bounds=BOUNDS(confidence=percent(result.likelihood.confidence))))
    return joined(filter(None, entries), " · ")


def _parts(reserve: Reserve, currency: str | None) -> Rows:
    priced = reserve.total.cost is not None

    def ahead(amount: Amount) -> list[float]:
        own = amount.cost or amount.claims
        return [*map(three_digits, (own.expected, own.lower, own.upper))]

    amount = with_currency(_COST, currency, ", ") if priced else _CLAIMS
    rows: list[list[object]] = [[_COSTLIEST if priced else _MOST, _SO_FAR, _YEAR, amount, FROM, TO]]
    named = _MOST_PARTS + (len(reserve.parts) == _MOST_PARTS + 1)
    for part in reserve.parts[:named]:
        name = part.name[: advice.LONGEST_NAME] or _NO_NAME
        year = part.next_12_months.claims.expected
        rows.append([name, part.claims_so_far, year, *ahead(part.total)])
    if others := reserve.parts[named:]:
        figures = [
            (own.claims_so_far or 0, own.next_12_months.claims.expected, advice.size_of(own.total))
            for own in others
        ]
        so_far, year, size = np.sum(figures, axis=0).tolist()
        rows.append([_OTHERS(count=len(others)), so_far, year, three_digits(size)])
    return rows


def _eckel(result: Forecast) -> Text:
    if not result.classic:
        return _NO_ECKEL
    if result.doubts:
        return _ECKEL_IN_DOUBT
    figure = _ECKEL(share=result.eckel_probability, at=result.at)
    return joined([figure, *verdict.late_start(result), _ECKELS_PAGES])


def _further(result: Forecast) -> Text:
    count = len(result.warnings)
    return joined([*[_WARNINGS(count=count)] * bool(count), _FURTHER])


_TITLE = Text("Field forecast", "Feldprognose")
_BASIS = Text(
    "{units} units built from {first} to {last}, claims up to {cut}",
    "{units} Einheiten, gebaut vom {first} bis {last}, Fälle bis {cut}",
)
_RANGES = Text("ranges are {bounds}", "Spannen sind {bounds}")
_COSTLIEST = Text("The parts that cost most", "Die teuersten Bauteile")
_MOST = Text("The parts with most claims", "Bauteile mit den meisten Fällen")
_SO_FAR = Text("Claims so far", "Fälle bisher")
_YEAR = Text("Next 12 months", "Nächste 12 Monate")
_COST, _CLAIMS = Text("Cost to come", "Kommende Kosten"), Text("Claims to come", "Kommende Fälle")
_NO_NAME, _OTHERS = Text("(no part)", "(ohne Bauteil)"), Text("{count} others", "{count} weitere")
_ECKEL = Text(
    "The classic figure by Eckel's method, as in Visual-XSel, is {share:%} by {at} {@unit}.",
    "Der klassische Wert nach Eckel, wie in Visual-XSel, ist {share:%} bis {at} {@unit}.",
)
_ECKELS_PAGES = Text(
    "Its Weibull chart and why it differs are on sheet Report, its table on sheet T2.",
    "Das Weibull-Netz und der Grund für den Unterschied stehen auf Blatt Report, die Tabelle auf "
    "Blatt T2.",
)
_ECKEL_IN_DOUBT = Text(
    "Eckel's figure is no safer. It stands with its Weibull chart on sheet Report, its table on "
    "sheet T2.",
    "Eckels Wert ist nicht sicherer. Er steht mit dem Weibull-Netz auf Blatt Report, die Tabelle "
    "auf Blatt T2.",
)
_NO_ECKEL = Text(
    "Eckel's method gives no figure here. The reason is on sheet Report, its table on sheet T2.",
    "Eckels Methode ergibt hier keinen Wert. Der Grund steht auf Blatt Report, die Tabelle auf "
    "Blatt T2.",
)
_WARNINGS = Text(
    "Before passing this on, see sheet Report: it has {count} {count:warning|warnings}.",
    "Vor der Weitergabe bitte Blatt Report lesen: Es enthält {count} {count:Warnung|Warnungen}.",
)
_FURTHER = Text(
    "Production months and the season: sheet Findings. Claims per 1,000: sheet Rates.",
    "Produktionsmonate und Saison: Blatt Findings. Fälle je 1.000: Blatt Rates.",
)
