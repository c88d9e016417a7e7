"""The pages on a repair history: the verdict, the mean cumulative repairs, and their table."""

import numpy as np

from weibull_core.life.groups import p_text
from weibull_core.life.repairs.analysis import History
from weibull_core.numerics.arrays import Floats
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import linear_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import DARK, RED, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages import common
from xlwings_addin.pages.common import KEY_FIGURES, LOWER, UPPER
from xlwings_addin.yellow_cells.inputs import Inputs

_MOST_STEPS = 95  # so that both bounds fit into one series of the chart
_WARNINGS = Paragraph("report_warnings", 51, "small", height=12)
_SERIES = (
    Series("counted", DARK, "line"),
    Series("band", DARK, "dashed"),
    Series("law", RED, "line"),
)
_AGES = fields(("number", 2), ("count", 2))
TITLE = Text("Repair history", "Reparaturverlauf")
PAGES = (
    Page(
        "Report",
        (
            *common.heading("report", answer_rows=6),
            Chart("report_chart", 10, 25, _SERIES, x="linear", y="linear"),
            Block(
                "report_figures",
                36,
                fields(("text", 6), *[("number", 2)] * 3),
                rows=8,
                row_styles=("tenths",),
            ),
            Paragraph("report_reading", 45, "note", height=3),
            Paragraph("report_columns", 48, "small", height=2),
            _WARNINGS,
        ),
    ),
    Page(
        "T2",
        (
            Paragraph("table_title", 0, "title"),
            Paragraph("table_note", 1, "small", height=2),
            Block(
                "table_points",
                3,
                _AGES
                + fields(("number", 2), "number", "number", ("tenths", 2), "tenths", "tenths"),
            ),
        ),
    ),
    common.NOTES_PAGE,
)
SUMMARY = ("report_subtitle", "report_answer", "report_figures", "report_reading")


def show(result: History, inputs: Inputs) -> Content:
    log, bounds = result.log, common.BOUNDS(confidence=common.percent(result.confidence))
    ages = _ages(result)
    means = np.array([result.mean_repairs(t) for t in ages])
    costs = [result.mean_cost(t) or () for t in ages]
    header = [_AGE, Text("Units observed", "Beobachtete Einheiten"), _REPAIRS]
    header += [common.FROM, common.TO, *((_COST, common.FROM, common.TO) if costs[0] else ())]
    rows = np.column_stack([ages, log.observed(ages), means]).tolist()
    about = [inputs.source, _COUNTS(repairs=log.repairs, units=log.units), bounds]
    return {
        "report_title": inputs["title"] or TITLE,
        "report_subtitle": joined(about, " · "),
        "report_answer": _answer(result, bounds),
        "report_chart": _plot(result, ages, means, bounds),
        "report_figures": _figures(result),
        "report_reading": _TESTS[result.trend_test](p=p_text(result.trend_p)),
        "report_columns": common.columns_text(inputs),
        "report_warnings": common.warnings_text(result.warnings, inputs.words, _WARNINGS),
        "table_title": common.titled(_MEAN, inputs),
        "table_note": _TABLE(bounds=bounds, most=_MOST_STEPS),
        "table_points": [header, *([*row, *cost] for row, cost in zip(rows, costs, strict=True))],
        **common.notes_content(result.warnings, inputs.words, inputs),
    }


def _ages(result: History) -> Floats:
    """Those of the repairs; of many, the last before each of a row of even steps."""
    t = np.unique(result.log.t)
    if t.size <= _MOST_STEPS:
        return t
    return t[np.unique(np.searchsorted(t, np.linspace(t[0], t[-1], _MOST_STEPS), "right") - 1)]


def _answer(result: History, bounds: Text) -> Text:
    mean, lower, upper = result.mean_repairs(result.at)
    sentences = [_VERDICTS[result.verdict]]
    sentences.append(_BY(at=result.at, mean=mean, bounds=bounds, lower=lower, upper=upper))
    expected, lower, upper = result.next_repairs
    ahead = {"period": result.period, "units": result.log.units}
    sentences.append(_NEXT(**ahead, expected=expected, lower=lower, upper=upper))
    if cost := result.next_cost:
        sentences.append(_NEXT_COST(expected=cost[0], lower=cost[1], upper=cost[2]))
    doubts = {
        "only_repaired_units",
        "late_first_repairs",
        "readings_unordered",
        "unseen_ages",
        "last_row_is_unit",
        "rows_without_time",
    }
    doubted = any(notice.code in doubts for notice in result.warnings)
    return joined([*sentences, *[_SEE_WARNINGS] * doubted])


def _figures(result: History) -> list[list[object]]:
    rows = [
        (_IN_NEXT(period=result.period), result.next_repairs),
        (_COST_NEXT(period=result.period), result.next_cost),
        (_MEAN_BY(at=result.at), result.mean_repairs(result.at)),
        (_COST_BY(at=result.at), result.mean_cost(result.at)),
        (Text("Power law: shape b", "Potenzgesetz: Form b"), result.shape),
        (Text("Power law: scale T", "Potenzgesetz: Maßstab T"), [result.law.scale]),
        (_BETWEEN(age=result.log.longest), [result.time_between]),
    ]
    header: list[object] = [KEY_FIGURES, Text("Estimate", "Schätzwert"), LOWER, UPPER]
    return [header, *([label, *values] for label, values in rows if values)]


def _plot(result: History, ages: Floats, means: Floats, bounds: Text) -> Plot:
    longest = result.log.longest
    t = np.concatenate([[0], np.repeat(ages, 2), [longest]])
    mean, lower, upper = np.repeat(np.vstack([np.zeros(3), means]), 2, axis=0).T
    smooth = np.linspace(0, longest, 121)
    # Like the counted mean, the law starts where the first unit came under observation.
    law = np.maximum(result.law.mean(smooth) - result.law.mean(result.log.entry).min(), 0)
    traces = {
        "counted": Trace(t, mean, Text("Counted", "Gezählt")),
        "band": Trace([*t[2:], np.nan, *t[2:]], [*lower[2:], np.nan, *upper[2:]], bounds),
        "law": Trace(smooth, law, _LAW(b=result.law.shape)),
    }
    x, y = linear_axis(_AGE, [0, longest]), linear_axis(_REPAIRS, [0, *upper, law[-1]])
    return Plot(_MEAN, x, y, traces)


_AGE = Text("Age in {@unit}", "Alter in {@unit}")
_REPAIRS = Text("Repairs per unit", "Reparaturen je Einheit")
_COST = Text("Cost per unit", "Kosten je Einheit")
_MEAN = Text("Mean cumulative repairs", "Mittlere Summe der Reparaturen")
_LAW = Text("Power law, b = {b}", "Potenzgesetz, b = {b}")
_COUNTS = Text(
    "{repairs} {repairs:repair|repairs} of {units} {units:unit|units}",
    "{repairs} {repairs:Reparatur|Reparaturen} an {units} {units:Einheit|Einheiten}",
)
_VERDICTS = {
    "worse": Text(
        "Getting worse: repairs come more often as the units age.",
        "Es wird schlechter: Mit dem Alter werden Reparaturen häufiger.",
    ),
    "steady": Text(
        "Steady: the repairs show no clear trend.",
        "Gleichbleibend: Die Reparaturen zeigen keinen klaren Trend.",
    ),
    "improving": Text(
        "Improving: repairs come less often as the units age.",
        "Es wird besser: Mit dem Alter werden Reparaturen seltener.",
    ),
}
_BY = Text(
    "By {at} {@unit}, a unit has {mean} {mean:repair|repairs} on average ({bounds}: {lower} to "
    "{upper}).",
    "Bis {at} {@unit} hat eine Einheit im Mittel {mean} {mean:Reparatur|Reparaturen} ({bounds}: "
    "{lower} bis {upper}).",
)
_NEXT = Text(
    "Another {period} {@unit} for {units:the unit|every unit} will bring about {expected} repairs "
    "in all ({lower} to {upper}).",
    "Weitere {period} {@unit} {units:der|jeder} Einheit bringen insgesamt etwa {expected} "
    "Reparaturen ({lower} bis {upper}).",
)
_NEXT_COST = Text(
    "They will cost about {expected:~} ({lower:~} to {upper:~}).",
    "Sie kosten etwa {expected:~} ({lower:~} bis {upper:~}).",
)
_SEE_WARNINGS = Text(
    "The log may be incomplete or misread: see the warnings.",
    "Die Liste ist vielleicht unvollständig oder falsch gelesen: siehe Warnungen.",
)
_MEAN_BY = Text("Repairs of a unit by {at} {@unit}", "Reparaturen je Einheit bis {at} {@unit}")
_COST_BY = Text("Cost of a unit by {at} {@unit}", "Kosten je Einheit bis {at} {@unit}")
_IN_NEXT = Text(
    "Repairs of all in the next {period} {@unit}",
    "Reparaturen aller in den nächsten {period} {@unit}",
)
_COST_NEXT = Text(
    "Cost of all in the next {period} {@unit}", "Kosten aller in den nächsten {period} {@unit}"
)
_BETWEEN = Text(
    "Mean time between repairs at {age} {@unit}",
    "Mittlerer Abstand der Reparaturen bei {age} {@unit}",
)
_TESTS = {
    "power_law": Text(
        "The power law (Crow-AMSAA) expects (t/T)^b repairs by the age t. With b above 1 they come "
        "ever more often, and below 1 ever less. The verdict tests b against 1 ({p}).",
        "Das Potenzgesetz (Crow-AMSAA) erwartet bis zum Alter t (t/T)^b Reparaturen. Mit b über 1 "
        "werden sie häufiger, unter 1 seltener. Das Urteil prüft b gegen 1 ({p}).",
    ),
    "later_repairs": Text(
        "The rate of repairs changes its course, so one power law (Crow-AMSAA) does not describe "
        "it. The verdict tests the later repairs against a constant rate ({p}).",
        "Die Rate der Reparaturen ändert ihren Verlauf; ein Potenzgesetz (Crow-AMSAA) beschreibt "
        "sie daher nicht. Das Urteil prüft die späteren Reparaturen gegen eine feste Rate ({p}).",
    ),
    "gaps": Text(
        "The repairs come at regular gaps, as when each fits a new part that wears out. They are "
        "then rare at first, which lifts the power law's b although nothing need get worse. The "
        "verdict therefore tests whether a unit's gaps get shorter or longer ({p}).",
        "Die Reparaturen kommen in regelmäßigen Abständen, wie bei neuen Teilen, die verschleißen. "
        "Anfangs sind sie dann selten, was das b des Potenzgesetzes auch ohne Verschlechterung "
        "hebt. Das Urteil prüft daher, ob die Abstände einer Einheit kürzer oder länger werden "
        "({p}).",
    ),
}
_TABLE = Text(
    "What a unit has gathered by each repair's age, on average (Nelson's estimate), with robust "
    "{bounds}. Of more than {most} ages, an even choice is listed.",
    "Was eine Einheit bis zum Alter jeder Reparatur im Mittel angesammelt hat (Schätzung nach "
    "Nelson), mit robusten {bounds}. Von mehr als {most} Altern steht hier eine gleichmäßige "
    "Auswahl.",
)
