"""Functions that run a whole forecast on a range of claims."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from weibull_core.errors import FitError, InputError
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.units import Fleet, require_positive
from weibull_core.field.forecast import forecast
from weibull_core.field.options import Options, answer_at
from weibull_core.field.result import MONTHS, Forecast
from weibull_core.studies.reserve.analysis import reserve_of
from weibull_core.studies.reserve.result import Terms
from weibull_core.tables.sources.grid import as_text
from weibull_core.tables.units.odometer import read_odometers
from weibull_core.text import Text, counted_in, one_of
from xlwings_addin.excel_calls import caller_in_1904
from xlwings_addin.functions import convert
from xlwings_addin.functions.declare import worksheet_function
from xlwings_addin.functions.life_arguments import CONFIDENCE, ONE_SIDED, level_of
from xlwings_addin.functions.mileage import DELAY, UNITS, WARRANTY_MONTHS
from xlwings_addin.layout.elements import Rows
from xlwings_addin.pages.curve_settings import FIELD_MODEL
from xlwings_addin.pages.forecast.report import key_figures
from xlwings_addin.pages.forecast.reserve import reserve_rows
from xlwings_addin.pages.forecast.reserve_settings import COST_RISE, SUFFICES, YEAR_STARTS
from xlwings_addin.pages.forecast.settings import settings_for
from xlwings_addin.pages.forecast.tables import prognosis_table
from xlwings_addin.pages.returns import returns_table

_FLEET = {
    "claims": Text(
        "The claims with their headers, or three columns: start of use, repair date, km.",
        "Die Fälle mit Überschriften oder drei Spalten: Nutzungsbeginn, Reparaturdatum, km.",
    ),
    "units": UNITS,
    "produced_from": Text("The first day of production.", "Der erste Produktionstag."),
    "produced_to": Text("The last day of production.", "Der letzte Produktionstag."),
    "data_cut": Text(
        "The day up to which claims were exported.", "Der Tag, bis zu dem Fälle exportiert wurden."
    ),
    "delay": DELAY,
    "mileage": Text(
        "The 10 %, 63.2 % and 90 % mileage per month. Empty: from the claims.",
        "Die Monatslaufleistung bei 10 %, 63,2 % und 90 %. Leer: aus den Fällen.",
    ),
    "warranty_months": WARRANTY_MONTHS,
    "warranty_km": Text(
        "The warranty distance. Empty: no limit.", "Die Garantie-Laufleistung. Leer: unbegrenzt."
    ),
}


_MODEL_HELP = Text(
    "auto (default), weibull2, weibull3, double_exponential, mixture, competing, limited or "
    "lognormal.",
    "auto (Vorgabe), weibull2, weibull3, double_exponential, mixture, competing, limited oder "
    "lognormal.",
)
CLAIMS_FROM = Text(
    "The first day of repairs in the export. Empty: it holds all since the start of production.",
    "Der erste Reparaturtag im Export. Leer: Er enthält alle seit Produktionsbeginn.",
)
_ODOMETERS = Text(
    "In place of mileage: readings of unfailed vehicles, with headers (start of use, date, km).",
    "Statt mileage: Ablesungen intakter Fahrzeuge mit Überschriften (Nutzungsbeginn, Datum, km).",
)
# The yellow cells that have no argument of their own.
_OWN = {*_FLEET, "delay_months", "claims_from", "at", "model", "confidence", "cost_per_claim"}
_FURTHER = {
    setting.flag.removeprefix("--"): setting
    for key, setting in (settings_for(Fleet) | settings_for(Options)).items()
    if key not in _OWN
}
_SETTINGS = Text(
    "Further settings in two columns: the label as on sheet T1, and the value.",
    "Weitere Einstellungen in zwei Spalten: die Beschriftung wie auf Blatt T1 und der Wert.",
)
_NO_PAIRS = Text(
    "`settings` needs two columns, and each label once.",
    "`settings` braucht zwei Spalten und jede Beschriftung nur einmal.",
)


def _further(cells: Rows | None) -> dict[str, Any]:
    known = {
        name.casefold(): own
        for flag, own in _FURTHER.items()
        for name in (flag, own.key, own.label.en, own.label.de)
    }
    chosen = {}
    for row in (row for row in cells or () if any(map(as_text, row))):
        if (own := known.get(as_text(row[0]).casefold())) is None:
            raise InputError(one_of("settings", as_text(row[0]), _FURTHER))
        if len(row) != 2 or own.key in chosen:
            raise InputError(_NO_PAIRS)
        chosen[own.key] = convert.setting(own, [row[1:]])
    return chosen


def _forecast(
    claims: Rows,
    units: Rows,
    dates: Sequence[Rows],
    delay: Rows | None,
    mileage: Rows | None,
    warranty: Sequence[Rows | None],
    model: Rows | None = None,
    odometers: Rows | None = None,
    confidence: float = 0.9,
    claims_from: Rows | None = None,
    **further: Any,
) -> Forecast:
    first, last, cut = map(convert.day, dates, ("produced_from", "produced_to", "data_cut"))
    months, km = map(convert.optional_number, warranty, ("warranty_months", "warranty_km"))
    wait = convert.optional_number(delay, "delay")
    since = convert.day(claims_from, "claims_from") if claims_from else None
    count = convert.number(units, "units")
    of_fleet = {key: further.pop(key) for key in settings_for(Fleet) if key in further}
    fleet = Fleet(count, first, last, cut, wait, months, km, claims_from=since, **of_fleet)
    points = convert.mileage_of(mileage) if mileage else None
    tables = (tuple(map(tuple, cells or ())) for cells in (claims, odometers))
    options = {"model": convert.setting(FIELD_MODEL, model), "confidence": confidence, **further}
    return _fitted(*tables, fleet, points, caller_in_1904(), **options)


@lru_cache(maxsize=8, typed=True)  # a one-sided 0.9 equals a two-sided one
def _fitted(
    claims: Rows,
    odometers: Rows,
    fleet: Fleet,
    mileage: ThreePointMileage | None,
    _in_1904: bool,
    **options: Any,
) -> Forecast:
    """Cached: the distance and the cost change nothing in the fit, so a whole sheet shares one."""
    readings = read_odometers(convert.grid_of(odometers)) if odometers else None
    return forecast(convert.claims_table(claims), fleet, mileage, odometers=readings, **options)


def _costing(result: Forecast, cost: Rows | None) -> Forecast:
    if not cost:
        return result
    return replace(result, plan=replace(result.plan, cost_per_claim=convert.number(cost, "cost")))


def _annotated(rows: Rows, result: Forecast, for_km: bool = False) -> Rows:
    about_km = () if for_km else ("far_extrapolation", "out_of_reach", "other_model")
    warnings = [notice for notice in result.warnings if notice.code not in about_km]
    text = Text("Not counted, rows {rows}: {reason}.", "Nicht gezählt, Zeilen {rows}: {reason}.")
    excluded = [
        text(rows=", ".join(map(str, group.rows)), reason=group.reason)
        for _, group in result.study.selection.excluded
    ]
    notes = [*excluded, result.study.selection.claims.columns_text()]
    table = convert.with_warnings(rows, warnings, notes)
    if not result.study.in_months:
        return table
    return [[counted_in(c, MONTHS) if isinstance(c, Text) else c for c in row] for row in table]


@worksheet_function(
    Text(
        "The table of Eckel's prognosis, as on sheet T2. Warnings and rows that do not count "
        "follow below it.",
        "Die Tabelle der Prognose nach Eckel wie auf Blatt T2. Darunter folgen Warnungen und "
        "nicht gezählte Zeilen.",
    ),
    **_FLEET,
)
def weibull_prognosis(
    claims: Rows,
    units: Rows,
    produced_from: Rows,
    produced_to: Rows,
    data_cut: Rows,
    delay: Rows | None = None,
    mileage: Rows | None = None,
    warranty_months: Rows | None = None,
    warranty_km: Rows | None = None,
) -> Rows:
    dates, warranty = (produced_from, produced_to, data_cut), (warranty_months, warranty_km)
    result = _forecast(claims, units, dates, delay, mileage, warranty)
    return _annotated(prognosis_table(result), result)


@worksheet_function(
    Text(
        "The share failed by a distance, with bounds and parameters: the likelihood forecast "
        "beside Eckel's. Warnings and rows that do not count follow below.",
        "Der Ausfallanteil bis zu einer Laufleistung mit Grenzen und Parametern: die "
        "Likelihood-Prognose neben der nach Eckel. Darunter folgen Warnungen und nicht gezählte "
        "Zeilen.",
    ),
    **_FLEET,
    km=Text(
        "The distance that the answer is for; months if the claims have no km. Empty: 150,000.",
        "Die Laufleistung, für die die Aussage gilt; ohne km Monate. Leer: 150.000.",
    ),
    model=_MODEL_HELP,
    odometers=_ODOMETERS,
    confidence=CONFIDENCE,
    one_sided=ONE_SIDED,
    claims_from=CLAIMS_FROM,
    settings=_SETTINGS,
)
def weibull_forecast(
    claims: Rows,
    units: Rows,
    produced_from: Rows,
    produced_to: Rows,
    data_cut: Rows,
    delay: Rows | None = None,
    mileage: Rows | None = None,
    warranty_months: Rows | None = None,
    warranty_km: Rows | None = None,
    km: Rows | None = None,
    model: Rows | None = None,
    odometers: Rows | None = None,
    confidence: Rows | None = None,
    one_sided: Rows | None = None,
    claims_from: Rows | None = None,
    settings: Rows | None = None,
) -> Rows:
    dates, warranty = (produced_from, produced_to, data_cut), (warranty_months, warranty_km)
    level, further = level_of(confidence, one_sided), _further(settings)
    data = (claims, units, dates, delay, mileage, warranty)
    result = _forecast(*data, model, odometers, level, claims_from, **further)
    if km:
        at = require_positive(convert.number(km, "km"), "at")
        result = replace(result, at=answer_at(at, result.study))
    return _annotated(key_figures(result), result, for_km=True)


@worksheet_function(
    Text(
        "The first failures expected in each coming month and in total, with prediction intervals "
        "and cost. Format the second column as a date.",
        "Die erwarteten Erstausfälle je kommendem Monat und insgesamt, mit Prognoseintervallen "
        "und Kosten. Die zweite Spalte bitte als Datum formatieren.",
    ),
    **_FLEET,
    cost=Text(
        "The cost per claim. Empty: no cost columns.",
        "Die Kosten je Fall. Leer: keine Kostenspalten.",
    ),
    model=_MODEL_HELP,
    odometers=_ODOMETERS,
    confidence=CONFIDENCE,
    one_sided=ONE_SIDED,
    claims_from=CLAIMS_FROM,
    settings=_SETTINGS,
)
def weibull_returns(
    claims: Rows,
    units: Rows,
    produced_from: Rows,
    produced_to: Rows,
    data_cut: Rows,
    delay: Rows | None = None,
    mileage: Rows | None = None,
    warranty_months: Rows | None = None,
    warranty_km: Rows | None = None,
    cost: Rows | None = None,
    model: Rows | None = None,
    odometers: Rows | None = None,
    confidence: Rows | None = None,
    one_sided: Rows | None = None,
    claims_from: Rows | None = None,
    settings: Rows | None = None,
) -> Rows:
    dates, warranty = (produced_from, produced_to, data_cut), (warranty_months, warranty_km)
    level, further = level_of(confidence, one_sided), _further(settings)
    data = (claims, units, dates, delay, mileage, warranty)
    result = _forecast(*data, model, odometers, level, claims_from, **further)
    result = _costing(result, cost)
    if result.returns is None:
        raise FitError(result.warnings[0].text)
    return _annotated(returns_table(result.returns), result)


@worksheet_function(
    Text(
        "The claims and the cost still to come, repeat repairs included: in total, by business "
        "year and by part, with intervals. Warnings follow below.",
        "Die noch kommenden Fälle und Kosten samt Wiederholreparaturen: insgesamt, nach "
        "Geschäftsjahr und nach Bauteil, mit Intervallen. Darunter folgen Warnungen.",
    ),
    **_FLEET,
    cost=Text(
        "The cost per claim. Empty: from the claims' column of costs.",
        "Die Kosten je Fall. Leer: aus der Kostenspalte der Fälle.",
    ),
    goodwill_months=Text(
        "The age in months up to which goodwill is paid. Empty: none.",
        "Das Alter in Monaten, bis zu dem Kulanz gezahlt wird. Leer: keine.",
    ),
    cost_rise=Text(
        "The yearly rise in cost in per cent, such as 3. Empty: none.",
        "Die jährliche Kostensteigerung in Prozent, etwa 3. Leer: keine.",
    ),
    year_starts=Text(
        "The first month of the business year, 1 to 12. Empty: 1.",
        "Der erste Monat des Geschäftsjahrs, 1 bis 12. Leer: 1.",
    ),
    suffices=Text(
        "The probability with which the reserve is to suffice. Empty: 75 %.",
        "Die Wahrscheinlichkeit, mit der die Rückstellung reichen soll. Leer: 75 %.",
    ),
    confidence=CONFIDENCE,
    one_sided=ONE_SIDED,
    claims_from=CLAIMS_FROM,
    settings=_SETTINGS,
)
def weibull_reserve(
    claims: Rows,
    units: Rows,
    produced_from: Rows,
    produced_to: Rows,
    data_cut: Rows,
    delay: Rows | None = None,
    mileage: Rows | None = None,
    warranty_months: Rows | None = None,
    warranty_km: Rows | None = None,
    cost: Rows | None = None,
    goodwill_months: Rows | None = None,
    cost_rise: Rows | None = None,
    year_starts: Rows | None = None,
    suffices: Rows | None = None,
    confidence: Rows | None = None,
    one_sided: Rows | None = None,
    claims_from: Rows | None = None,
    settings: Rows | None = None,
) -> Rows:
    dates, warranty = (produced_from, produced_to, data_cut), (warranty_months, warranty_km)
    level, further = level_of(confidence, one_sided), _further(settings)
    if goodwill_months:
        further["goodwill_months"] = convert.number(goodwill_months, "goodwill_months")
    rise, month = convert.setting(COST_RISE, cost_rise), convert.setting(YEAR_STARTS, year_starts)
    terms = Terms(convert.setting(SUFFICES, suffices), (rise or 0) / 100, int(month))
    data = (claims, units, dates, delay, mileage, warranty)
    made = _costing(_forecast(*data, None, None, level, claims_from, **further), cost)
    result = reserve_of(made, terms)
    notes = [made.study.selection.claims.columns_text()]
    return convert.with_warnings(reserve_rows(result), result.warnings, notes)
