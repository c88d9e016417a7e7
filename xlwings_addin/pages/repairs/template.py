"""The yellow cells of the workbook for repair histories."""

from dataclasses import replace
from functools import partial

from weibull_core.errors import InputError
from weibull_core.life.repairs.analysis import History
from weibull_core.studies.history.analysis import repair_history
from weibull_core.tables.history.columns import HISTORY_COLUMNS
from weibull_core.tables.history.reading import RepairTable, read_history
from weibull_core.tables.lexicon.phrases import says
from weibull_core.text import Text
from xlwings_addin.layout.template import YES_NO, InputTable, Setting, Template
from xlwings_addin.pages import common
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.pages.repairs import report
from xlwings_addin.pages.repairs.report import PAGES, TITLE
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.meanings import MEANINGS
from xlwings_addin.yellow_cells.sides import ONE_SIDED

HISTORY = Template(
    key="history",
    file_name="Weibull_History.xlsm",
    title=TITLE,
    advice=Text(
        "A row for each repair and a row “End” for each unit from F4 down, or a whole table at F3.",
        "Ab F4 je Reparatur eine Zeile und je Einheit eine Zeile „Ende“, oder eine Tabelle ab F3.",
    ),
    settings=(
        Text("Question", "Frage"),
        Setting(
            "at",
            "number",
            Text("Repairs of a unit by", "Reparaturen je Einheit bis"),
            Text(
                "empty: the age that half have reached", "leer: Alter, das die Hälfte erreicht hat"
            ),
            "--at",
        ),
        Setting(
            "period",
            "number",
            Text("Next period", "Nächster Zeitraum"),
            Text("how much further each unit runs", "so viel läuft jede Einheit weiter"),
            "--period",
        ),
        replace(
            common.UNIT,
            hint=Text(
                "only a label; dates count in days", "nur Beschriftung; Daten zählen in Tagen"
            ),
        ),
        common.CONFIDENCE,
        ONE_SIDED,
        Text("What the log leaves out", "Was die Liste offenlässt"),
        Setting(
            "units",
            "whole",
            Text("Units in all", "Einheiten insgesamt"),
            Text("if those without a repair have no row", "falls solche ohne Reparatur fehlen"),
            "--units",
        ),
        Setting(
            "until",
            "number",
            Text("Observed to the reading", "Beobachtet bis zum Stand"),
            Text("for units without an end of their own", "für Einheiten ohne eigenes Ende"),
            "--until",
        ),
        Setting(
            "data_cut",
            "date",
            Text("Data cut", "Datenstand"),
            Text("for dates: the last day recorded", "bei Datumsangaben: der letzte erfasste Tag"),
            "--data-cut",
        ),
        Setting(
            "log_from",
            "date",
            Text("Log begins on", "Liste beginnt am"),
            Text("for dates: the first day recorded", "bei Datumsangaben: der erste erfasste Tag"),
            "--log-from",
        ),
        Setting(
            "ends_at_repair",
            "choice",
            Text("Ends with the last repair", "Endet mit letzter Reparatur"),
            Text("a unit without an end stopped then", "Einheiten ohne Ende liefen nicht weiter"),
            "--ends-at-repair",
            default=False,
            choices=YES_NO,
        ),
        common.READING_HEADING,
        Setting(
            "gaps",
            "choice",
            Text("Times are gaps", "Zeiten sind Abstände"),
            Text("each counts from the repair before", "jede zählt ab der Reparatur davor"),
            "--gaps",
            default=False,
            choices=YES_NO,
        ),
        common.DATE_ORDER,
        common.DECIMAL,
        *common.REPORT_SETTINGS,
    ),
    settings_at=(2, 2),
    tables=(
        InputTable(
            "log",
            Text("Repair log", "Reparaturliste"),
            HISTORY_COLUMNS,
            row=0,
            column=5,
            spare=8,
            picks=True,
        ),
        MEANINGS,
    ),
    pages=PAGES,
    status="report_answer",
    first_version=3,
)


def compute(inputs: Inputs) -> History:
    table = inputs.read("log", partial(read_history, gaps=inputs["gaps"]))
    assert isinstance(table, RepairTable)
    name = inputs["unit"]
    if "time" not in table and name != common.UNIT.default and not says(name, "day|days"):
        raise InputError(_IN_DAYS(name=name))
    common.adopt_unit(inputs, table, "time")
    keys = (
        "at",
        "period",
        "units",
        "until",
        "data_cut",
        "log_from",
        "ends_at_repair",
        "confidence",
    )
    return repair_history(table, **{key: inputs[key] for key in keys})


_IN_DAYS = Text(
    "A log of dates counts in days, not in “{name}”. Leave the unit empty, and give {@at} and "
    "{@period} in days.",
    "Eine Liste mit Daten zählt in Tagen, nicht in „{name}“. Bitte die Einheit leer lassen und "
    "{@at} und {@period} in Tagen angeben.",
)


ANALYSIS = Analysis(
    key="history",
    label=Text("Repair history", "Reparaturverlauf"),
    purpose=Text(
        "Machines that are repaired and run on: repairs and cost by age, the trend, and those "
        "to come.",
        "Maschinen, die repariert werden und weiterlaufen: Reparaturen und Kosten nach Alter, "
        "Trend und Ausblick.",
    ),
    compute=compute,
    show=report.show,
    template=HISTORY,
    page=HISTORY.pages[0],
    summary=report.SUMMARY,
    rank=2,
    image="RecurrenceEdit",
    example={"at": 6000.0, "period": 1000.0},
)
