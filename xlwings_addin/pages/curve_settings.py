"""The yellow cells that choose a life model and how it is fitted."""

from collections.abc import Mapping
from dataclasses import replace

from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.options import FIELD_MODELS
from weibull_core.life.fitting import METHODS, T0_METHODS
from weibull_core.life.models import MODELS
from weibull_core.text import Text
from xlwings_addin.layout.template import YES_NO, Setting

_MODEL_CHOICES: Mapping[object, Text] = {key: model.label for key, model in MODELS.items()}
MODEL = Setting(
    "model",
    "choice",
    Text("Model", "Modell"),
    Text("the life distribution", "die Lebensdauerverteilung"),
    "--model",
    default="weibull2",
    choices=_MODEL_CHOICES,
)
FIELD_MODEL = replace(
    MODEL,
    hint=Text("name one only if you know it is right", "nur wählen, wenn es sicher zutrifft"),
    default=AUTO,
    choices=FIELD_MODELS,
)
SHAPE = Setting(
    "shape",
    "number",
    Text("Fixed shape b", "Vorgegebene Form b"),
    Text(
        "for few failures (Weibayes); empty: fitted",
        "bei wenigen Ausfällen (Weibayes); leer: geschätzt",
    ),
    "--shape",
)
RECIPE_KEYS = ("model", "method", "shape", "t0_method", "negative_t0")


def method_setting(method: str) -> Setting:
    return Setting(
        "method",
        "choice",
        Text("Method", "Verfahren"),
        Text(
            "how the curve is fitted to the points",
            "wie die Kurve an die Punkte angepasst wird",
        ),
        "--method",
        default=method,
        choices=METHODS,
    )


def curve_settings(
    method: str, skip_last: int, model: Setting = MODEL
) -> tuple[Setting | Text, ...]:
    return (
        Text("Curve", "Kurve"),
        model,
        Setting(
            "second_model",
            "choice",
            Text("Second model", "Zweites Modell"),
            Text("drawn in the same chart, to compare", "zum Vergleich im selben Diagramm"),
            "--second-model",
            choices=_MODEL_CHOICES,
        ),
        method_setting(method),
        SHAPE,
        Setting(
            "t0_method",
            "choice",
            Text("Find t0 by", "t0 bestimmen nach"),
            Text("for a regression with t0", "für eine Regression mit t0"),
            "--t0-method",
            default="correlation",
            choices=T0_METHODS,
        ),
        Setting(
            "negative_t0",
            "choice",
            Text("Allow a negative t0", "Negatives t0 zulassen"),
            Text("for damage before the start of use", "bei Vorschädigung"),
            "--negative-t0",
            default=False,
            choices=YES_NO,
        ),
        Setting(
            "skip_first",
            "count",
            Text("Leading points to leave out", "Erste Punkte auslassen"),
            Text(
                "a number, or auto for the early failures",
                "eine Zahl, oder auto für die Frühausfälle",
            ),
            "--skip-first",
            default=0,
        ),
        Setting(
            "skip_last",
            "count",
            Text("Trailing points to leave out", "Letzte Punkte auslassen"),
            Text("they stay in the table, marked", "sie bleiben markiert in der Tabelle"),
            "--skip-last",
            default=skip_last,
        ),
    )
