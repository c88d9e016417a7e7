"""The simulated examples that ship with the product, as inputs ready to run."""

from collections.abc import Mapping
from datetime import date

from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.resources import EXAMPLES
from xlwings_addin.yellow_cells.filling import Filling, filling_of
from xlwings_addin.yellow_cells.inputs import Inputs, cell_places

LABEL = Text(
    "SIMULATED EXAMPLE, not real field data", "SIMULIERTES BEISPIEL, keine echten Felddaten"
)
_FLEET = {
    "units": 20_000.0,
    "produced_from": date(2022, 1, 1),
    "produced_to": date(2022, 12, 31),
    "data_cut": date(2023, 12, 31),
    "delay_months": 1.0,
    "warranty_months": 36.0,
    "warranty_km": 100_000.0,
    "cost_per_claim": 850.0,
    "currency": "EUR",
}
# By template, or by analysis where that needs other data than its template's example.
SETTINGS: Mapping[str, Mapping[str, object]] = {
    "forecast": _FLEET,
    "scan": _FLEET,
    "reserve": _FLEET | {"cost_per_claim": None},
    "compare": _FLEET | {"split": date(2022, 7, 1)},
    "plan": {"reliability": 0.95, "confidence": 0.9, "shape": 2.0, "ratio": 1.5, "life": 150_000.0},
    "life": {"at": 1000.0, "model": "weibull3", "second_model": "weibull2"},
    "history": {"at": 6000.0, "period": 1000.0},
    "wear": {"start": 15.2, "limit": 13.4, "path": "hyperbolic"},
    "returns": {"warranty_months": 24.0, "cost_per_claim": 120.0},
}
_DATA_OF = {"reserve": "scan"}


def example_inputs(key: str, language: Language) -> Inputs:
    template = TEMPLATES[key] if key in TEMPLATES else ANALYSES[key].template
    path = EXAMPLES / f"simulated_{_DATA_OF.get(key, key)}.csv"
    settings = {**SETTINGS[key], "language": language, "title": LABEL.render(language)}
    return Inputs(
        template,
        settings,
        {table.key: path for table in template.tables[:1]},
        cell_places(template, language),
        source=path.name,
    )


def example_filling(key: str, language: Language) -> Filling:
    inputs = example_inputs(key, language)
    ANALYSES[MAIN_ANALYSIS[key]].compute(inputs)  # reads the tables as a run does
    return filling_of(inputs)
