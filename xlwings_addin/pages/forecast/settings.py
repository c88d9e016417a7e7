"""The forecast template's yellow cells, and what they mean to the analyses."""

from dataclasses import fields
from functools import partial
from typing import Any

from weibull_core.errors import InputError
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.likelihood.weighing import DRIVERS
from weibull_core.field.options import Options
from weibull_core.tables.claims.reading import CLAIM_COLUMNS
from weibull_core.tables.roles.headers import Column
from weibull_core.tables.table import MISSING, read_table
from weibull_core.tables.units.odometer import ODOMETER_COLUMNS, read_odometers
from weibull_core.tables.units.production import (
    PRODUCTION_COLUMNS,
    counts_registrations,
    read_production,
)
from weibull_core.text import Text
from xlwings_addin.layout.template import YES_NO, InputTable, Setting
from xlwings_addin.pages.chart_range import CHART_RANGE
from xlwings_addin.pages.common import (
    CONFIDENCE,
    DATE_ORDER,
    DECIMAL,
    READING_HEADING,
    REPORT_SETTINGS,
    UNIT,
    WARRANTY_MONTHS,
)
from xlwings_addin.pages.curve_settings import FIELD_MODEL, curve_settings
from xlwings_addin.pages.forecast.compare_settings import COMPARE_SETTINGS
from xlwings_addin.pages.forecast.reading import CLAIM_READING, UNITS_BY, production_of, units_of
from xlwings_addin.pages.forecast.reading import claims_of as claims_of
from xlwings_addin.pages.forecast.reserve_settings import RESERVE_SETTINGS
from xlwings_addin.pages.returns import PLAN_SETTINGS
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.sides import ONE_SIDED

_MILEAGE_KEYS = ("q10", "q632", "q90")
_MILEAGE_HINTS = (
    Text(
        "per month; all three empty: from the claims", "pro Monat; alle drei leer: aus den Fällen"
    ),
    Text("per month", "pro Monat"),
    Text("per month", "pro Monat"),
)

# The first entry stands in row 3, which puts the mileage points into C11, C12 and C13.
SETTINGS: tuple[Setting | Text, ...] = (
    Text("Fleet", "Flotte"),
    Setting(
        "units",
        "whole",
        Text("Units built", "Stückzahl"),
        Text(
            "of this selection; or by month on sheet Production",
            "dieser Auswahl; oder je Monat auf Blatt Production",
        ),
        "--units",
        needed=True,
    ),
    Setting(
        "produced_from",
        "date",
        Text("Produced from", "Produktion von"),
        Text("first day of production", "erster Produktionstag"),
        "--produced",
        needed=True,
    ),
    Setting(
        "produced_to",
        "date",
        Text("Produced to", "Produktion bis"),
        Text("last day; a year at most is advised", "letzter Tag; höchstens ein Jahr ist ratsam"),
        "--produced",
        needed=True,
    ),
    Setting(
        "data_cut",
        "date",
        Text("Data cut", "Datenstand"),
        Text(
            "the day up to which claims were exported",
            "Tag, bis zu dem die Fälle exportiert wurden",
        ),
        "--data-cut",
        needed=True,
    ),
    Setting(
        "delay_months",
        "number",
        Text("Delay from build to use", "Verzug vom Bau bis zur Nutzung"),
        Text(
            "mean months; empty: from the claims",
            "Monate im Mittel; leer: aus den Fällen",
        ),
        "--delay",
    ),
    Setting(
        "at",
        "whole",
        Text("Forecast at", "Prognose bei"),
        Text("a distance; months if the claims have no km", "Laufleistung; ohne km: Monate"),
        "--at",
        default=150_000.0,
    ),
    Text("Mileage of the fleet", "Laufleistung der Flotte"),
    *(
        Setting(
            key,
            "number",
            Text(f"{en} % drive less than", f"{de} % fahren weniger als"),
            hint,
            "--mileage",
        )
        for key, en, de, hint in zip(
            _MILEAGE_KEYS, ("10", "63.2", "90"), ("10", "63,2", "90"), _MILEAGE_HINTS, strict=True
        )
    ),
    UNIT,
    Text("Warranty", "Garantie"),
    WARRANTY_MONTHS,
    Setting(
        "warranty_km",
        "whole",
        Text("Warranty distance", "Garantie-Laufleistung"),
        Text("empty: no limit", "leer: unbegrenzt"),
        "--warranty-km",
    ),
    Setting(
        "goodwill_months",
        "number",
        Text("Goodwill up to", "Kulanz bis"),
        Text("months in service; empty: none", "Monate in Betrieb; leer: keine"),
        "--goodwill-months",
    ),
    Setting(
        "claims_from",
        "date",
        Text("Export holds repairs from", "Export enthält Reparaturen ab"),
        Text("empty: from the start of production", "leer: seit Produktionsbeginn"),
        "--claims-from",
    ),
    *curve_settings("y_on_x", skip_last=1, model=FIELD_MODEL),
    Setting(
        "corrected_mileage",
        "choice",
        Text("Correct Eckel's mileage", "Eckels Laufleistung korrigieren"),
        Text(
            "use the likelihood forecast's, not the claims'",
            "die der Likelihood-Prognose statt der Fälle",
        ),
        "--corrected-mileage",
        default=False,
        choices=YES_NO,
    ),
    Setting(
        "driver",
        "choice",
        Text("Failures follow", "Ausfälle folgen"),
        Text(
            "settle it if you know; that narrows the bounds",
            "falls bekannt; das verengt die Grenzen",
        ),
        "--driver",
        default="auto",
        choices=DRIVERS,
    ),
    CONFIDENCE,
    ONE_SIDED,
    *PLAN_SETTINGS,
    *RESERVE_SETTINGS,
    Text("Claims per 1,000", "Fälle je 1.000"),
    Setting(
        "rates_months",
        "number",
        Text("At months in service", "Nach Monaten im Betrieb"),
        Text("also for ppm and cost per vehicle", "auch für ppm und Kosten je Fahrzeug"),
        "--months-in-service",
        default=12.0,
    ),
    Setting(
        "rates_target",
        "number",
        Text("Target per 1,000", "Ziel je 1.000"),
        Text("claims by then; 1 is 1,000 ppm", "Fälle bis dahin; 1 sind 1.000 ppm"),
        "--target",
    ),
    Text("Parts", "Bauteile"),
    Setting(
        "separators",
        "text",
        Text("Signs between parts", "Trennzeichen zwischen Bauteilen"),
        Text("empty: ; or |, and a comma if neither occurs", "leer: ; oder |, sonst das Komma"),
        "--separators",
    ),
    *COMPARE_SETTINGS,
    READING_HEADING,
    DATE_ORDER,
    DECIMAL,
    *CLAIM_READING,
    UNITS_BY,
    *CHART_RANGE,
    *REPORT_SETTINGS,
)

_FILTER_COLUMNS = (
    Column(
        "column", Text("Column, such as Market", "Spalte, etwa Markt"), "text", "", required=True
    ),
    Column("value", Text("Value", "Wert"), "text", "", required=True),
)
CLAIMS = InputTable(
    "claims", Text("Claims", "Schadensfälle"), CLAIM_COLUMNS, row=2, column=5, spare=30, picks=True
)
FILTERS = InputTable(
    "filters",
    Text("Count only claims with", "Nur Fälle zählen mit"),
    _FILTER_COLUMNS,
    row=len(SETTINGS) + 3,
    column=1,
    rows=12,
)
PRODUCTION = InputTable(
    "production",
    Text("Units built by month (optional)", "Stückzahl je Monat (optional)"),
    PRODUCTION_COLUMNS,
    row=1,
    column=0,
    sheet="Production",
)
ODOMETERS = InputTable(
    "odometers",
    Text("Odometer readings of unfailed vehicles", "Kilometerstände intakter Fahrzeuge"),
    ODOMETER_COLUMNS,
    row=1,
    column=0,
    sheet="Odometers",
)


def settings_for(arguments: type) -> dict[str, Setting]:
    """A setting reaches ``Fleet`` or ``Options`` by having the name of one of their fields."""
    names = {field.name for field in fields(arguments)}
    return {own.key: own for own in SETTINGS if isinstance(own, Setting) and own.key in names}


def fleet_settings(inputs: Inputs) -> dict[str, Any]:
    return {key: inputs[key] for key in settings_for(Fleet)}


def fleet_of(inputs: Inputs) -> Fleet:
    settings, filters = fleet_settings(inputs), filters_of(inputs)
    if (table := production_of(inputs, filters)) is None:
        settings["units"] = units_of(inputs, filters)
        return Fleet(**settings)
    months, told = read_production(table), inputs["units_by"]
    registered = told == "registration" if told else counts_registrations(table)
    if registered:  # the workbook's sheet will not have the header that says so
        inputs.raw["units_by"] = "registration"
    return Fleet(**settings, production=months, by_registration=bool(registered))


def mileage_of(inputs: Inputs) -> ThreePointMileage | None:
    points = [inputs[key] for key in _MILEAGE_KEYS]
    if None not in points:
        return ThreePointMileage(*points)
    if any(point is not None for point in points):
        raise InputError(
            Text(
                "Fill in all three mileage points in {@mileage}, or none.",
                "Bitte in {@mileage} alle drei Punkte der Laufleistung eingeben oder keinen.",
            )
        )
    return None


def filters_of(inputs: Inputs) -> dict[str, list[str]]:
    filters: dict[str, list[str]] = {}
    if "filters" in inputs.tables:
        table = inputs.read("filters", partial(read_table, spec=_FILTER_COLUMNS))
        table.refuse(table["column"] == "", MISSING(label=_FILTER_COLUMNS[0].label))
        for column, value in zip(table["column"], table["value"], strict=True):
            filters.setdefault(column, []).append(value)
    return filters


def forecast_options(inputs: Inputs) -> dict[str, Any]:
    options = {key: inputs[key] for key in settings_for(Options)}
    if "odometers" in inputs.tables:
        reader = partial(read_odometers, unit=inputs["unit"], miles_code=inputs["miles_code"])
        options["odometers"] = inputs.read("odometers", reader)
    return options | {"mileage": mileage_of(inputs), "filters": filters_of(inputs)}
