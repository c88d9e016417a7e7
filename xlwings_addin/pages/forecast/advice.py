"""The first page's three sentences: what was found, what to do, and how far to trust it."""

from weibull_core.field.result import Forecast
from weibull_core.studies.claim_rates.result import ClaimRates
from weibull_core.studies.reserve.amounts import Amount
from weibull_core.studies.reserve.result import Reserve
from weibull_core.text import Text, joined, neutral
from xlwings_addin.pages.common import months_text
from xlwings_addin.pages.forecast import found, verdict
from xlwings_addin.pages.forecast.headlines import rounded
from xlwings_addin.pages.returns import with_currency

LONGEST_NAME = 40  # of a part
_LEADS = 1.25  # times the next part's amount


def sentences(
    result: Forecast, rates: ClaimRates | None, reserve: Reserve | None, currency: str | None
) -> list[Text]:
    if result.doubts:
        why = verdict.because(result.doubts[0].code)
        return [_DO_NOT(at=result.at, why=why), verdict.reading(result)]
    steps = _steps(reserve, currency) if reserve else []
    if rates and rates.target is not None and rates.fleet.per_1000.expected > rates.target:
        age, figure = months_text(rates.months_in_service), rates.fleet.per_1000.expected
        steps.append(_MISSED(age=age, figure=figure, target=rates.target))
    to_do = [verdict.TO_DO(steps=joined(steps, "; "))] if steps else []
    season = None if result.findings.standout else result.findings.about_season
    said = [season or found.quality(result), *to_do]
    assert result.likelihood  # its refusal is one of the doubts
    if not result.alternative and (rival := verdict.dissenter(result.likelihood, result.at)):
        return [_RIVAL(kind=rival[0], share=rival[1], at=result.at), *said]
    return [*said, _trust(result)]


def size_of(amount: Amount) -> float:
    return (amount.cost or amount.claims).expected


def _steps(reserve: Reserve, currency: str | None) -> list[Text]:
    steps = []
    if reserve.sufficient and reserve.to_warranty_end:
        amount = with_currency(rounded(reserve.sufficient), currency)
        steps.append(_SET_ASIDE(amount=amount, chance=reserve.probability))
    elif reserve.sufficient:
        steps.append(_NEEDS_WARRANTY)
    if len(reserve.parts) > 1 and (first := reserve.parts[0]).name:
        size, second = size_of(first.total), size_of(reserve.parts[1].total)
        if size > _LEADS * second:
            step = _START_WITH_COST if reserve.total.cost else _START_WITH_CLAIMS
            steps.append(step(part=first.name[:LONGEST_NAME], share=size / size_of(reserve.total)))
    return steps


def _trust(result: Forecast) -> Text:
    values = {"at": result.at, "reach": result.data_end}
    if result.alternative:
        return _NAMED(share=result.alternative[1], **values)
    return (_BEYOND if result.at > result.data_end else _WITHIN)(**values)


def listed(said: list[Text]) -> Text:
    return joined([neutral("• {said}")(said=own) for own in said], "\n")


_DO_NOT = Text(
    "There is no reliable figure for {at} {@unit}, because {why}.",
    "Für {at} {@unit} gibt es keinen belastbaren Wert, weil {why}.",
)
_SET_ASIDE = Text(
    "set aside {amount}, which is enough with a probability of {chance:.0%}",
    "{amount} zurückstellen, was mit {chance:.0%} Wahrscheinlichkeit reicht",
)
_NEEDS_WARRANTY = Text(
    "enter {@warranty_months} to see the whole cost",
    "{@warranty_months} eingeben, um die ganzen Kosten zu sehen",
)
_START_WITH_COST = Text(
    "start with {part}, which makes {share:.0%} of the cost to come",
    "bei {part} ansetzen, worauf {share:.0%} der kommenden Kosten entfallen",
)
_START_WITH_CLAIMS = Text(
    "start with {part}, which makes {share:.0%} of the claims to come",
    "bei {part} ansetzen, worauf {share:.0%} der kommenden Fälle entfallen",
)
_MISSED = Text(
    "bring the {figure} claims per 1,000 at {age} down to the target of {target}",
    "die {figure} Fälle je 1.000 für {age} auf das Ziel von {target} senken",
)
_NAMED = Text(
    "The figures hold only for the model that was named: weighing all models gives {share:%} by "
    "{at} {@unit}.",
    "Die Werte gelten nur für das gewählte Modell: Das Abwägen aller Modelle ergibt {share:%} bis "
    "{at} {@unit}.",
)
_RIVAL = Text(
    "The share by {at} {@unit} depends on the kind of failure, which the claims leave open (if it "
    "is {kind}: {share:%}), so pass on the range and examine the failed parts and what their "
    "vehicles have in common.",
    "Der Anteil bis {at} {@unit} hängt von der Ausfallart ab, die die Fälle offenlassen (für "
    "„{kind}“: {share:%}); bitte die Spanne weitergeben, Schadteile befunden und klären, was "
    "deren Fahrzeuge gemeinsam haben.",
)
_BEYOND = Text(
    "The claims support the forecast up to about {reach} {@unit}; the share by {at} {@unit} is "
    "extrapolated and holds only if no new cause of failure sets in.",
    "Die Fälle stützen die Prognose bis etwa {reach} {@unit}; der Anteil bis {at} {@unit} ist "
    "hochgerechnet und gilt nur, wenn keine neue Ausfallursache einsetzt.",
)
_WITHIN = Text(
    "The claims support the forecast up to about {reach} {@unit}, so the share by {at} {@unit} "
    "needs no extrapolation.",
    "Die Fälle stützen die Prognose bis etwa {reach} {@unit}; der Anteil bis {at} {@unit} ist "
    "also nicht hochgerechnet.",
)
