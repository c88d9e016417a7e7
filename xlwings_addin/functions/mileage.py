"""Functions for the steps of the candidate method."""

import numpy as np

from weibull_core.field.eckel.candidates import not_reached
from weibull_core.field.fleet.units import require_positive
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.text import Text
from xlwings_addin.functions import convert
from xlwings_addin.functions.declare import worksheet_function
from xlwings_addin.layout.elements import Rows

KM = Text("The distance: one value or a range.", "Die Laufleistung: ein Wert oder ein Bereich.")
UNITS = Text("The number of units built.", "Die Stückzahl.")
DELAY = Text("Months from build to start of use.", "Monate vom Bau bis zum Nutzungsbeginn.")
WARRANTY_MONTHS = Text(
    "The warranty in months. Empty: no limit.", "Die Garantie in Monaten. Leer: unbegrenzt."
)
_MILEAGE = Text(
    "The 10 %, 63.2 % and 90 % mileage per month, or the claims: start of use, repair date, km.",
    "Die Monatslaufleistung bei 10 %, 63,2 % und 90 % oder die Fälle: Nutzungsbeginn, "
    "Reparaturdatum, km.",
)
_MONTHS = Text("Months in service. Empty: one month.", "Monate im Betrieb. Leer: ein Monat.")


@worksheet_function(
    Text(
        "The distance that a share of the units has not exceeded after so many months.",
        "Die Laufleistung, die ein Anteil der Einheiten nach so vielen Monaten nicht "
        "überschreitet.",
    ),
    probability=Text("The share of the units, such as 0.9.", "Der Anteil der Einheiten, etwa 0,9."),
    mileage=_MILEAGE,
    months=_MONTHS,
)
def mileage_quantile(probability: Rows, mileage: Rows, months: Rows | None = None) -> Rows:
    share, age = convert.matching(
        probability=convert.probabilities(probability, "probability"),
        months=convert.not_negative(months, "months", 1),
    )
    return convert.spill(convert.mileage_of(mileage).quantile(share) * age)


@worksheet_function(
    Text(
        "The share of the units that has not reached a distance after so many months.",
        "Der Anteil der Einheiten, der eine Laufleistung nach so vielen Monaten nicht erreicht "
        "hat.",
    ),
    km=KM,
    mileage=_MILEAGE,
    months=_MONTHS,
)
def mileage_share(km: Rows, mileage: Rows, months: Rows | None = None) -> Rows:
    distance, age = convert.matching(
        km=convert.not_negative(km, "km"), months=convert.not_negative(months, "months", 1)
    )
    with np.errstate(all="ignore"):
        rate = np.where(age == 0, distance + np.inf, distance / age)
    return convert.spill(convert.mileage_of(mileage).share(rate))


@worksheet_function(
    Text(
        "Eckel's candidates: the units that have not reached a distance, less the failures.",
        "Eckels Anwärter: die Einheiten, die eine Laufleistung noch nicht erreicht haben, "
        "abzüglich der Ausfälle.",
    ),
    km=KM,
    units=UNITS,
    months=Text(
        "Months in service: one age, or a range of ages with equally many units each.",
        "Monate im Betrieb: ein Alter oder ein Bereich von Altern mit je gleich vielen Einheiten.",
    ),
    mileage=_MILEAGE,
    failures=Text(
        "Failures before that distance. Empty: 0.", "Ausfälle vor dieser Laufleistung. Leer: 0."
    ),
)
def weibull_candidates(
    km: Rows, units: Rows, months: Rows, mileage: Rows, failures: Rows | None = None
) -> Rows:
    distance, failed = convert.matching(
        km=convert.not_negative(km, "km"), failures=convert.not_negative(failures, "failures")
    )
    count = require_positive(convert.number(units, "units"), "units")
    convert.require(
        failed, failed <= count, "failures", Text("at most `units`", "höchstens `units`")
    )
    ages, known = convert.not_negative(months, "months").ravel(), ~np.isnan(distance)
    share = np.full(distance.shape, np.nan)
    share[known] = not_reached(distance[known], convert.mileage_of(mileage), ages[~np.isnan(ages)])
    return convert.spill(np.maximum(count * share - np.nan_to_num(failed), 0))


@worksheet_function(
    Text(
        "Months of 30.4375 days between two dates, less the delay; never below 0.",
        "Monate zu 30,4375 Tagen zwischen zwei Daten, abzüglich des Verzugs; nie unter 0.",
    ),
    start_date=Text(
        "The start of use, or the build date.", "Der Nutzungsbeginn oder das Baudatum."
    ),
    end_date=Text("The repair date, or the data cut.", "Das Reparaturdatum oder der Datenstand."),
    delay=DELAY,
    warranty_months=WARRANTY_MONTHS,
)
def months_in_service(
    start_date: Rows, end_date: Rows, delay: Rows | None = None, warranty_months: Rows | None = None
) -> Rows:
    start, end, wait, limit = convert.matching(
        start_date=convert.days(start_date, "start_date"),
        end_date=convert.days(end_date, "end_date"),
        delay=convert.not_negative(delay, "delay"),
        warranty_months=convert.not_negative(warranty_months, "warranty_months", np.inf),
    )
    return convert.spill(np.clip((end - start) / DAYS_PER_MONTH - wait, 0, limit))


@worksheet_function(
    Text(
        "Benard's position of one failure, (i - 0.3) / (n - candidates + 0.4). For a whole curve "
        "use WEIBULL_PROGNOSIS.",
        "Benards Position eines Ausfalls, (i - 0,3) / (n - Anwärter + 0,4). Für eine ganze Kurve "
        "dient WEIBULL_PROGNOSIS.",
    ),
    i=Text("The failure's number, from 1.", "Die Nummer des Ausfalls, ab 1."),
    n=UNITS,
    candidates=Text(
        "Units that have not got that far. Empty: 0.",
        "Einheiten, die noch nicht so weit sind. Leer: 0.",
    ),
)
def weibull_rank(i: Rows, n: Rows, candidates: Rows | None = None) -> Rows:
    rank, units, waiting = convert.matching(
        i=convert.numbers(i, "i"),
        n=convert.not_negative(n, "n"),
        candidates=convert.not_negative(candidates, "candidates"),
    )
    left = units - np.nan_to_num(waiting)
    rule = Text("from 1 to n - candidates", "von 1 bis n - Anwärter")
    convert.require(rank, (rank >= 1) & ~(rank > left), "i", rule)
    return convert.spill((rank - 0.3) / (left + 0.4))
