"""Odometer readings of vehicles that have not failed, from services or telematics."""

from dataclasses import replace
from typing import Any

from weibull_core.tables.claims import mileages
from weibull_core.tables.claims.columns import MILEAGE, ROLES, START
from weibull_core.tables.claims.layouts import with_one_mileage
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import Candidate, Verdict
from weibull_core.tables.table import Source, Table, locate, read_table


def _reading_date(offer: Candidate) -> Verdict:
    """Any date after the start of use may be that of the reading."""
    days, start = offer.content.days, offer.found.get("registration_date")
    if start and (days < start.days).sum() > (days > start.days).sum():
        return None
    return "use" if offer.resembles and not any(own.dated for own in offer.others) else "ask"


ODOMETER_COLUMNS = (
    replace(START, required=True),
    *declared(__file__, globals()).values(),
    replace(MILEAGE, required=True),
    ROLES["vin"],
    ROLES["mileage_unit"],
)


def read_odometers(
    source: Source, *, unit: str | None = None, miles_code: str | None = None, **options: Any
) -> Table:
    """Start of use, date and km from a path or a DataFrame. The options are as for claims."""
    match = locate(source, ODOMETER_COLUMNS, options.get("columns") or {}, options.get("sheet"))
    options["further"] = lambda table: [mileages.question(table, miles_code)]
    read = read_table(with_one_mileage(match), ODOMETER_COLUMNS, **options)
    return mileages.cleaned(replace(read, as_read=read), unit, miles_code)
