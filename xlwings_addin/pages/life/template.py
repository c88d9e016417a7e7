"""The life-data workbook's yellow cells, and what they mean to the analysis."""

from functools import partial

from weibull_core.errors import InputError
from weibull_core.field.fleet.units import require_positive
from weibull_core.life.bounds import KINDS
from weibull_core.life.fitting import Recipe
from weibull_core.studies.life import LifeStudy, study_life
from weibull_core.tables.life.columns import LIFE_COLUMNS
from weibull_core.tables.life.logs import HISTORY_ADVICE, TIMES, is_log
from weibull_core.tables.life.reading import LifeTable, read_life
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.template import YES_NO, InputTable, Setting, Template
from xlwings_addin.pages import common
from xlwings_addin.pages.chart_range import CHART_RANGE
from xlwings_addin.pages.curve_settings import RECIPE_KEYS, curve_settings
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.pages.life import report
from xlwings_addin.pages.life.replacement import COST_SETTINGS
from xlwings_addin.pages.life.report import PAGES, TITLE
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.meanings import MEANINGS
from xlwings_addin.yellow_cells.sides import ONE_SIDED

LIFE = Template(
    key="life",
    file_name="Weibull_Life.xlsm",
    title=TITLE,
    advice=Text(
        "Paste the times from F4 down, or a whole table with its headers at F3.",
        "Die Laufzeiten ab F4 einfügen oder eine ganze Tabelle samt Überschriften ab F3.",
    ),
    settings=(
        Text("Question", "Frage"),
        Setting(
            "at",
            "number",
            Text("Share failed at", "Ausfallanteil bei"),
            Text(
                "empty: at the longest time in the data", "leer: bei der längsten Zeit in den Daten"
            ),
            "--at",
        ),
        common.UNIT,
        common.CONFIDENCE,
        ONE_SIDED,
        Setting(
            "bounds",
            "choice",
            Text("Kind of bounds", "Art der Grenzen"),
            Text(
                "Wald's are too narrow with few failures", "Wald ist bei wenigen Ausfällen zu eng"
            ),
            "--bounds",
            default="likelihood_ratio",
            choices=KINDS,
        ),
        Setting(
            "by",
            "text",
            Text("Fit each group or mode of", "Je Gruppe oder Ausfallart aus"),
            Text("a column's header or letter", "Überschrift oder Buchstabe einer Spalte"),
            "--by",
        ),
        Setting(
            "period",
            "number",
            Text("Next period", "Nächster Zeitraum"),
            Text(
                "predicts the failures if all run so much further",
                "Ausfälle, wenn alle so viel weiterlaufen",
            ),
            "--period",
        ),
        *COST_SETTINGS,
        *curve_settings("mle", skip_last=0),
        Setting(
            "positions",
            "choice",
            Text("Plotting positions", "Lage der Punkte"),
            Text("from Johnson's ranks", "aus den Rängen nach Johnson"),
            "--positions",
            default="benard",
            choices={
                "benard": neutral("Benard"),
                "mean": neutral("i / (n + 1)"),
                "median": Text("exact median", "exakter Median"),
            },
        ),
        Setting(
            "ties",
            "choice",
            Text("Failures at the same time", "Ausfälle zur selben Zeit"),
            Text("the rank that they are plotted at", "der Rang, bei dem sie stehen"),
            "--ties",
            default="each",
            choices={
                "each": Text("each its own", "jeder seinen"),
                "highest": Text("the highest", "der höchste"),
            },
        ),
        Text("Kind of data", "Art der Daten"),
        Setting(
            "sudden_death",
            "choice",
            Text("Sudden-death test", "Sudden-Death-Test"),
            Text(
                "each row is a group's first failure", "jede Zeile ist der Erstausfall einer Gruppe"
            ),
            "--sudden-death",
            default=False,
            choices=YES_NO,
        ),
        Setting(
            "group_size",
            "whole",
            Text("Specimens in each group", "Prüflinge je Gruppe"),
            Text(
                "for sudden death, if no column says it",
                "bei Sudden Death, falls keine Spalte es sagt",
            ),
            "--group-size",
        ),
        Setting(
            "times",
            "choice",
            Text("The times are", "Die Zeiten sind"),
            Text(
                "readings: of a repair log; may be empty",
                "Zählerstände: einer Reparaturliste; optional",
            ),
            "--times",
            choices=TIMES,
        ),
        common.READING_HEADING,
        Setting(
            "failed",
            "text",
            Text("Status that means failed", "Status, der Ausfall bedeutet"),
            Text(
                "only needed if 1 or a word is ambiguous",
                "nur nötig, wenn 1 oder ein Wort mehrdeutig ist",
            ),
            "--failed",
        ),
        Setting(
            "negative_suspended",
            "choice",
            Text("Negative times still run", "Negative Zeiten laufen noch"),
            Text("−500 is a unit intact at 500", "−500 ist eine bei 500 intakte Einheit"),
            "--negative-suspended",
            default=False,
            choices=YES_NO,
        ),
        Setting(
            "data_cut",
            "date",
            Text("Data cut", "Datenstand"),
            Text(
                "for lives from dates: the last day recorded",
                "bei Datumsangaben: der letzte erfasste Tag",
            ),
            "--data-cut",
        ),
        common.DATE_ORDER,
        common.DECIMAL,
        *CHART_RANGE,
        *common.REPORT_SETTINGS,
    ),
    settings_at=(2, 2),
    tables=(
        InputTable(
            "life",
            Text("Life data", "Lebensdauerdaten"),
            LIFE_COLUMNS,
            row=0,
            column=5,
            spare=8,
            picks=True,
        ),
        MEANINGS,
    ),
    pages=PAGES,
    status="report_answer",
)


def compute(inputs: Inputs) -> LifeStudy:
    recipe = Recipe(**{key: inputs[key] for key in RECIPE_KEYS})
    at = inputs["at"] if inputs["at"] is None else require_positive(inputs["at"], "at")
    study = study_life(
        _table(inputs),
        recipe,
        {key: inputs[key] for key in ("positions", "ties", "skip_first", "skip_last")},
        at=at,
        kind=inputs["bounds"],
        confidence=inputs["confidence"],
        period=inputs["period"],
    )
    planned, failure = inputs["cost_planned"], inputs["cost_failure"]
    if planned is None and failure is None:
        return study
    return study.with_costs(planned or 0, failure or 0, inputs["confidence"])


def _table(inputs: Inputs) -> LifeTable:
    keys = "by", "failed", "negative_suspended", "data_cut", "sudden_death", "group_size", "times"
    options = {key: inputs[key] for key in keys}
    unit = None if inputs["unit"] == common.UNIT.default else inputs["unit"]
    try:
        table = inputs.read("life", partial(read_life, **options, unit=unit))
    except InputError as error:
        if not is_log(inputs.tables.get("life"), inputs.raw.get("sheet")):
            raise
        raise InputError(joined([_A_LOG, HISTORY_ADVICE, _OTHERWISE, error.text])) from None
    assert isinstance(table, LifeTable)
    common.adopt_unit(inputs, table, "time")
    # A workbook written from this run has its columns in other places, under the same headers.
    inputs.raw["failed"] = table.failed_marks
    inputs.raw["by"] = table.by and table.match.name(table.match.found[table.by])
    return table


_A_LOG = Text("This looks like a log of repairs.", "Das sieht nach einer Reparaturliste aus.")
_OTHERWISE = Text("As life data:", "Als Lebensdauerdaten:")


ANALYSIS = Analysis(
    key="fit",
    label=Text("Life data", "Lebensdauer"),
    purpose=Text(
        "Fit life data: times with suspensions, counts or intervals. Also when to replace.",
        "Lebensdauerdaten auswerten: Laufzeiten mit laufenden Einheiten, Anzahlen oder "
        "Intervallen. Auch das Tauschintervall.",
    ),
    compute=compute,
    show=report.show,
    template=LIFE,
    page=LIFE.pages[0],
    summary=report.SUMMARY,
    rank=1,
    image="ChartTypeXYScatterInsertGallery",
    example={"at": 1000.0, "model": "weibull3", "second_model": "weibull2"},
)
