"""The yellow cells that say how claims are read, and the claims as they were read."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.registrations import doubt_about_months
from weibull_core.field.fleet.selection import Filters, listed_units, mileage_of, select
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.result import MONTHS
from weibull_core.tables.claims.money import MIXED_CURRENCIES
from weibull_core.tables.claims.reading import Claims, read_claims
from weibull_core.tables.claims.times import MONTHS_COUNTED
from weibull_core.tables.roles.asking import Questions, ask
from weibull_core.tables.sources.files import read_grids
from weibull_core.tables.table import Table
from weibull_core.tables.units.production import (
    counts_registrations,
    names_units,
    read_production,
    read_production_table,
    sheet_names,
)
from weibull_core.text import Notice, Text, joined, place, without_picks
from xlwings_addin.layout.template import YES_NO, Setting
from xlwings_addin.pages.common import adopt_unit
from xlwings_addin.yellow_cells.inputs import Inputs

CLAIM_READING = (
    Setting(
        "months_counted",
        "choice",
        Text("Whole months in service are", "Ganze Betriebsmonate sind"),
        Text(
            "empty: completed if a 0 occurs, else started",
            "leer: vollendete, wenn 0 vorkommt, sonst angefangene",
        ),
        "--months-counted",
        choices={key: name for key, (_, name) in MONTHS_COUNTED.items()},
    ),
    Setting(
        "exact_dates",
        "choice",
        Text("Dates on the 1st are exact", "Daten am Ersten sind genau"),
        Text(
            "no: if all are, they stand for whole months",
            "nein: sind es alle, stehen sie für ganze Monate",
        ),
        "--exact-dates",
        default=False,
        choices=YES_NO,
    ),
    Setting(
        "miles_code",
        "text",
        Text("Code for miles", "Code für Meilen"),
        Text("only needed if the units are coded", "nur nötig, wenn Einheiten codiert sind"),
        "--miles-code",
    ),
)
UNITS_BY = Setting(
    "units_by",
    "choice",
    Text("Units by month count", "Stückzahl je Monat zählt"),
    Text("empty: as their headers say", "leer: wie ihre Überschriften sagen"),
    "--units-by",
    choices={
        "production": Text("production", "Produktion"),
        "registration": Text("registration", "Zulassungen"),
    },
)


def claims_of(inputs: Inputs) -> Claims:
    options = {setting.key: inputs[setting.key] for setting in CLAIM_READING}
    fresh = "claims" not in inputs.understood

    def further(claims: Claims) -> list[Text | None]:
        return _on_units(inputs, _with_further_sheet(inputs, claims), {})

    claims = inputs.read(
        "claims", partial(read_claims, unit=inputs["unit"], further=further, **options)
    )
    if fresh:
        claims = inputs.understood["claims"] = _with_further_sheet(inputs, claims)
    adopt_unit(inputs, claims, "mileage")
    inputs.raw["currency"] = inputs["currency"] or currency_in_cells(claims)
    if np.isnan(mileage_of(claims)).all():
        inputs.counted_in = MONTHS
    return claims


def currency_in_cells(claims: Claims) -> str | None:
    """A workbook holds the costs as plain numbers, so its yellow cell has to keep their sign."""
    currency = claims.units.get("cost")
    return None if currency == MIXED_CURRENCIES else currency


def units_of(inputs: Inputs, filters: Filters) -> float | None:
    """As entered or, where nothing is, as many as a list of all vehicles holds."""
    if inputs["units"] is not None or "production" in inputs.tables or not inputs.tables:
        return inputs["units"]
    try:
        period = Fleet(1, *(inputs[key] for key in ("produced_from", "produced_to", "data_cut")))
    except InputError:
        period = None  # the fleet itself will say what is wrong
    return listed_units(claims_of(inputs), period, filters)


def production_of(inputs: Inputs, filters: Mapping[str, Sequence[str]]) -> Table | None:
    if "claims" in inputs.tables and "production" not in inputs.understood:
        is_file = isinstance(inputs.tables["claims"], Path)  # which may bring the table
        if is_file or "production" in inputs.tables:
            _ask_with_the_claims(inputs, claims_of(inputs), filters)
    reader = partial(read_production_table, filters=filters)
    return inputs.read("production", reader) if "production" in inputs.tables else None


def _ask_with_the_claims(
    inputs: Inputs, claims: Claims, filters: Mapping[str, Sequence[str]]
) -> None:
    """The questions on the units, after those that the selection of the claims would ask next."""
    if any(on_units := _on_units(inputs, claims, filters)):
        try:
            select(claims, None, filters)
        except Questions as on_claims:
            ask([*on_claims.questions, *on_units])
        ask(on_units)


def _on_units(
    inputs: Inputs, claims: Claims, filters: Mapping[str, Sequence[str]]
) -> list[Text | None]:
    """What the table of units leaves open: its columns, or whether it counts registrations."""
    if "production" not in inputs.tables:
        return []
    options = inputs.reader_options() | {"columns": None, "sheet": None}
    try:
        table = read_production_table(inputs.tables["production"], filters, **options)
    except InputError as error:  # a refusal comes when the table is read for good
        asked = error.questions if isinstance(error, Questions) else []
        return [joined([place("production"), without_picks(own)], ": ") for own in asked]
    if inputs["units_by"] or counts_registrations(table) is not None:
        return []
    return [doubt_about_months(claims, read_production(table), inputs["data_cut"])]


def _with_further_sheet(inputs: Inputs, claims: Claims) -> Claims:
    """Takes the units by month from the claims' workbook, unless they contradict those entered."""
    path = inputs.tables.get("claims")
    if "production" in inputs.tables or not isinstance(path, Path) or not claims.match.grid.sheet:
        return claims
    for name in sheet_names(path):
        if name == claims.match.grid.sheet:
            continue
        try:
            (grid,) = read_grids(path, name)
            table = read_production_table(grid)
            period = {key: inputs[key] for key in ("produced_from", "produced_to", "data_cut")}
            total = Fleet(**period, production=read_production(table)).units
        except ValueError:  # the sheet holds something else
            continue
        agrees = inputs["units"] in (total, table["units"].sum())
        if not agrees and not names_units(table, name):
            continue
        if taken := agrees or inputs["units"] is None:
            inputs.tables["production"], inputs.places["production"] = grid, name
        note = (_TAKEN if taken else _NOT_TAKEN)(sheet=name, total=total)
        return claims.noting(Notice("units_on_sheet", note))
    return claims


_TAKEN = Text(
    "The units by month are taken from sheet “{sheet}”: {total} in all.",
    "Die Stückzahlen je Monat stammen vom Blatt „{sheet}“: zusammen {total}.",
)
_NOT_TAKEN = Text(
    "Sheet “{sheet}” seems to hold units by month, but its {total} are not those of {@units}, so "
    "production is taken as even. To use the sheet, leave out {@units}.",
    "Blatt „{sheet}“ enthält offenbar Stückzahlen je Monat, aber seine {total} passen nicht zu "
    "{@units}; die Produktion gilt deshalb als gleichmäßig. Um das Blatt zu verwenden, bitte "
    "{@units} weglassen.",
)
