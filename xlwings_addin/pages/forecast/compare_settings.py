"""The yellow cells that say which two groups to compare."""

from dataclasses import replace

from weibull_core.tables.roles.headers import Column
from weibull_core.tables.units.production import MONTH, UNITS
from weibull_core.text import Text
from xlwings_addin.layout.template import InputTable, Setting

SPLIT = Setting(
    "split",
    "date",
    Text("Changed from", "Geändert ab"),
    Text(
        "first production day after the change; empty: searched",
        "erster Bautag nach der Änderung; leer: wird gesucht",
    ),
    "--split",
)
BY = Setting(
    "by",
    "text",
    Text("Groups from column", "Gruppen aus Spalte"),
    Text("such as Supplier; units on sheet Groups", "etwa Lieferant; Stückzahlen auf Blatt Groups"),
    "--by",
)
COMPARE_SETTINGS = (Text("Comparison and groups", "Vergleich und Gruppen"), SPLIT, BY)
GROUPS = InputTable(
    "groups",
    Text(
        "Units of each group; the month is optional",
        "Stückzahl je Gruppe; der Monat ist optional",
    ),
    (
        Column("group", Text("Group", "Gruppe"), "text", "", required=True),
        UNITS,
        replace(MONTH, required=False),
    ),
    row=1,
    column=0,
    sheet="Groups",
)
