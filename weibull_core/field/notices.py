"""Reasons to doubt a forecast, the gravest first."""

from collections.abc import Iterator, Sequence

import numpy as np

from weibull_core.field import priors
from weibull_core.field.eckel.candidates import FEWEST_REACHED, Prognosis
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.rates import NEEDED
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.timing.waiting import in_batches
from weibull_core.life.fitting import Fit
from weibull_core.life.models import MODELS
from weibull_core.text import Notice, Text, joined

# Times the distance where the data end. At the second, the unit is probably a mistake.
_FAR_BEYOND, _TOO_FAR = 2, 30
_OTHER_DELAY = 1.0  # months between the entered delay and the claims'
_MANY_TRIMMED, _MANY_BEYOND = 0.02, 0.05  # shares of the claims
_FEW_BEYOND = 5  # claims
_READS_LOW = 0.1  # share failed


def out_of_reach(at: float, end: float) -> Iterator[Notice]:
    if at > _TOO_FAR * end:
        yield Notice("out_of_reach", _OUT_OF_REACH(at=at, reach=end))


def doubts(
    study: Study, likelihood: Likelihood | None, refusal: Text | None, misfits: Sequence[Text]
) -> Iterator[Notice]:
    """Each of these holds for the figure at any distance, and for the returns."""
    yield from study.questions()
    if likelihood is None:
        yield Notice("likelihood_failed", _FAILED(why=refusal))
        return
    burst, findings = study.effects.burst, study.findings()
    grave = {
        "campaign": burst and not burst.ended,
        "late_data_cut": findings.lag_days[0] > priors.LONGEST_LAG,
    }
    for notice in findings.notices():
        if likelihood.model != AUTO:  # a named model takes the calendar to be flat
            yield Notice(notice.code, joined([notice.text, _WEIGH]))
        elif grave.get(notice.code):
            yield notice
    if misfits:
        remedy = _NARROWER if likelihood.model == AUTO else _WEIGH
        yield Notice("poor_fit", joined([_POOR_FIT(views=list(misfits)), remedy]))


def eckel_failure(refusal: Text | None) -> Iterator[Notice]:
    if refusal:
        yield Notice("eckel_failed", _ECKEL_FAILED(why=refusal))


def likelihood_warnings(likelihood: Likelihood | None, study: Study) -> Iterator[Notice]:
    if likelihood is None:
        return
    if likelihood.age_power and len(likelihood.driver_weights) > 1:
        check = [_CHECK_MILEAGE] if likelihood.data.entered else []
        yield Notice("failure_by_age", joined([_BY_AGE, *check]))
    named, observed = likelihood.model != AUTO, likelihood.data.observed
    if named and study.findings().standout:
        yield Notice("production_trend", joined([_UNEVEN, _WEIGH]))
    if share := likelihood.early_excess:
        count = round(observed.set_aside * study.fleet.units / observed.units)
        text = _HANDOVER if named else _FIRST_WEEKS
        yield Notice("handover_repairs", text(count=count, share=share))
    if likelihood.may_thin:
        yield Notice("reports_thin_out", _THINNING(months=priors.THINNING_FROM))
    if late := likelihood.service.inspections:
        ages = late.ages[: len(late.left_out)].tolist()
        yield Notice("found_late", _FOUND_LATE(ages=ages, share=float(np.median(late.shares))))
    shown, entered = likelihood.service.delay.in_claims, study.fleet.delay_months or 0
    if study.delay_source == "entered" and shown and abs(shown - entered) > _OTHER_DELAY:
        yield Notice("other_delay", _DELAY_DIFFERS(shown=shown, entered=entered))


def other_model(key: str, probability: float) -> Notice:
    return Notice("other_model", _OTHER_MODEL(model=MODELS[key].label, share=probability))


def data_warnings(study: Study, at: float, end: float) -> Iterator[Notice]:
    if _FAR_BEYOND * end < at <= _TOO_FAR * end:
        yield Notice("far_extrapolation", _FAR(at=at, reach=end, times=at / end))
    yield from study.notices()
    if in_batches(study.selection):
        yield Notice("batch_reports", _BATCHES)
    if (trimmed := int(study.rates.trimmed.sum())) > _MANY_TRIMMED * study.rates.dated:
        yield Notice("many_rates_trimmed", _TRIMMED(count=trimmed))


def mileage_unused(study: Study, entered: ThreePointMileage | None) -> Iterator[Notice]:
    if study.in_months and (entered or study.fleet.warranty_km):
        yield Notice("mileage_not_used", _NOT_USED)


def mileage_source(study: Study, source: str, eckel_shown: bool) -> Iterator[Notice]:
    if source == "claims":
        too_low = [_ECKEL_TOO_LOW] if eckel_shown else []
        yield Notice("mileage_from_claims", joined([_FROM_CLAIMS, *too_low, _ENTER_MILEAGE]))
    if source == "corrected":
        too_few = eckel_shown and study.rates.dated < NEEDED
        few = [_FEW_FOR_ECKEL(needed=NEEDED)] if too_few else []
        yield Notice("mileage_from_claims", joined([*few, _CORRECTED, _ENTER_MILEAGE]))


def eckel_warnings(points: Prognosis, eckel: Fit | None) -> Iterator[Notice]:
    lost = round(points.failures[points.reached < FEWEST_REACHED].sum())
    if lost > max(_FEW_BEYOND, _MANY_BEYOND * points.failures.sum()):
        yield Notice("claims_beyond_mileage", _BEYOND(count=lost))
    if eckel is None:
        return
    if (highest := float(eckel.sample.points.share[-1])) > _READS_LOW:
        yield Notice("high_failure_share", _HIGH(share=highest))
    for notice in eckel.warnings:
        yield Notice(notice.code, joined(["Eckel:", notice.text]))


_ECKEL_FAILED = Text(
    "Eckel's curve could not be fitted; the forecast does not depend on it. {why}",
    "Eckels Kurve ließ sich nicht anpassen; die Prognose hängt nicht davon ab. {why}",
)
_FAILED = Text(
    "Only Eckel's method gives a figure, so there are no bounds and no coming claims. {why}",
    "Nur Eckels Methode ergibt einen Wert; es gibt also keine Grenzen und keine kommenden Fälle. "
    "{why}",
)
_BY_AGE = Text(
    "The claims contradict failure by distance alone: calendar age matters. The forecast allows "
    "for this; Eckel's method cannot.",
    "Die Fälle widersprechen einem Ausfall allein nach Laufleistung: Das Kalenderalter spielt mit. "
    "Die Prognose berücksichtigt das, Eckels Methode kann es nicht.",
)
_UNEVEN = Text(
    "At equal age, some production months have far more claims than others. A named model takes "
    "them all to be alike, and reads the difference as the shape of its curve.",
    "Bei gleichem Alter haben manche Produktionsmonate weit mehr Fälle als andere. Ein "
    "vorgegebenes Modell hält alle für gleich und liest den Unterschied als Form seiner Kurve.",
)
_HANDOVER = Text(
    "{count} repairs in the first days of use are more than the curve explains. The named model "
    "leaves them out; they add {share:%} of the units.",
    "{count} Reparaturen in den ersten Nutzungstagen sind mehr, als die Kurve erklärt. Das "
    "vorgegebene Modell lässt sie aus; sie betreffen zusätzlich {share:%} der Einheiten.",
)
_FIRST_WEEKS = Text(
    "{count} repairs in the first weeks of use are more than the curve explains. The excess, "
    "{share:%} of the units, is in the figure but does not shape the curve.",
    "{count} Reparaturen in den ersten Nutzungswochen sind mehr, als die Kurve erklärt. Der "
    "Überschuss, {share:%} der Einheiten, zählt zum Ergebnis, formt aber nicht die Kurve.",
)
_THINNING = Text(
    "No warranty period is given, so the forecast assumes that ever fewer failures are reported "
    "once a vehicle is {months} months old, unless the claims contradict that. If all are "
    "reported up to some age, enter it in {@warranty_months}.",
    "Ohne Garantiezeit nimmt die Prognose an, dass Ausfälle ab einem Alter von {months} Monaten "
    "immer seltener gemeldet werden, sofern die Fälle dem nicht widersprechen. Werden alle bis zu "
    "einem Alter gemeldet, bitte dieses in {@warranty_months} eingeben.",
)
_FOUND_LATE = Text(
    "Claims heap up at {ages} months: about {share:.0%} of the failures seem to be found only at a "
    "service or just before the warranty ends. The forecast allows for that.",
    "Die Fälle häufen sich bei {ages} Monaten: Etwa {share:.0%} der Ausfälle werden offenbar erst "
    "bei der Wartung oder kurz vor Garantieende entdeckt. Die Prognose berücksichtigt das.",
)
_CHECK_MILEAGE = Text(
    "Mileage points entered too high would look the same: check {@mileage}.",
    "Zu hoch eingegebene Laufleistung sähe ebenso aus: Bitte {@mileage} prüfen.",
)
_POOR_FIT = Text(
    "The model fits badly: the claims are not spread over {views} as it expects. The true value "
    "may lie well outside the bounds.",
    "Das Modell passt schlecht: Die Fälle verteilen sich nicht wie erwartet über {views}. Der "
    "wahre Wert kann weit außerhalb der Grenzen liegen.",
)
_NARROWER = Text(
    "Narrow the claims to one part, market and production period, and check the fleet's figures.",
    "Bitte die Fälle auf ein Bauteil, einen Markt und einen Produktionszeitraum einengen und die "
    "Angaben zur Flotte prüfen.",
)
_WEIGH = Text(
    "Set {@model} to auto, or narrow the selection.",
    "Bitte {@model} auf auto stellen oder die Auswahl einengen.",
)
_OTHER_MODEL = Text(
    "Weighing all models gives {share:%}, outside these bounds; the likeliest is “{model}”. To use "
    "that figure, set {@model} to auto.",
    "Das Abwägen aller Modelle ergibt {share:%}, außerhalb dieser Grenzen; am besten passt "
    "„{model}“. Zum Umstellen bitte {@model} auf auto stellen.",
)
_DELAY_DIFFERS = Text(
    "The claims waited {shown:.1f} months from build to use on average, but {@delay_months} says "
    "{entered:.1f}. Leave it empty to use theirs.",
    "Bei den Fällen lagen im Mittel {shown:.1f} Monate zwischen Bau und Nutzung, {@delay_months} "
    "nennt aber {entered:.1f}. Ohne diese Angabe gilt der Wert der Fälle.",
)
_FAR = Text(
    "The claims support the forecast up to about {reach} {@unit}. {at} {@unit} is {times:.1f} "
    "times as far: if a new cause of failure sets in on the way, the true share can lie above the "
    "bounds.",
    "Die Fälle stützen die Prognose bis etwa {reach} {@unit}. {at} {@unit} sind das "
    "{times:.1f}-Fache: Setzt bis dahin eine neue Ausfallursache ein, kann der wahre Anteil über "
    "den Grenzen liegen.",
)
_OUT_OF_REACH = Text(
    "The claims support a forecast up to about {reach} {@unit} and say nothing about {at} "
    "{@unit}. Check their unit, and {@at}.",
    "Die Fälle stützen eine Prognose bis etwa {reach} {@unit} und sagen nichts über {at} {@unit}. "
    "Bitte ihre Einheit und {@at} prüfen.",
)
_NOT_USED = Text(
    "The claims have no mileage, so {@mileage} and {@warranty_km} play no part.",
    "Die Fälle haben keine Laufleistung; {@mileage} und {@warranty_km} bleiben daher unbeachtet.",
)
_FEW_FOR_ECKEL = Text(
    "Eckel's own estimate of the mileage needs {needed} dated claims, so its curve uses the "
    "forecast's.",
    "Eckels eigene Schätzung der Laufleistung braucht {needed} datierte Fälle; die Kurve nutzt "
    "daher die der Prognose.",
)
_BATCHES = Text(
    "The report dates fall on a few booking days, so no reporting delay is taken from them.",
    "Die Meldedaten fallen auf wenige Buchungstage; ein Meldeverzug wird daraus nicht abgeleitet.",
)
_FROM_CLAIMS = Text(
    "The mileage comes from the claims, which over-represent heavy users.",
    "Die Laufleistung stammt aus den Fällen, in denen Vielfahrer überwiegen.",
)
_ECKEL_TOO_LOW = Text(
    "That makes Eckel's figure too low, for wear often by half or more.",
    "Eckels Wert wird dadurch zu niedrig, bei Verschleiß oft um mehr als die Hälfte.",
)
_CORRECTED = Text(
    "The mileage is inferred from the claims, assuming the life model.",
    "Die Laufleistung ist unter Annahme des Lebensdauermodells aus den Fällen erschlossen.",
)
_ENTER_MILEAGE = Text(
    "If the fleet's mileage is known, enter it in {@mileage}.",
    "Ist die Laufleistung der Flotte bekannt, bitte in {@mileage} eingeben.",
)
_TRIMMED = Text(
    "Claims whose monthly mileage is far from the rest: {count}. They count as failures, but not "
    "for Eckel's mileage. If they are a separate group of users, evaluate it on its own.",
    "Fälle mit einer Monatslaufleistung weit ab von den übrigen: {count}. Sie zählen als Ausfälle, "
    "aber nicht für Eckels Laufleistung. Ist es eine eigene Nutzergruppe, bitte getrennt "
    "auswerten.",
)
_BEYOND = Text(
    "{count} claims lie at distances that hardly any unit should have reached. Check {@mileage} "
    "and the dates.",
    "{count} Fälle liegen bei Laufleistungen, die kaum eine Einheit erreicht haben dürfte. Bitte "
    "{@mileage} und die Daten prüfen.",
)
_HIGH = Text(
    "Eckel's points reach {share:%}. Above 10 %, that method gives too low a figure.",
    "Eckels Punkte erreichen {share:%}. Über 10 % ergibt diese Methode zu niedrige Werte.",
)
