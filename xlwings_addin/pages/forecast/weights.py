"""The page that shows each life model's weight and its own answer."""

from weibull_core.field import priors
from weibull_core.field.likelihood.diagnosis import kind_of
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.result import Forecast
from weibull_core.life.models import MODELS
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import log_axis, probability_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    GREY,
    PALETTE,
    RED,
    Block,
    Chart,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    FAILED_BY,
    FROM,
    SHARE_FAILED,
    TO,
    WEIBULL_CHART,
    heading,
    titled,
)
from xlwings_addin.pages.curve_settings import MODEL
from xlwings_addin.pages.forecast.charts import CORRECTED, FORECAST, along, life_title
from xlwings_addin.yellow_cells.inputs import Inputs

_COLOURS = [colour for colour in PALETTE if colour != RED]
_SERIES = (
    Series("points", GREY, "points"),
    Series("weighed", RED, "line"),
    *(Series(key, c, "fine") for key, c in zip(priors.LIFE_WEIGHTS, _COLOURS, strict=True)),
)
WEIGHTS_PAGE = Page(
    "Models",
    (
        *heading("models"),
        Chart("models_chart", 7, 26, _SERIES),
        Block(
            "models_table",
            34,
            fields(("text", 3), "share", ("share", 2), "share", "share", ("right", 4)),
            rows=len(priors.LIFE_WEIGHTS) + 2,
        ),
        Paragraph("models_notes", 43, "body", height=14),
    ),
)
_TITLE = Text("The models weighed", "Die Modelle im Vergleich")
_ALL = Text("All, weighed", "Alle, abgewogen")
_DRIVERS = {
    0.0: Text("distance", "Laufleistung"),
    0.5: Text("both", "beides"),
    1.0: Text("calendar age", "Kalenderalter"),
}


def weights_content(result: Forecast, inputs: Inputs) -> Content:
    content: Content = {"models_title": titled(_TITLE, inputs), "models_subtitle": _ABOUT}
    if (weighed := result.weighed) is None:
        return content | {"models_answer": result.warnings[0].text}
    answers = {key: model.answer(result.at) for key, model in weighed.models.items()}
    rows: list[list[object]] = [
        [MODEL.label, _WEIGHT, FAILED_BY(at=result.at), FROM, TO, _KIND],
        *(
            [MODELS[key].label, weight, *answers[key].values(), kind_of(key, weighed)]
            for key, weight in weighed.weights.items()
        ),
        [_ALL, 1.0, *weighed.answer(result.at).values()],
    ]
    shown = [answer["probability"] for answer in answers.values()]
    return content | {
        "models_answer": result.reading.text,
        "models_chart": _plot(result, weighed, shown),
        "models_table": rows,
        "models_notes": joined([joined(["•", note]) for note in _notes(result, weighed)], "\n"),
    }


def _plot(result: Forecast, weighed: Likelihood, shown: list[float]) -> Plot:
    km, shares = result.corrected_points or (result.points.km, result.points.prognosis)
    x = log_axis(life_title(result), [result.points.km[0], result.points.km[-1], result.at])
    steps, label = along(x), FORECAST if weighed is result.likelihood else _ALL
    traces = {
        "points": Trace(km, shares, CORRECTED),
        "weighed": Trace(steps, weighed.probability(steps), label),
    }
    for key, model in weighed.models.items():
        name = _NAMED(model=MODELS[key].label, weight=weighed.weights[key])
        traces[key] = Trace(steps, model.rough_curve(steps), name)
    y = probability_axis(SHARE_FAILED, [*shares[:1], *shares[-1:], *shown])
    return Plot(WEIBULL_CHART, x, y, traces)


def _notes(result: Forecast, weighed: Likelihood) -> list[Text]:
    notes = [_HOW_TO_READ]
    if len(weighed.driver_weights) > 1:
        drivers = weighed.driver_weights.items()
        notes.append(_FOLLOW(weights=[_NAMED(model=_DRIVERS[p], weight=w) for p, w in drivers]))
    if result.likelihood and weighed is not result.likelihood:
        notes.append(_NOT_IN_USE(model=MODELS[result.likelihood.model].label))
    return [*notes, _UNKNOWN]


_WEIGHT, _KIND = Text("Weight", "Gewicht"), Text("Kind of failure", "Ausfallart")
_NAMED = Text("{model} ({weight:.0%})", "{model} ({weight:.0%})")
_ABOUT = Text(
    "Each life model fitted to the claims together with the fleet's usage. Its weight is the "
    "chance that it is the right one, given the claims.",
    "Jedes Lebensdauermodell ist samt der Nutzung der Flotte an die Fälle angepasst. Sein Gewicht "
    "ist die Wahrscheinlichkeit, dass es nach diesen Fällen das richtige ist.",
)
_HOW_TO_READ = Text(
    "Models that agree on the claims so far can differ at longer distances, and the bounds allow "
    "for that. A model with hardly any weight does not matter. If the failed parts show the kind "
    "of failure, name its model in {@model}.",
    "Modelle, die zu den bisherigen Fällen gleich gut passen, können bei höherer Laufleistung "
    "auseinanderlaufen; die Grenzen berücksichtigen das. Ein Modell fast ohne Gewicht spielt "
    "keine Rolle. Zeigen die Schadteile die Ausfallart, bitte ihr Modell in {@model} wählen.",
)
_FOLLOW = Text(
    "What wears the part, by probability: {weights}.",
    "Was das Teil schädigt, nach Wahrscheinlichkeit: {weights}.",
)
_NOT_IN_USE = Text(
    "The report's figure is that of “{model}” alone, as named in {@model}.",
    "Der Wert im Bericht ist allein der von „{model}“, wie in {@model} gewählt.",
)
_UNKNOWN = Text(
    "No model can foresee a cause of failure that has not produced a claim yet.",
    "Kein Modell kann eine Ausfallursache vorhersehen, die noch zu keinem Fall geführt hat.",
)
