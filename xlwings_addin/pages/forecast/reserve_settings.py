"""The yellow cells of the reserve."""

from weibull_core.text import Text
from xlwings_addin.layout.template import Setting

SUFFICES = Setting(
    "suffices",
    "share",
    Text("Reserve suffices with", "Rückstellung reicht mit"),
    Text("this probability", "dieser Wahrscheinlichkeit"),
    "--suffices",
    default=0.75,
)
COST_RISE = Setting(
    "cost_rise",
    "number",
    Text("Yearly rise in cost, in %", "Kostenanstieg je Jahr in %"),
    Text("3 for three per cent; empty: none", "3 für drei Prozent; leer: keiner"),
    "--cost-rise",
    minimum=None,
)
YEAR_STARTS = Setting(
    "year_starts",
    "whole",
    Text("Business year starts in", "Geschäftsjahr beginnt im"),
    Text("month, 1 to 12", "Monat, 1 bis 12"),
    "--year-starts",
    default=1.0,
)
RESERVE_SETTINGS = (Text("Reserve", "Rückstellung"), SUFFICES, COST_RISE, YEAR_STARTS)
