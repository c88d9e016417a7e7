"""Taking a table from the user's own workbook into a new forecast."""

from datetime import date

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.ages import period_of
from weibull_core.field.fleet.units import month_end
from weibull_core.tables.claims.reading import CLAIM_COLUMNS, Claims, locate_claims
from weibull_core.tables.sources.grid import Grid, as_text
from weibull_core.tables.table import locate
from weibull_core.text import Text, joined
from xlwings_addin.pages.forecast.reading import currency_in_cells
from xlwings_addin.pages.forecast.settings import CLAIMS
from xlwings_addin.pages.forecast.tables import HIDDEN_RULE
from xlwings_addin.yellow_cells.filling import Filling, fill_from_match
from xlwings_addin.yellow_cells.placing import UNSURE


def finds_claims(grid: Grid) -> bool:
    """Whether the selection begins with its headers."""
    match = locate(grid, CLAIM_COLUMNS, {})
    return match.header >= 0 and bool(match.found or match.unsure)


def adopt(grid: Grid) -> tuple[Filling, Text]:
    """The new workbook's contents, and what the user should check in it."""
    if not (grid.cells != "").any():
        raise InputError(_EMPTY)
    match = locate_claims(grid, {})
    filled, claims = fill_from_match(CLAIMS, match)
    if not filled.rows:
        raise InputError(_EMPTY)
    settings = proposals(claims) if claims else {}
    steps = [_COPIED(count=len(filled.rows), sheet=grid.sheet), HIDDEN_RULE]
    if unsure := [
        c.label for c, pick in zip(CLAIM_COLUMNS, filled.picks, strict=True) if pick == UNSURE
    ]:
        steps.append(_UNSURE(labels=unsure))
    if dropped := [
        name for name in match.names if name and name not in map(as_text, filled.headers)
    ]:
        steps.append(_DROPPED(names=dropped))
    steps.append(_PROPOSED if "produced_from" in settings else _ENTER)
    return Filling(settings, {CLAIMS.key: filled}), joined(steps, "\n\n")


def proposals(claims: Claims) -> dict[str, object]:
    """The production period and data cut that the claims themselves suggest."""

    def known(*keys: str) -> list[date]:
        days = np.concatenate([end for key in keys for end in period_of(claims, key)])
        return np.sort(days[~np.isnat(days)]).tolist()

    settings: dict[str, object] = {"unit": claims.unit("mileage") or "km"}
    if currency := currency_in_cells(claims):
        settings["currency"] = currency
    if built := known("production_date") or known("registration_date"):
        settings |= {"produced_from": built[0].replace(day=1), "produced_to": month_end(built[-1])}
    if seen := known("repair_date", "report_date"):
        settings["data_cut"] = seen[-1]
    return settings


_EMPTY = Text(
    "The selection holds no claims. Select the table with its headers, or one cell in it.",
    "Die Markierung enthält keine Fälle. Bitte die Tabelle samt Überschriften markieren oder eine "
    "Zelle darin.",
)
_COPIED = Text(
    "{count} rows were copied from “{sheet}”. Row 5 shows which of your columns went where; "
    "to take another one, pick it in row 4.",
    "{count} Zeilen wurden aus „{sheet}“ kopiert. Zeile 5 zeigt, welche Ihrer Spalten wohin "
    "kam; eine andere wählen Sie in Zeile 4.",
)
_UNSURE = Text(
    "Where row 4 shows “?”, pick the column: {labels}.",
    "Wo in Zeile 4 „?“ steht, bitte die Spalte wählen: {labels}.",
)
_DROPPED = Text(
    "There was no room for these columns: {names}.",
    "Für diese Spalten war kein Platz: {names}.",
)
_PROPOSED = Text(
    "The production period and the data cut are only proposed from the claims' dates. Correct "
    "them, enter the units built, and press Run forecast.",
    "Produktionszeitraum und Datenstand sind nur aus den Daten der Fälle vorgeschlagen. Bitte "
    "korrigieren, die Stückzahl eingeben und auf Prognose berechnen klicken.",
)
_ENTER = Text(
    "Enter the units built, the production period and the data cut, and press Run forecast.",
    "Bitte Stückzahl, Produktionszeitraum und Datenstand eingeben und auf Prognose berechnen "
    "klicken.",
)
