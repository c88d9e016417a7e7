"""The wear workbook's yellow cells, and what they mean to the analysis."""

from dataclasses import replace

from weibull_core.life.models import MODELS
from weibull_core.tables.wear.columns import LIMIT_COLUMNS, WEAR_COLUMNS
from weibull_core.tables.wear.reading import read_limits, read_wear
from weibull_core.text import Text, neutral
from weibull_core.wear.analysis import analyse_wear
from weibull_core.wear.choice import AUTO
from weibull_core.wear.paths import PATHS
from weibull_core.wear.system import WearSystem
from xlwings_addin.layout.template import InputTable, Setting, Template
from xlwings_addin.pages import common
from xlwings_addin.pages.chart_range import CHART_RANGE
from xlwings_addin.pages.curve_settings import MODEL, method_setting
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.pages.wear import report
from xlwings_addin.pages.wear.report import PAGES, PATH, TITLE
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.sides import ONE_SIDED

# The first entry stands in row 3, which puts the offset into G8.
_SETTINGS: tuple[Setting | Text, ...] = (
    Text("Wear", "Verschleiß"),
    Setting(
        "at",
        "number",
        Text("Share worn out at", "Verschlissener Anteil bei"),
        Text("the runtime that the answer is for", "Laufzeit, für die die Aussage gilt"),
        "--at",
        default=150_000.0,
    ),
    Setting(
        "path",
        "choice",
        PATH,
        Text("auto: the readings choose", "auto: die Messwerte entscheiden"),
        "--path",
        default=AUTO,
        choices={AUTO: neutral(AUTO), **{key: path.label for key, path in PATHS.items()}},
    ),
    Setting(
        "start",
        "number",
        Text("Start value", "Startwert"),
        Text(
            "when new; empty: from each unit's readings",
            "im Neuzustand; leer: aus den Messwerten je Einheit",
        ),
        "--start",
        minimum=None,
    ),
    Setting(
        "limit",
        "number",
        Text("Limit", "Grenzwert"),
        Text(
            "worn out here; for several parts see sheet Limits",
            "hier verschlissen; für mehrere Bauteile Blatt Limits",
        ),
        "--limit",
        needed=True,
        minimum=None,
    ),
    Setting(
        "offset",
        "number",
        Text("Offset", "Offset"),
        Text(
            "with auto, it means hyperbolic; empty: found",
            "bei auto heißt das hyperbolisch; leer: ermittelt",
        ),
        "--offset",
    ),
    Setting(
        "exponent",
        "number",
        Text("Exponent", "Exponent"),
        Text("power path; empty: found", "Potenzverlauf; leer: ermittelt"),
        "--exponent",
    ),
    common.UNIT,
    Text("Curve", "Kurve"),
    replace(
        MODEL,
        default="auto",
        choices={
            "auto": Text("bent where it fits", "gekrümmt, wo es passt"),
            **{key: MODELS[key].label for key in ("weibull2", "weibull3", "double_exponential")},
        },
    ),
    method_setting("y_on_x"),
    common.CONFIDENCE,
    ONE_SIDED,
    common.READING_HEADING,
    common.DECIMAL,
    *CHART_RANGE,
    *common.REPORT_SETTINGS,
)
WEAR = Template(
    key="wear",
    file_name="Weibull_Wear.xlsm",
    title=TITLE,
    advice=Text(
        "One reading a row, from A4 down. Name the unit if it was measured more than once.",
        "Ein Messwert je Zeile ab A4. Bei mehreren Messungen am selben Teil den Prüfling angeben.",
    ),
    settings=_SETTINGS,
    settings_at=(2, 6),
    tables=(
        InputTable("readings", Text("Readings", "Messwerte"), WEAR_COLUMNS, row=2, column=0),
        InputTable(
            "limits",
            Text("Values for each part (optional)", "Werte je Bauteil (optional)"),
            LIMIT_COLUMNS,
            row=1,
            column=0,
            sheet="Limits",
        ),
    ),
    pages=PAGES,
    status="report_answer",
)


def compute(inputs: Inputs) -> WearSystem:
    table = inputs.read("readings", read_wear)
    common.adopt_unit(inputs, table, "runtime")
    limits = inputs.read("limits", read_limits) if "limits" in inputs.tables else None
    keys = ("start", "limit", "path", "offset", "exponent", "at", "model", "method", "confidence")
    return analyse_wear(table, limits=limits, **{key: inputs[key] for key in keys})


ANALYSIS = Analysis(
    key="wear",
    label=Text("Wear", "Verschleiß"),
    purpose=Text(
        "Extrapolate wear readings to lives, before anything has failed.",
        "Verschleißmesswerte zu Lebensdauern hochrechnen, bevor etwas ausgefallen ist.",
    ),
    compute=compute,
    show=report.show,
    template=WEAR,
    page=WEAR.pages[0],
    summary=("report_subtitle", "report_answer", "report_parts", "report_paths"),
    rank=3,
    image="ChartTrendline",
    example={"start": 15.2, "limit": 13.4, "path": "hyperbolic"},
)
