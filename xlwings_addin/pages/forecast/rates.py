"""The page of claims per 1,000, ppm and cost per vehicle, by production month."""

from weibull_core.field.result import Forecast
from weibull_core.studies.claim_rates.result import ClaimRates, Rate
from weibull_core.text import Text, joined, neutral, three_digits
from xlwings_addin.layout.axes import linear_axis, month_axis, month_label
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    DARK,
    GREEN,
    RED,
    Block,
    Chart,
    Columns,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    BOUNDS,
    FROM,
    LOWER,
    TO,
    heading,
    months_text,
    percent,
    titled,
    warnings_text,
)
from xlwings_addin.pages.findings import MONTH_OF
from xlwings_addin.pages.forecast import found, verdict
from xlwings_addin.pages.returns import currency_of, relevant, with_currency
from xlwings_addin.yellow_cells.inputs import Inputs

_FIELDS = fields(
    *("month", "count", "share"), *["tenths"] * 4, *["count"] * 2, *["hundredths"] * 2, "share"
)
_WARNINGS = Paragraph("rates_warnings", 27, "small", height=5)
_TABLE = Block("rates_table", 32, _FIELDS, shared=True)
_SERIES = (
    Series("target", GREEN, "line"),
    Series("observed", DARK, "points", source=Columns(_TABLE, 0, 3)),
    Series("projected", RED, "linked", source=Columns(_TABLE, 0, 4)),
    Series("lower", RED, "dashed", legend=False, source=Columns(_TABLE, 0, 5)),
    Series("upper", RED, "dashed", source=Columns(_TABLE, 0, 6)),
)
RATES_PAGE = Page(
    "Rates",
    (
        *heading("rates", answer_rows=5),
        Chart("rates_chart", 9, 18, _SERIES, x="month", y="linear"),
        _WARNINGS,
        _TABLE,
    ),
)
_MOST_NAMED = 4  # months in a sentence
_NEARLY_ALL = 0.9


def rates_content(rates: ClaimRates | None, result: Forecast, inputs: Inputs) -> Content:
    content: Content = {"rates_title": titled(_TITLE, inputs), "rates_subtitle": _ABOUT}
    if rates is None:
        return content | {"rates_answer": result.warnings[0].text}
    rows = [_row(rate, rates.units_known) for rate in rates.months]
    return content | {
        "rates_answer": rates_sentences(rates, result, inputs),
        "rates_chart": _plot(rates, MONTH_OF[found.findings_of(result).made]),
        _WARNINGS.name: warnings_text(rates.warnings, inputs.words, _WARNINGS),
        _TABLE.name: [_header(rates, currency_of(inputs, rates.currency)), *rows],
    }


def rates_sentences(rates: ClaimRates, result: Forecast, inputs: Inputs) -> Text:
    if doubts := relevant(result.doubts):
        return _UNRELIABLE(why=verdict.because(doubts[0].code))
    fleet, level = rates.fleet, BOUNDS(confidence=percent(rates.confidence))
    age, ppm = months_text(rates.months_in_service), three_digits(fleet.ppm.expected)
    said = [_FLEET(age=age, bounds=level, ppm=ppm, **vars(fleet.per_1000))]
    if cost := fleet.cost_per_vehicle:
        amount = neutral("{n:,.2f}")(n=cost.expected)
        amount = with_currency(amount, currency_of(inputs, rates.currency))
        said.append(_COST(amount=amount, **vars(cost)))
    if rates.target is not None:
        said.append(_against(fleet, rates.target)(target=rates.target))
    narrow = [_NARROW(share=fleet.complete)] if fleet.complete > _NEARLY_ALL else []
    return joined([*said, *_about_months(rates), *narrow])


def _against(rate: Rate, target: float) -> Text:
    if rate.per_1000.lower > target:
        return _MISSED
    return _MET if rate.per_1000.upper <= target else _OPEN(chance=rate.chance_above_target)


def _about_months(rates: ClaimRates) -> list[Text]:
    if not rates.units_known:  # a warning says so
        return []
    above = [month_label(rate.month) for rate in rates.above_target if rate.month]
    if len(above) > _MOST_NAMED:
        return [_MANY_ABOVE(count=len(above), of=len(rates.months), last=above[-1])]
    return [_ABOVE(months=above)] if above else []


def _header(rates: ClaimRates, currency: str | None) -> list[object]:
    costs = [with_currency(label, currency, ", ") for label in (_COST_SO_FAR, _COST_PROJECTED)]
    return [
        *(Text("Month", "Monat"), Text("Units", "Stückzahl"), Text("Complete", "Vollständig")),
        *(Text("Per 1,000 so far", "Je 1.000 bisher"), _PROJECTED, FROM, TO),
        *(Text("ppm so far", "ppm bisher"), Text("ppm, projected", "ppm erwartet")),
        *(costs if rates.fleet.cost_per_vehicle else [None, None]),
        _CHANCE if rates.target is not None and rates.units_known else None,
    ]


def _row(rate: Rate, units_known: bool) -> list[object]:
    cost = rate.cost_per_vehicle
    return [
        *(rate.month, rate.units, rate.complete, *vars(rate.per_1000).values()),
        *(rate.ppm.observed, rate.ppm.expected),
        *((cost.observed, cost.expected) if cost else (None, None)),
        rate.chance_above_target if units_known else None,
    ]


def _plot(rates: ClaimRates, across: Text) -> Plot:
    months = [rate.month for rate in rates.months if rate.month]
    names = {
        "observed": Text("Observed so far", "Bisher beobachtet"),
        "projected": Text("Projected", "Erwartet"),
        "lower": LOWER,
        "upper": BOUNDS(confidence=percent(rates.confidence)),
    }
    traces = {key: Trace((), (), name) for key, name in names.items()}
    if rates.target is not None:
        ends = [-0.4, len(months) - 0.6]
        traces["target"] = Trace(ends, [rates.target] * 2, Text("Target", "Ziel"))
    top = max(rates.target or 0, *(rate.per_1000.upper for rate in rates.months))
    return Plot(
        _CHART(age=months_text(rates.months_in_service)),
        month_axis(across, months),
        linear_axis(Text("Claims per 1,000", "Fälle je 1.000"), [0, top]),
        traces,
    )


_TITLE = Text("Claims per 1,000", "Fälle je 1.000")
_CHART = Text("Claims per 1,000 at {age} in service", "Fälle je 1.000 für {age} im Betrieb")
_ABOUT = Text(
    "All claims per unit built, repeat repairs included. A month's projection is its own claims so "
    "far, plus those that are still due by that age. “Complete” is the share that should be in by "
    "now. The age is set in {@rates_months}.",
    "Alle Fälle je gebauter Einheit, samt Wiederholreparaturen. Erwartet sind die bisherigen Fälle "
    "des Monats und die bis zu diesem Alter noch ausstehenden. „Vollständig“ ist der Anteil, der "
    "schon vorliegen sollte. Das Alter steht in {@rates_months}.",
)
_PROJECTED = Text("Per 1,000 projected", "Je 1.000 erwartet")
_COST_SO_FAR = Text("Cost/unit so far", "Kosten/Fzg. bisher")
_COST_PROJECTED = Text("Cost/unit projected", "Kosten/Fzg. erwartet")
_CHANCE = Text("Risk over target", "Risiko über Ziel")
_FLEET = Text(
    "At {age} in service, the fleet has {expected} claims per 1,000 ({bounds}: {lower} to "
    "{upper}), or {ppm} ppm.",
    "Für {age} im Betrieb hat die Flotte {expected} Fälle je 1.000 ({bounds}: {lower} bis "
    "{upper}) oder {ppm} ppm.",
)
_COST = Text(
    "They cost {amount} a vehicle ({lower:,.2f} to {upper:,.2f}).",
    "Sie kosten {amount} je Fahrzeug ({lower:,.2f} bis {upper:,.2f}).",
)
_MISSED = Text("That misses the target of {target}.", "Das Ziel von {target} wird verfehlt.")
_MET = Text("That meets the target of {target}.", "Das Ziel von {target} wird eingehalten.")
_OPEN = Text(
    "The target of {target} is missed with a chance of {chance:.0%}.",
    "Das Ziel von {target} wird mit {chance:.0%} Wahrscheinlichkeit verfehlt.",
)
_ABOVE = Text("Clearly above it: {months}.", "Deutlich darüber: {months}.")
_MANY_ABOVE = Text(
    "{count} of {of} months are clearly above it, the last being {last}.",
    "{count} von {of} Monaten liegen deutlich darüber, zuletzt {last}.",
)
_NARROW = Text(
    "The bounds are narrow because {share:%} of these claims are already in.",
    "Die Grenzen sind eng, weil {share:%} dieser Fälle schon vorliegen.",
)
_UNRELIABLE = Text(
    "These claims give no reliable figure per 1,000, because {why}.",
    "Diese Fälle ergeben keinen belastbaren Wert je 1.000, weil {why}.",
)
