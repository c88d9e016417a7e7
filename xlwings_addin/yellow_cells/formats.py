"""What the workbooks of each earlier format hold. They are in users' hands: never change this."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlwings_addin.layout.template import Template


@dataclass(frozen=True)
class HeldTable:
    keys: tuple[str, ...]  # of the labelled columns, from the left
    spare: int = 0
    picks: bool = False


@dataclass(frozen=True)
class Format:
    version: int
    settings: tuple[str, ...]
    tables: Mapping[str, HeldTable]


def _table(keys: str, spare: int = 0, picks: bool = False) -> HeldTable:
    return HeldTable(tuple(keys.split()), spare, picks)


def _format(version: int, settings: str, **tables: HeldTable) -> Format:
    return Format(version, tuple(settings.split()), tables)


_EARLIER = {
    ("forecast", 1): _format(
        1,
        "units produced_from produced_to data_cut delay_months at q10 q632 q90 unit "
        "warranty_months warranty_km model second_model method shape t0_method negative_t0 "
        "skip_first skip_last corrected_mileage driver confidence cost_per_claim future_units "
        "future_months separators date_order decimal title language",
        claims=_table(
            "registration_date repair_date mileage vin production_date report_date part market "
            "type engine",
            spare=30,
            picks=True,
        ),
        filters=_table("column value"),
        production=_table("month units"),
    ),
    ("life", 1): _format(
        1,
        "at unit confidence bounds model second_model method shape t0_method negative_t0 "
        "skip_first skip_last positions ties decimal title language",
        life=_table("time status count upper"),
    ),
    ("wear", 1): _format(
        1,
        "at path start limit offset exponent unit model method decimal title language",
        readings=_table("runtime reading unit part"),
        limits=_table("part start limit offset"),
    ),
    ("returns", 1): _format(
        1,
        "warranty_months model shape timing confidence cost_per_claim future_units future_months "
        "decimal title language",
        chart=_table("ship_month shipped", spare=180),
    ),
    ("forecast", 2): _format(
        2,
        "units produced_from produced_to data_cut delay_months at q10 q632 q90 unit "
        "warranty_months warranty_km model second_model method shape t0_method negative_t0 "
        "skip_first skip_last corrected_mileage driver confidence cost_per_claim future_units "
        "future_months separators split by date_order decimal months_counted exact_dates "
        "miles_code chart_from chart_to chart_lowest chart_highest title language",
        claims=_table(
            "registration_date repair_date mileage vin production_date report_date part market "
            "type engine months_in_service claim_number failed approval cancelled mileage_unit "
            "cost claim_count",
            spare=30,
            picks=True,
        ),
        filters=_table("column value"),
        production=_table("month units"),
        odometers=_table("registration_date reading_date mileage vin mileage_unit"),
        groups=_table("group units month"),
    ),
    ("wear", 2): _format(
        2,
        "at path start limit offset exponent unit model method confidence decimal chart_from "
        "chart_to chart_lowest chart_highest title language",
        readings=_table("runtime reading unit part"),
        limits=_table("part start limit offset"),
    ),
    ("life", 2): _format(
        2,
        "at unit confidence bounds by period model second_model method shape t0_method "
        "negative_t0 skip_first skip_last positions ties failed negative_suspended data_cut "
        "date_order decimal chart_from chart_to chart_lowest chart_highest title language",
        life=_table(
            "time status count upper entry group mode lower suspension_time suspension_count "
            "start_date failure_date end_date",
            spare=8,
            picks=True,
        ),
    ),
    ("returns", 2): _format(
        2,
        "warranty_months model shape timing confidence cost_per_claim future_units future_months "
        "decimal cumulative layout period title language",
        chart=_table("ship_month shipped", spare=180, picks=True),
    ),
    ("plan", 2): _format(
        2,
        "reliability confidence units ratio shape failures life unit title language",
    ),
}


def format_of(template: Template, version: int) -> Format:
    """Only a change to a table has to be recorded above: a setting knows its own format."""
    derived = Format(
        version,
        tuple(own.key for own, _, _ in template.placed_settings() if own.since <= version),
        {
            table.key: HeldTable(tuple(c.key for c in table.columns), table.spare, table.picks)
            for table in template.tables
        },
    )
    return _EARLIER.get((template.key, version), derived)
