"""The page on when to replace a part as planned."""

import math
from dataclasses import replace

import numpy as np

from weibull_core.life.replacement import Replacement
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import linear_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    DARK,
    GREEN,
    RED,
    Block,
    Chart,
    Page,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.layout.template import Setting
from xlwings_addin.pages import common
from xlwings_addin.yellow_cells.inputs import Inputs

COST_SETTINGS = (
    Text("When to replace", "Wann tauschen"),
    Setting(
        "cost_planned",
        "number",
        Text("Cost of a planned change", "Kosten eines geplanten Tauschs"),
        Text("with the next, gives the best interval", "ergibt mit der nächsten das Intervall"),
        "--cost-planned",
    ),
    Setting(
        "cost_failure",
        "number",
        Text("Cost of a failure", "Kosten eines Ausfalls"),
        Text("in all, with the part and the downtime", "insgesamt, samt Teil und Stillstand"),
        "--cost-failure",
    ),
)
_SERIES = (
    Series("planned", DARK, "line"),
    Series("to failure", RED, "dashed"),
    Series("best", GREEN, "diamond"),
)
PAGE = Page(
    "Replacement",
    (
        *common.heading("replacement", answer_rows=5),
        Chart("replacement_chart", 9, 24, _SERIES, x="linear", y="linear"),
        Block(
            "replacement_figures",
            34,
            fields(("text", 6), *[("number", 2)] * 3),
            rows=7,
            row_styles=("number", "number", "number", "share", "share", "share"),
        ),
    ),
    optional=True,
)
SUMMARY = ("replacement_answer", "replacement_figures")
_HEADROOM = 2.0  # the chart shows costs up to so many times those of running to failure


def show(result: Replacement, last: float, inputs: Inputs) -> Content:
    """``last`` is an age by which most have failed."""
    costs = {key: inputs[key] for key in ("cost_planned", "cost_failure")}
    per = _per(result)
    # A cell's format takes whatever lies below 0.1 % for a tiny share, and adds two decimals.
    saving, lower, upper = (round(share, 4) if share < 0 else share for share in result.saving)
    return {
        "replacement_title": common.titled(_TITLE, inputs),
        "replacement_subtitle": _ABOUT(**costs),
        "replacement_answer": answer(result, inputs["confidence"]),
        "replacement_chart": _plot(result, last, per),
        "replacement_figures": figures(replace(result, saving=(saving, lower, upper)), per),
    }


def _per(result: Replacement) -> float:
    """The distance for which costs are stated, so that they have digits to show."""
    rate = result.cost_rate[0]
    return 1000.0 ** max(math.ceil(-math.log10(rate * 10) / 3), 0) if rate > 0 else 1.0


def _cost(per: float) -> Text:
    return _COST_OF_ONE if per == 1 else _COST(per=per)


def answer(result: Replacement, confidence: float) -> Text:
    known = not math.isnan(result.chance)
    if not result.pays:
        return joined([_NEVER, *[_MIGHT(chance=result.chance)] * (result.chance >= 0.05)])
    (interval, soonest, latest), (saving, lower, upper) = result.interval, result.saving
    bounds = common.BOUNDS(confidence=common.percent(confidence))
    within = (_WITHIN if latest < math.inf else _OR_NEVER)(soonest=soonest, latest=latest)
    sure = _SURE(bounds=bounds, within=within, lower=lower, upper=upper, chance=result.chance)
    return joined([_REPLACE(interval=interval, saving=saving), *[sure] * known])


def figures(result: Replacement, per: float = 1.0) -> list[list[object]]:
    cost = _cost(per)
    return [
        [common.KEY_FIGURES, Text("Estimate", "Schätzwert"), common.LOWER, common.UPPER],
        [Text("Best interval", "Bestes Intervall"), *result.interval],
        [cost, *(per * rate for rate in result.cost_rate)],
        [joined([cost, _TO_FAILURE], ", "), per * result.cost_rate_to_failure],
        [Text("Saving", "Ersparnis"), *result.saving],
        [Text("Share that fails first", "Anteil, der vorher ausfällt"), result.failing],
        [Text("Chance that replacing pays", "Chance, dass Tauschen lohnt"), result.chance],
    ]


def _plot(result: Replacement, last: float, per: float) -> Plot:
    best, level = result.interval[0], per * result.cost_rate_to_failure
    x = linear_axis(_INTERVAL, [0, min(max(last, 1.2 * best), 4 * best) if result.pays else last])
    t = x.samples()[1:]
    rates = per * np.array([result.costs.at(age)[0] for age in t])
    y = linear_axis(_cost(per), [0, max(_HEADROOM * level, 1.2 * rates.min())])
    shown = rates <= y.high
    traces = {
        "planned": Trace(t[shown], rates[shown], Text("With planned changes", "Mit Tausch")),
        "to failure": Trace([0, x.high], [level, level], _TO_FAILURE),
    }
    if result.pays:
        traces["best"] = Trace([best], [per * result.cost_rate[0]], _BEST(interval=best))
    return Plot(Text("Cost by interval", "Kosten je Intervall"), x, y, traces)


_TITLE = Text("When to replace", "Wann tauschen")
_INTERVAL = Text("Interval in {@unit}", "Intervall in {@unit}")
_COST = Text("Cost per {per} {@unit}", "Kosten je {per} {@unit}")
_COST_OF_ONE = Text("Cost per {@unit}", "Kosten je {@unit}")
_TO_FAILURE = Text("run to failure", "Betrieb bis zum Ausfall")
_BEST = Text("Best: {interval} {@unit}", "Am besten: {interval} {@unit}")
_ABOUT = Text(
    "A planned change costs {cost_planned} and a failure {cost_failure}. Either fits a new part, "
    "whose interval starts anew. The life is the curve on sheet Report.",
    "Ein geplanter Tausch kostet {cost_planned}, ein Ausfall {cost_failure}. Beide bringen ein "
    "neues Teil, dessen Intervall neu beginnt. Es gilt die Kurve auf Blatt Report.",
)
_REPLACE = Text(
    "Replace each part after {interval} {@unit}: that saves {saving:%} against running to failure.",
    "Jedes Teil nach {interval} {@unit} tauschen: Das spart {saving:%} gegenüber dem Betrieb bis "
    "zum Ausfall.",
)
_WITHIN = Text("{soonest} to {latest} {@unit}", "{soonest} bis {latest} {@unit}")
_OR_NEVER = Text("{soonest} {@unit} to never", "{soonest} {@unit} bis nie")
_SURE = Text(
    "{bounds}: {within} for the best interval, and {lower:%} to {upper:%} for the saving. The "
    "chance that it saves anything is {chance:%}.",
    "{bounds}: {within} für das beste Intervall und {lower:%} bis {upper:%} für die Ersparnis. Die "
    "Chance, überhaupt zu sparen, beträgt {chance:%}.",
)
_NEVER = Text(
    "Planned replacement never pays: run each part to failure. It pays only if failures grow "
    "clearly likelier with age, and cost clearly more than a planned change.",
    "Ein geplanter Tausch lohnt nie: jedes Teil bis zum Ausfall betreiben. Er lohnt nur, wenn "
    "Ausfälle mit dem Alter deutlich wahrscheinlicher werden und deutlich mehr kosten als er.",
)
_MIGHT = Text(
    "The data leave a chance of {chance:%} that some interval would pay after all.",
    "Die Daten lassen eine Chance von {chance:%}, dass sich ein Intervall doch lohnt.",
)
