"""The forecast in words: the verdict that every page carries, and what stands behind it."""

from collections.abc import Mapping

from weibull_core.field.likelihood.diagnosis import kind_of
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.result import Forecast
from weibull_core.text import Text, joined, three_digits
from xlwings_addin.pages.common import BOUNDS, percent

_LIKELY, _FAR_OFF = 0.15, 2.5  # a model's weight, and the factor between its answer and the figure
_WORTH_SAYING = 0.05  # weight of calendar age


def _bounds(likelihood: Likelihood) -> Text:
    return BOUNDS(confidence=percent(likelihood.confidence))


def because(code: str) -> Text:
    return _BECAUSE[code]


def failed_so_far(result: Forecast) -> float:
    return float(result.study.selection.weights.sum()) / result.study.fleet.units


def in_brief(result: Forecast) -> Text:
    if result.doubts:
        return _BRIEF_NONE(at=result.at, why=because(result.doubts[0].code))
    likelihood = result.likelihood
    assert likelihood  # its refusal is one of the doubts
    return _BRIEF(at=result.at, bounds=_bounds(likelihood), **likelihood.answer(result.at))


def answer(result: Forecast) -> Text:
    units, share, likelihood = result.study.fleet.units, result.probability, result.likelihood
    count = min(three_digits(share * units), units)
    values: dict[str, object] = {"at": result.at, "count": round(count), "units": units}
    if result.doubts:  # bounds that assume all is well would lend it a false air of precision
        figures = [_LIKELIHOOD(share=share)] if likelihood else []
        figures += [_ECKEL(share=result.eckel_probability)] if result.classic else []
        why = because(result.doubts[0].code)
        return _UNRELIABLE(at=result.at, why=why, figures=figures, seen=failed_so_far(result))
    assert likelihood
    values |= {"bounds": _bounds(likelihood), **likelihood.answer(result.at)}
    if rival := dissenter(likelihood, result.at):
        sentences = [_DISSENT(kind=rival[0], share=rival[1], **values)]
    else:
        sentences = [_ANSWER(**values), _COUNT(**values)]
    if result.alternative:
        sentences.append(_BUT(share=result.alternative[1]))
    elif (limit := result.warranty_limit) and limit < result.at:
        sentences.append(_AT_LIMIT(at=limit, **likelihood.answer(limit)))
    elif result.data_end < result.at:
        sentences.append(_AT_END(at=result.data_end, **likelihood.answer(result.data_end)))
    return joined(sentences)


def dissenter(likelihood: Likelihood, at: float) -> tuple[Text, float] | None:
    """A likely model whose own answer is far off, which a single figure would paper over."""
    share = float(likelihood.probability(at)[0])
    for key, weight in likelihood.weights.items():
        own = float(likelihood.models[key].probability(at)[0]) if weight > _LIKELY else share
        if max(own, share) > _FAR_OFF * min(own, share):
            return kind_of(key, likelihood), own
    return None


def reading(result: Forecast) -> Text:
    """The kind of failure, and what to do for a better figure."""
    if result.doubts:
        return TO_DO(steps=_REMEDY[result.doubts[0].code])
    sentences = _kind(result)
    if sources := result.sources_of_doubt:
        source, share = next(iter(sources.items()))
        sentences.append(_NARROWING[source](share=share))
    return joined(sentences)


def _kind(result: Forecast) -> list[Text]:
    if result.weighed and result.weighed is not result.likelihood:
        return [result.reading.text, _WEIGHED(**result.weighed.answer(result.at))]
    return [result.reading.text]


def for_the_terminal(result: Forecast) -> Text:
    """The kind of failure, and Eckel's result without the reasons why it differs."""
    if (fit := result.classic) is None:
        return joined([*_kind(result), *[_BY_AGE] * (result.driver == "age")])
    line = _ITS_CURVE(formula=fit.curve.formula())
    return joined([*_kind(result), _eckels_figure(result), *late_start(result), line])


def _eckels_figure(result: Forecast) -> Text:
    corrected = result.mileage_source == "corrected"
    return (_CORRECTED if corrected else _CLASSIC)(eckel=result.eckel_probability)


def explanation(result: Forecast) -> Text:
    """Eckel's classic figure, and why the forecast differs."""
    likelihood = result.likelihood
    late = late_start(result)
    if likelihood is None:
        return joined([_TOO_LOW if result.mileage_source == "claims" else _NO_BOUNDS, *late])
    if not result.by_distance:
        return joined([_BY_AGE, _MEDIAN_UNIT])
    sentences = list(_about_eckel(result, likelihood)) if result.eckel else [_NO_ECKEL]
    if_age = likelihood.probability_if_age(result.at)
    if if_age is not None and likelihood.age_weight > _WORTH_SAYING and not result.doubts:
        sentences.append(_IF_AGE(share=if_age, weight=likelihood.age_weight))
    return joined(sentences)


def late_start(result: Forecast) -> list[Text]:
    """The recurrence takes every failure since the start of production to be in the export."""
    fleet = result.study.fleet
    late = fleet.claims_from and fleet.claims_from > fleet.produced_from
    return [_LATE_START(first=fleet.claims_from)] if late and result.classic else []


def _about_eckel(result: Forecast, likelihood: Likelihood) -> list[Text]:
    sentences = [_eckels_figure(result), *late_start(result)]
    if result.mileage_source == "claims" and result.mileage and (fleet := likelihood.mileage):
        claims, inferred = (three_digits(own.q632) for own in (result.mileage, fleet))
        sentences.append(_HEAVY_USERS(claims=claims, fleet=inferred))
    return [*sentences, _ONE_LINE if result.weighed is likelihood else _BY_POINTS]


_ANSWER = Text(
    "By {at} {@unit}, {probability:%} of the units are expected to have failed ({bounds}: "
    "{lower:%} to {upper:%}).",
    "Bis {at} {@unit} fallen voraussichtlich {probability:%} der Einheiten aus ({bounds}: "
    "{lower:%} bis {upper:%}).",
)
_COUNT = Text("That is about {count} of {units}.", "Das sind etwa {count} von {units}.")
_DISSENT = Text(
    "By {at} {@unit}, between {lower:%} and {upper:%} of the units are expected to have failed "
    "({bounds}). The middle estimate is {probability:%}, but if the cause is {kind}, it is "
    "{share:%}.",
    "Bis {at} {@unit} fallen voraussichtlich {lower:%} bis {upper:%} der Einheiten aus "
    "({bounds}). Die mittlere Schätzung ist {probability:%}; für die Ausfallart „{kind}“ sind es "
    "aber {share:%}.",
)
_AT_LIMIT = Text(
    "By the warranty limit of {at} {@unit} it is {probability:%} ({lower:%} to {upper:%}).",
    "Bis zur Garantiegrenze ({at} {@unit}) sind es {probability:%} ({lower:%} bis {upper:%}).",
)
_AT_END = Text(
    "By {at} {@unit}, which needs no extrapolation, it is {probability:%} ({lower:%} to "
    "{upper:%}).",
    "Bis {at} {@unit}, also ohne Hochrechnung, sind es {probability:%} ({lower:%} bis {upper:%}).",
)
_BUT = Text(
    "That is for the model you named; weighing all models gives {share:%}.",
    "Das gilt für das gewählte Modell; das Abwägen aller Modelle ergibt {share:%}.",
)
_BRIEF = Text(
    "The forecast: {probability:%} failed by {at} {@unit} ({bounds}: {lower:%} to {upper:%}).",
    "Die Prognose: {probability:%} Ausfälle bis {at} {@unit} ({bounds}: {lower:%} bis {upper:%}).",
)
_BRIEF_NONE = Text(
    "The forecast: no reliable figure for {at} {@unit}, because {why}. See sheet Report.",
    "Die Prognose: kein belastbarer Wert für {at} {@unit}, weil {why}. Siehe Blatt Report.",
)
_UNRELIABLE = Text(
    "These claims give no reliable figure for {at} {@unit}, because {why}. So far, {seen:%} of "
    "the units have failed. Not to be passed on: {figures}.",
    "Diese Fälle ergeben für {at} {@unit} keinen belastbaren Wert, weil {why}. Bisher sind "
    "{seen:%} der Einheiten ausgefallen. Nicht zur Weitergabe: {figures}.",
)
_BECAUSE = {
    "out_of_reach": Text(
        "that is far beyond what the claims cover",
        "das weit jenseits der Fälle liegt",
    ),
    "late_data_cut": Text("recent claims seem to be missing", "jüngste Fälle zu fehlen scheinen"),
    "early_claims_missing": Text(
        "the export seems to lack the early claims",
        "dem Export die frühen Fälle zu fehlen scheinen",
    ),
    "campaign": Text(
        "a burst of claims may be a campaign or a new problem",
        "eine Häufung von Fällen eine Aktion oder ein neues Problem sein kann",
    ),
    "likelihood_failed": Text(
        "no life model could be fitted",
        "sich kein Lebensdauermodell anpassen ließ",
    ),
    "poor_fit": Text("the model fits the claims badly", "das Modell schlecht zu den Fällen passt"),
}
_REMEDY = {
    "out_of_reach": Text(
        "check the claims' unit, and {@at}",
        "die Einheit der Fälle und {@at} prüfen",
    ),
    "late_data_cut": Text(
        "check that {@data_cut} is the day of the export",
        "prüfen, ob {@data_cut} der Tag des Exports ist",
    ),
    "early_claims_missing": Text(
        "enter the export's first day in {@claims_from}",
        "den ersten Tag des Exports in {@claims_from} eingeben",
    ),
    "campaign": Text(
        "find out why the claims rose, and mark or remove the rows of a campaign",
        "den Grund der Häufung klären und Zeilen einer Aktion kennzeichnen oder entfernen",
    ),
    "likelihood_failed": Text("read the first warning", "die erste Warnung lesen"),
    "poor_fit": Text(
        "check the fleet's figures, and take one part, market and production period at a time",
        "die Angaben zur Flotte prüfen und je ein Bauteil, einen Markt und einen "
        "Produktionszeitraum auswerten",
    ),
}
TO_DO = Text("To do: {steps}.", "Zu tun: {steps}.")
_LIKELIHOOD = Text("likelihood forecast {share:%}", "Likelihood-Prognose {share:%}")
_ECKEL = Text("Eckel's method {share:%}", "Eckels Methode {share:%}")
_WEIGHED = Text(
    "With all models weighed (auto), the figure is {probability:%} ({lower:%} to {upper:%}).",
    "Mit allen Modellen abgewogen (auto) sind es {probability:%} ({lower:%} bis {upper:%}).",
)
_NARROWING: Mapping[str, Text] = {
    "model": Text(
        "What would narrow the bounds most is knowing the kind of failure ({share:.0%} of the "
        "uncertainty): examine failed parts and name the model in {@model}, or add older units' "
        "claims.",
        "Am meisten würde die Kenntnis der Ausfallart die Grenzen verengen ({share:.0%} der "
        "Unsicherheit): Schadteile befunden und das Modell in {@model} wählen, oder Fälle älterer "
        "Einheiten ergänzen.",
    ),
    "odometers": Text(
        "What would narrow the bounds most is the fleet's own mileage ({share:.0%} of the "
        "uncertainty): give readings of unfailed vehicles in {@odometers}, or the three points in "
        "{@mileage}.",
        "Am meisten würde die Laufleistung der Flotte die Grenzen verengen ({share:.0%} der "
        "Unsicherheit): Ablesungen intakter Fahrzeuge in {@odometers} oder die drei Punkte in "
        "{@mileage} angeben.",
    ),
    "driver": Text(
        "What would narrow the bounds most is knowing whether distance or age wears the part "
        "({share:.0%} of the uncertainty): say so in {@driver}.",
        "Am meisten würde es die Grenzen verengen, zu wissen, ob Laufleistung oder Alter das Teil "
        "schädigt ({share:.0%} der Unsicherheit): bitte in {@driver} angeben.",
    ),
    "claims": Text(
        "What would narrow the bounds most is more claims, from older units above all "
        "({share:.0%} of the uncertainty): run the forecast again in a few months.",
        "Am meisten würden weitere Fälle die Grenzen verengen, vor allem älterer Einheiten "
        "({share:.0%} der Unsicherheit): die Prognose in einigen Monaten wiederholen.",
    ),
}
_TOO_LOW = Text(
    "The likelihood forecast failed (see the warnings). Eckel's figure takes the mileage from the "
    "claims and is probably too low.",
    "Die Likelihood-Prognose ist gescheitert (siehe Warnungen). Eckels Wert nimmt die Laufleistung "
    "aus den Fällen und ist vermutlich zu niedrig.",
)
_NO_BOUNDS = Text(
    "The likelihood forecast failed (see the warnings), so Eckel's figure has no bounds.",
    "Die Likelihood-Prognose ist gescheitert (siehe Warnungen); Eckels Wert hat keine Grenzen.",
)
_NO_ECKEL = Text(
    "Eckel's method gives no curve here (see the warnings).",
    "Eckels Methode ergibt hier keine Kurve (siehe Warnungen).",
)
_BY_AGE = Text(
    "The failures follow calendar age, wholly or in part, and the forecast gives the share that "
    "fails before it has driven that far. Eckel's method assumes failure by distance, so its "
    "figures are withheld.",
    "Die Ausfälle folgen ganz oder teilweise dem Kalenderalter; die Prognose nennt den Anteil, "
    "der vor dieser Laufleistung ausfällt. Eckels Methode setzt Ausfall nach Laufleistung voraus; "
    "ihre Werte entfallen.",
)
_MEDIAN_UNIT = Text(
    "The characteristic life T is that of a unit with the claims' median mileage.",
    "Die charakteristische Lebensdauer T gilt für die mediane Laufleistung der Fälle.",
)
_CLASSIC = Text(
    "The classic figure, by Eckel's method, is {eckel:%}.",
    "Der klassische Wert nach Eckel ist {eckel:%}.",
)
_CORRECTED = Text(
    "Eckel's method, given the forecast's mileage, yields {eckel:%}.",
    "Eckels Methode ergibt mit der Laufleistung der Prognose {eckel:%}.",
)
_ITS_CURVE = Text("Its curve is {formula}.", "Seine Kurve ist {formula}.")
_LATE_START = Text(
    "It does not allow for the export's late start: the repairs before {first} are missing in it.",
    "Er berücksichtigt den späten Beginn des Exports nicht: Ihm fehlen die Reparaturen vor dem "
    "{first}.",
)
_HEAVY_USERS = Text(
    "It assumes that the fleet drives as much as the failed units did ({claims} {@unit} a month, "
    "the 63.2 % point). But heavy users fail first: the fleet is estimated to drive {fleet}, and "
    "the red points are corrected for that.",
    "Er nimmt an, die Flotte fahre so viel wie die ausgefallenen Einheiten ({claims} {@unit} pro "
    "Monat, 63,2-%-Punkt). Vielfahrer fallen aber zuerst aus: Für die Flotte ergeben sich "
    "{fleet}, und darauf sind die roten Punkte korrigiert.",
)
_ONE_LINE = Text(
    "Eckel's curve is one straight line, which the earliest points dominate; the forecast weighs "
    "six life models (sheet Models).",
    "Eckels Kurve ist eine Gerade, die vor allem den frühesten Punkten folgt; die Prognose wägt "
    "sechs Lebensdauermodelle ab (Blatt Models).",
)
_BY_POINTS = Text(
    "Eckel's curve is fitted to the plotted points, while the forecast weighs each claim by what "
    "it tells.",
    "Eckels Kurve folgt den gezeichneten Punkten; die Prognose gewichtet jeden Fall nach seiner "
    "Aussagekraft.",
)
_IF_AGE = Text(
    "With a chance of {weight:.0%} the part fails by age, not by distance, which would give "
    "{share:%}; if you know, say so in {@driver}.",
    "Mit {weight:.0%} Wahrscheinlichkeit fällt das Teil nach Alter statt nach Laufleistung aus, "
    "was {share:%} ergäbe; falls bekannt, bitte in {@driver} angeben.",
)
