"""The four figures with which the first page leads."""

from dataclasses import dataclass

from weibull_core.field.result import Forecast
from weibull_core.studies.reserve.amounts import Range
from weibull_core.studies.reserve.result import Reserve
from weibull_core.text import Text, joined, neutral, three_digits
from xlwings_addin.pages.common import FAILED_BY
from xlwings_addin.pages.forecast import found, verdict
from xlwings_addin.pages.returns import relevant, with_currency

_MILLIONS = 1e7  # from here on, all the digits would not fit


@dataclass(frozen=True)
class Headline:
    label: Text
    figure: Text
    bounds: Text | None = None
    note: Text | None = None

    def line(self) -> Text:
        bounds = [neutral("({bounds})")(bounds=self.bounds)] if self.bounds else []
        said = joined(filter(None, [joined([self.figure, *bounds]), self.note]), ", ")
        return joined([self.label, said], ": ")


def share(result: Forecast) -> Headline:
    label, seen = FAILED_BY(at=result.at), _SO_FAR(share=verdict.failed_so_far(result))
    if result.doubts or not result.likelihood:
        return Headline(label, _UNRELIABLE, note=seen)
    answer = result.likelihood.answer(result.at)
    if verdict.dissenter(result.likelihood, result.at):  # no single figure stands for both causes
        span = _SPAN(**{key: float(f"{100 * own:.2g}") for key, own in answer.items()})
        return Headline(label, span, _MIDDLE(**answer), seen)
    return Headline(label, neutral("{probability:%}")(**answer), _SHARES(**answer), seen)


def claims(result: Forecast, reserve: Reserve | None) -> Headline:
    if reserve is None:
        return Headline(_CLAIMS, _UNRELIABLE, note=_why(result))
    figure, bounds = _range(reserve.next_12_months.claims)
    return Headline(_CLAIMS, figure, bounds, _ALL_CLAIMS)


def money(result: Forecast, reserve: Reserve | None, currency: str | None) -> Headline:
    if reserve is None:
        return Headline(_MONEY, _UNRELIABLE, note=_why(result))
    if reserve.total.cost is None:
        return Headline(_MONEY, _UNKNOWN, note=_NEEDS_PRICE)
    figure, bounds = _range(reserve.total.cost)
    notes = [_TO_END if reserve.to_warranty_end else _NEXT(months=len(reserve.months))]
    notes += [] if currency else [_NO_CURRENCY]
    return Headline(_MONEY, with_currency(figure, currency), bounds, joined(notes, "; "))


def trend(result: Forecast) -> Headline:
    findings = found.findings_of(result)
    if not findings.dated:
        return Headline(_TREND, _UNKNOWN, note=_NEEDS_DATES)
    if not findings.units_known:
        return Headline(_TREND, _UNKNOWN, note=_NEEDS_UNITS)
    if any(doubt.code in _BLUR_THE_TREND for doubt in result.doubts):
        return Headline(_TREND, _UNRELIABLE, note=_why(result))
    if findings.trend is None:
        return Headline(_TREND, _UNKNOWN, note=_TOO_SHORT)
    change, lower, upper = (findings.trend - 1).tolist()
    word = _WORSE if lower > 0 else _BETTER if upper < 0 else _UNCLEAR
    note = _AGAINST(word=word, made=findings.made, when=findings.latest_months)
    bounds = _BETWEEN(lower=_signed(lower), upper=_signed(upper))
    return Headline(_TREND, _signed(change), bounds, note)


def rounded(value: float) -> Text:
    value = three_digits(value)
    return _MILLION(n=value / 1e6) if value >= _MILLIONS else neutral("{n:,.0f}")(n=value)


def _range(own: Range) -> tuple[Text, Text]:
    return rounded(own.expected), _BETWEEN(lower=rounded(own.lower), upper=rounded(own.upper))


def _signed(change: float) -> Text:
    steps = round(100 * change)
    sign = "+" if steps > 0 else "\N{MINUS SIGN}" if steps else "±"
    return neutral(sign + "{n} %")(n=abs(steps))


def _why(result: Forecast) -> Text:
    code = (relevant(result.doubts) or result.doubts)[0].code
    return Text("because {why}", "weil {why}")(why=verdict.because(code))


_BLUR_THE_TREND = ("early_claims_missing", "campaign")
_BETWEEN = Text("{lower} to {upper}", "{lower} bis {upper}")
_SHARES = Text("{lower:%} to {upper:%}", "{lower:%} bis {upper:%}")
_SPAN = neutral("{lower:g} – {upper:g} %")
_MIDDLE = Text(
    "middle estimate {probability:%}",
    "mittlere Schätzung {probability:%}",
)
_MILLION = Text("{n} m", "{n} Mio.")
_UNRELIABLE, _UNKNOWN = Text("not reliable", "nicht belastbar"), Text("not known", "unbekannt")
_SO_FAR = Text("{share:%} of the units so far", "bisher {share:%} der Einheiten")
_CLAIMS = Text("Claims in the next 12 months", "Fälle in den nächsten 12 Monaten")
_ALL_CLAIMS = Text("repeat repairs included", "samt Wiederholreparaturen")
_MONEY = Text("Cost still to come", "Noch kommende Kosten")
_TO_END = Text("until the last warranty ends", "bis zum Ende der letzten Garantie")
_NEXT = Text("in the next {months} months only", "nur in den nächsten {months} Monaten")
_NO_CURRENCY = Text("currency not stated", "Währung nicht angegeben")
_NEEDS_PRICE = Text("needs {@cost_per_claim}", "braucht {@cost_per_claim}")
_TREND = Text("Trend of recent production", "Trend der jüngsten Produktion")
_NEEDS_DATES = Text("needs the claims' dates", "braucht die Datumsangaben der Fälle")
_NEEDS_UNITS = Text("needs the units by month", "braucht die Stückzahl je Monat")
_TOO_SHORT = Text("no earlier months to compare with", "keine früheren Monate zum Vergleich")
_WORSE, _BETTER = Text("worse", "schlechter"), Text("better", "besser")
_UNCLEAR = Text("no clear change", "keine klare Änderung")
_AGAINST = Text(
    "{word}: failures of units {made} {when}, against earlier ones",
    "{word}: Ausfälle der Einheiten, die {when} {made} wurden, gegenüber früheren",
)
