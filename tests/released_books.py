"""Fills a workbook of today's format for each template, with its cells far from their defaults.

python -m tests.released_books writes those that tests/released lacks, each with its JSON.
"""

import json
from datetime import date
from pathlib import Path

from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.examples import example_filling
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.filling import FilledTable, Filling
from xlwings_addin.yellow_cells.inputs import placed_tables, read_settings, read_tables
from xlwings_addin.yellow_cells.migration import carried_over

RELEASED = Path(__file__).parent / "released"
_CHART = {"chart_from": 100.0, "chart_to": 500_000.0, "chart_lowest": 0.001, "chart_highest": 0.9}
# What an earlier format had no cells for.
NEW_SETTINGS = {
    "forecast": {"split": date(2022, 7, 1), "months_counted": "started", "exact_dates": True}
    | {"claims_from": date(2022, 1, 1), "one_sided": True}
    | _CHART
    | dict.fromkeys(("q10", "q632", "q90")),  # the odometers take their place
    "life": {"period": 100.0, "negative_suspended": True, "date_order": "dmy"}
    | {"cost_planned": 100.0, "cost_failure": 900.0, "one_sided": True, "times": "lives"}
    | _CHART,
    "history": {"units": 26.0, "confidence": 0.8, "one_sided": True, "until": 9000.0}
    | {"date_order": "dmy", "decimal": "point"},
    "wear": {"confidence": 0.8, "one_sided": True} | _CHART,
    "returns": {"cumulative": False, "layout": "calendar", "period": "month"},
    "plan": {"failures": 1.0, "unit": "h"},
}
_READINGS = [[date(2022, 3, 1), date(2023, 3, 1), 6000.0 + 450 * i, f"SIM{i}"] for i in range(50)]
NEW_TABLES = {
    "forecast": {
        "odometers": FilledTable(_READINGS),
        "groups": FilledTable([["Pump", 6000.0], ["Sensor", 3990.0]]),
    }
}


def entered(path, template):
    """What a workbook's JSON records: each setting, and the rows of each table that a run reads."""
    book = SavedBook(path)
    inputs = read_settings(template, book)
    read_tables(inputs, book)
    settings = {key: str(inputs[key]) for key in inputs.raw}
    ANALYSES[MAIN_ANALYSIS[template.key]].compute(inputs)
    return {"settings": settings, "rows": {k: len(t) for k, t in inputs.understood.items()}}


def write_filled(template, folder):
    earlier = RELEASED / f"{template.key}_{template.version - 1}.xlsm"
    if earlier.exists():
        book = SavedBook(earlier)
        old = carried_over(read_settings(template, book), placed_tables(template, book))
    else:
        old = example_filling(template.key, "en")
    settings = old.settings | NEW_SETTINGS[template.key]
    filling = Filling(settings, old.tables | NEW_TABLES.get(template.key, {}))
    path = folder / f"{template.key}_{template.version}.xlsm"
    path.write_bytes(build_workbook(template, settings["language"], filling, macros=True))
    record = json.dumps(entered(path, template), indent=2)
    path.with_suffix(".json").write_text(record + "\n", "utf-8")
    return path


if __name__ == "__main__":
    for template in TEMPLATES.values():
        if not (RELEASED / f"{template.key}_{template.version}.xlsm").exists():
            print(write_filled(template, RELEASED))
