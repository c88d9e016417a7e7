"""The back-test's page."""

import numpy as np

from weibull_core.field.fleet.units import add_months
from weibull_core.life.ranks import tail_of
from weibull_core.studies.backtest import MONTHS_BACK, Backtest, backtest
from weibull_core.text import Notice, Text, joined
from xlwings_addin.layout.axes import linear_axis, month_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    PALETTE,
    Block,
    Chart,
    Columns,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import FROM, TO, heading, percent, titled, warnings_text
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.yellow_cells.inputs import Inputs

_WARNINGS = Paragraph("backtest_warnings", 37, "small", height=8)
_COURSE = Block(
    "backtest_course", 46, fields("date", "count", *[("tenths", 2)] * len(MONTHS_BACK)), shared=True
)
_COLOURS = PALETTE[1 : len(MONTHS_BACK) + 1]
_SERIES = (
    Series("actual", PALETTE[0], "linked", source=Columns(_COURSE, 0, 1)),
    *(
        Series(f"cut {i}", colour, "fine", source=Columns(_COURSE, 0, 2 + i))
        for i, colour in enumerate(_COLOURS)
    ),
    *(Series(f"interval {i}", colour, "line", legend=False) for i, colour in enumerate(_COLOURS)),
)
_APART = 0.1  # months between the intervals, which all belong to the data cut
BACKTEST_PAGE = Page(
    "Backtest",
    (
        *heading("backtest"),
        Chart("backtest_chart", 7, 23, _SERIES, x="month", y="linear"),
        Block(
            "backtest_table",
            31,
            fields("date", *["count"] * 5, ("right", 2), ("count", 2), ("share", 2)),
            rows=len(MONTHS_BACK) + 1,
        ),
        _WARNINGS,
        _COURSE,
    ),
    optional=True,
)


def compute(inputs: Inputs) -> Backtest:
    return backtest(
        settings.claims_of(inputs),
        settings.fleet_of(inputs),
        **settings.forecast_options(inputs),
    )


def show(result: Backtest, inputs: Inputs) -> Content:
    rows: list[list[object]] = [[*_HEADER[:-1], _HEADER[-1](at=result.at)]]
    warnings = []
    for trial in result.trials:
        if trial.refusal:
            came = [trial.actual[-1], _NO_FORECAST, trial.last_year]
            rows.append([trial.cut, trial.known, None, None, None, *came])
            warnings.append(Notice("no_refit", joined([trial.cut, trial.refusal], ": ")))
            continue
        verdict = _HELD if trial.held else _LOW if trial.actual[-1] > trial.upper else _HIGH
        figures = [trial.expected[-1], trial.lower, trial.upper, trial.actual[-1]]
        rows.append([trial.cut, trial.known, *figures, verdict, trial.last_year, trial.probability])
    tried = [trial for trial in result.trials if not trial.refusal]
    held = sum(trial.held for trial in tried)
    level = percent(1 - 2 * tail_of(inputs["confidence"]))  # of both bounds together
    answer = [_ANSWER(held=held, tried=len(tried), level=level)]
    closer = sum(
        abs(t.expected[-1] - t.actual[-1]) < abs(t.last_year - t.actual[-1]) for t in tried
    )
    answer.append(_YARDSTICK(closer=closer))
    answer += [_DOUBT] if 2 * held < len(tried) else []
    return {
        "backtest_title": titled(Text("Back-test", "Rücktest"), inputs),
        "backtest_subtitle": _ABOUT,
        "backtest_answer": joined(answer),
        "backtest_table": rows,
        "backtest_warnings": warnings_text([*warnings, *result.warnings], inputs.words, _WARNINGS),
        **_course(result),
    }


def _course(result: Backtest) -> Content:
    """The claims known month by month beside each forecast, as a table and as its chart."""
    earliest, span = result.trials[-1], MONTHS_BACK[-1]
    months = [add_months(result.data_cut, i - span) for i in range(span + 1)]
    actual = earliest.known + np.array([0, *earliest.actual])
    names = [_FORECAST_OF(cut=trial.cut) for trial in result.trials]
    traces = {"actual": Trace((), (), _ACTUAL)}
    forecasts, highest = np.full((len(names), span + 1), np.nan), [actual[-1]]
    for i, (trial, name) in enumerate(zip(result.trials, names, strict=True)):
        traces[f"cut {i}"] = Trace((), (), name)
        if not trial.refusal:
            forecasts[i, -len(trial.expected) - 1 :] = trial.known + np.array([0, *trial.expected])
            ends = [trial.known + trial.lower, trial.known + trial.upper]
            label = joined([name, Text("interval", "Intervall")], ", ")
            traces[f"interval {i}"] = Trace([span + _APART * (i + 1)] * 2, ends, label)
            highest.append(ends[1])
    x = month_axis(Text("Month", "Monat"), months)
    y = linear_axis(Text("Claims known", "Bekannte Fälle"), [0, *highest])
    title = Text("Forecast and actual claims", "Prognose und tatsächliche Fälle")
    return {
        "backtest_chart": Plot(title, x, y, traces),
        "backtest_course": [
            [Text("Known by", "Bekannt bis"), _ACTUAL, *names],
            *zip(months, actual.tolist(), *forecasts.tolist(), strict=True),
        ],
    }


_ACTUAL = Text("Actual", "Tatsächlich")
_FORECAST_OF = Text("Forecast of {cut}", "Prognose vom {cut}")
_HEADER = (
    Text("Data cut", "Datenstand"),
    Text("Known", "Bekannt"),
    Text("Predicted", "Prognose"),
    FROM,
    TO,
    _ACTUAL,
    Text("Verdict", "Urteil"),
    Text("The same as last year", "Wie im Vorjahr"),
    Text("Then, for {at} {@unit}", "Damals, für {at} {@unit}"),
)
_HELD, _NO_FORECAST = Text("held", "getroffen"), Text("no forecast", "keine Prognose")
_LOW, _HIGH = Text("too low", "zu niedrig"), Text("too high", "zu hoch")
_ABOUT = Text(
    "The likelihood forecast, refitted with only the claims known 3, 6, 9 and 12 months ago, "
    "against the claims since then. The upright lines are the prediction intervals. The trials "
    "share their claims, so they tend to hold or miss together.",
    "Die Likelihood-Prognose, neu gerechnet nur mit den vor 3, 6, 9 und 12 Monaten bekannten "
    "Fällen, gegen die Fälle seither. Die senkrechten Striche sind die Prognoseintervalle. Die "
    "Versuche teilen ihre Fälle, treffen oder verfehlen also oft gemeinsam.",
)
_ANSWER = Text(
    "In {held} of {tried} earlier forecasts, the claims since then lay inside the {level} % "
    "interval.",
    "Bei {held} von {tried} früheren Prognosen lagen die Fälle seither im {level}-%-Intervall.",
)
_YARDSTICK = Text(
    "In {closer}, the forecast came closer than “the same as last year”.",
    "Bei {closer} lag die Prognose näher als „wie im Vorjahr“.",
)
_DOUBT = Text(
    "On these data the bounds promise more than they keep: try another model or selection.",
    "Bei diesen Daten versprechen die Grenzen mehr, als sie halten: Bitte ein anderes Modell oder "
    "eine andere Auswahl versuchen.",
)


STUDY = Study(
    key="backtest",
    label=Text("Back-test", "Rücktest"),
    purpose=Text(
        "Refit at earlier data cuts and compare with the claims since then.",
        "Zu früheren Datenständen neu rechnen und mit den Fällen seither vergleichen.",
    ),
    compute=compute,
    show=show,
    page=BACKTEST_PAGE,
    summary=("backtest_answer", "backtest_table"),
    rank=6,
    image="Undo",
)
