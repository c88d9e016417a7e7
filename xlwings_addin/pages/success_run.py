"""The workbook that plans a success run: its yellow cells and its page."""

from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.studies.success_run import SuccessRun, success_run
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import PALETTE, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.layout.template import Setting, Template
from xlwings_addin.pages import common
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.yellow_cells.inputs import Inputs

_RATIOS = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0)
_LINES, _COLUMNS = 3, 5  # numbers of allowed failures in the chart and in the table
_UNITS, _RELIABILITY = Text("Units to test", "Prüflinge"), Text("Reliability", "Zuverlässigkeit")
_RATIO = Text("Test length over life", "Lebensdauerverhältnis")
_FIGURES = (
    Setting(
        "reliability",
        "share",
        _RELIABILITY,
        Text("share that must reach the life", "Anteil, der die Lebensdauer erreichen muss"),
        "--reliability",
    ),
    Setting(
        "confidence",
        "share",
        common.CONFIDENCE.label,
        Text("one-sided; 90 % is usual", "einseitig; üblich sind 90 %"),
        "--confidence",
    ),
    Setting("units", "whole", _UNITS, Text("all tested alike", "alle gleich geprüft"), "--units"),
    Setting(
        "ratio",
        "number",
        _RATIO,
        Text("if one of the above is empty too: 1", "Prüfdauer durch Lebensdauer; sonst 1"),
        "--ratio",
    ),
)
_CONDITIONS = (
    Setting(
        "shape",
        "number",
        Text("Slope b", "Steigung b"),
        Text("needed unless the ratio is 1", "nötig, wenn das Verhältnis nicht 1 ist"),
        "--shape",
    ),
    Setting(
        "failures",
        "whole",
        Text("Failures allowed", "Zulässige Ausfälle"),
        Text("the test is passed with so many", "mit so vielen gilt die Prüfung als bestanden"),
        "--failures",
        default=0.0,
    ),
    Setting(
        "life",
        "number",
        Text("Required life", "Geforderte Lebensdauer"),
        Text("optional; gives the test's length", "optional; ergibt die Prüfdauer"),
        "--life",
    ),
)
_SERIES = (
    *(Series(str(i), colour, "line") for i, colour in enumerate(PALETTE[:_LINES])),
    Series("plan", PALETTE[_LINES], "diamond"),
)
_WARNINGS = Paragraph("plan_warnings", 41, "small", height=4)
PLAN = Template(
    key="plan",
    file_name="Weibull_Plan.xlsm",
    title=Text("Success run", "Success Run"),
    advice=Text(
        "Fill in the yellow cells, and leave empty the one figure that you want to know.",
        "Gelbe Zellen ausfüllen und die gesuchte Größe leer lassen.",
    ),
    settings=(
        Text("Leave one empty", "Eine Angabe leer lassen"),
        *_FIGURES,
        Text("Conditions", "Randbedingungen"),
        *_CONDITIONS,
        common.UNIT,
        *common.REPORT_SETTINGS,
    ),
    settings_at=(2, 2),
    tables=(),
    pages=(
        Page(
            "Plan",
            (
                *common.heading("plan"),
                Chart("plan_chart", 7, 21, _SERIES, x="linear", y="percent"),
                Paragraph("plan_caption", 29, "body"),
                Block("plan_table", 30, fields(("number", 2), *[("count", 2)] * _COLUMNS), rows=10),
                _WARNINGS,
            ),
        ),
    ),
    status="plan_answer",
    first_version=2,
)


def compute(inputs: Inputs) -> SuccessRun:
    return success_run(**{s.key: inputs[s.key] for s in (*_FIGURES, *_CONDITIONS)})


def show(result: SuccessRun, inputs: Inputs) -> Content:
    allowed = range(max(result.failures - 2, 0), max(result.failures - 2, 0) + _COLUMNS)
    ratios = sorted({*_RATIOS, result.ratio}) if result.shape else [1.0]
    rows = [[ratio, *(_units(result, ratio, count) for count in allowed)] for ratio in ratios]
    shares = {key: common.percent(vars(result)[key]) for key in ("reliability", "confidence")}
    return {
        "plan_title": common.titled(PLAN.title, inputs),
        "plan_subtitle": _ABOUT(shape=result.shape) if result.ratio != 1 else _ABOUT_ANY_SLOPE,
        "plan_answer": _answer(result),
        "plan_chart": _chart(result),
        "plan_caption": _CAPTION(**{key: _percent(value) for key, value in shares.items()}),
        "plan_table": [[_RATIO, *map(_failures, allowed)], *rows],
        "plan_warnings": common.warnings_text(result.warnings, inputs.words, _WARNINGS),
    }


def _percent(value: float) -> Text:
    """Enough digits that 99.995 % does not read as 100 %."""
    decimals = 2 - int(np.floor(np.log10(np.clip(100 - value, 1e-6, 9))))
    return neutral("{n:.12g} %")(n=round(value, decimals))


def _answer(result: SuccessRun) -> Text:
    reliability = _percent(100 * result.reliability)
    confidence = _percent(100 * result.confidence)
    length = _TIMES(ratio=result.ratio) if result.ratio != 1 else _THE_LIFE
    if result.life:
        length = _DISTANCE(n=result.length)
    found = {
        "ratio": joined([_RATIO, result.ratio], ": "),
        "reliability": joined([_RELIABILITY, reliability], ": "),
        "confidence": joined([common.CONFIDENCE.label, confidence], ": "),
    }
    plan = _ANSWER(
        tested=_ONE_UNIT if result.units == 1 else _SOME_UNITS(n=result.units),
        length=length,
        outcome=_AT_MOST(n=result.failures) if result.failures else _NONE_FAILS,
        reliability=reliability,
        confidence=confidence,
        life=_DISTANCE(n=result.life) if result.life else _THE_LIFE,
    )
    return joined([found[result.solved], plan], ". ") if result.solved in found else plan


def _varied(result: SuccessRun, **changes: Any) -> SuccessRun | None:
    """None where no test fits."""
    same = {key: vars(result)[key] for key in ("confidence", "shape", "ratio")}
    try:
        return success_run(**same | changes)
    except InputError:
        return None


def _units(result: SuccessRun, ratio: float, failures: int) -> int | None:
    other = _varied(result, reliability=result.reliability, ratio=ratio, failures=failures)
    return other.units if other else None


def _failures(count: int) -> Text:
    return Text("{n} {n:failure|failures}", "{n} {n:Ausfall|Ausfälle}")(n=count)


def _chart(result: SuccessRun) -> Plot:
    counts = np.unique(np.linspace(result.units / 3, 3 * result.units + 5, 60).astype(int))
    traces = {"plan": Trace([result.units], [result.reliability], Text("This plan", "Dieser Plan"))}
    shown = [result.reliability]
    for line in range(_LINES):
        failures = max(result.failures - 1, 0) + line
        plans = [p for n in counts if (p := _varied(result, units=n, failures=failures))]
        shares = [plan.reliability for plan in plans]
        traces[str(line)] = Trace([plan.units for plan in plans], shares, _failures(failures))
        shown += shares[len(shares) // 6 :]
    title = Text("Reliability shown by a passed test", "Nachgewiesene Zuverlässigkeit")
    y = linear_axis(_RELIABILITY, shown, percent=True)
    return Plot(title, linear_axis(_UNITS, [0, counts[-1]]), y, traces)


_DISTANCE = neutral("{n} {@unit}")
_THE_LIFE = Text("the required life", "die geforderte Lebensdauer")
_TIMES = Text("{ratio} times the required life", "das {ratio}-Fache der geforderten Lebensdauer")
_ONE_UNIT, _SOME_UNITS = Text("one unit", "einen Prüfling"), Text("{n} units", "{n} Prüflinge")
_NONE_FAILS = Text("Without a failure", "Ohne Ausfall")
_AT_MOST = Text("With no more than {n} failed", "Bei höchstens {n} ausgefallenen")
_ANSWER = Text(
    "Test {tested} for {length}. {outcome}, that shows with {confidence} confidence that at least "
    "{reliability} reach {life}.",
    "Bitte {tested} über {length} prüfen. {outcome} ist dann mit {confidence} Aussagesicherheit "
    "gezeigt, dass mindestens {reliability} der Teile {life} erreichen.",
)
_CAPTION = Text(
    "Units needed for a reliability of {reliability} at {confidence} confidence:",
    "Nötige Prüflinge für {reliability} Zuverlässigkeit bei {confidence} Aussagesicherheit:",
)
_ABOUT = Text(
    "The test must load the units as the field does, and their life must follow a Weibull line of "
    "slope {shape}. A design that only just has this reliability will usually fail the test.",
    "Die Prüfung muss die Teile wie im Feld belasten, und ihre Lebensdauer muss einer "
    "Weibull-Geraden der Steigung {shape} folgen. Wer die Zuverlässigkeit nur knapp erreicht, "
    "besteht meist nicht.",
)
_ABOUT_ANY_SLOPE = Text(
    "The test must load the units as the field does. A design that only just has this reliability "
    "will usually fail the test.",
    "Die Prüfung muss die Teile wie im Feld belasten. Wer die Zuverlässigkeit nur knapp erreicht, "
    "besteht meist nicht.",
)


ANALYSIS = Analysis(
    key="plan",
    label=Text("Success run", "Success Run"),
    purpose=Text(
        "Plan a success run: units, test length, reliability or confidence.",
        "Einen Success Run planen: Prüflinge, Prüfdauer, Zuverlässigkeit oder Aussagesicherheit.",
    ),
    compute=compute,
    show=show,
    template=PLAN,
    page=PLAN.pages[0],
    summary=("plan_answer", "plan_caption", "plan_table", "plan_subtitle"),
    rank=5,
    image="AcceptInvitation",
    example={"reliability": 0.95, "confidence": 0.9, "shape": 2.0, "ratio": 1.5, "life": 150_000.0},
)
