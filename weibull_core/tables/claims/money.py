"""What a claim cost, in which currency, and the own share of that."""

from dataclasses import replace

import numpy as np

from weibull_core.numerics.arrays import Floats
from weibull_core.tables.lexicon.phrases import mentions, says
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.table import Table
from weibull_core.tables.values.units import currency_in
from weibull_core.text import Text, pick

MIXED_CURRENCIES = "mixed"  # as the unit of the costs


def with_costs(table: Table) -> Table:
    """Adds "own_cost". A claim whose share is still blank has none."""
    if "cost" not in table:
        return _without_costs(table)
    match, costs = table.match, table["cost"]
    currency = table.units.get("cost") or currency_in(table.header("cost"))
    for index in (i for i, name in enumerate(match.names) if says(name, "currency", "code cost")):
        named = {currency_in(own) or own.upper() for own in match.contents[index].labels}
        if len(named) > 1:  # the signs still tell a credit note from a claim
            table = table.note("mixed_currencies", _CURRENCIES(column=match.title(index)))
        currency = MIXED_CURRENCIES if len(named) > 1 else currency or next(iter(named), None)
    if groups := table.faults["cost"]:
        table = table.note("unreadable_cost", _NO_COST(rows=RowGroup.merged(groups).refusal()))
    if (costs < 0).sum() > (costs > 0).sum():  # some ledgers book every expense with a minus
        costs = -costs
    units = {**table.units, "cost": currency} if currency else table.units
    table = replace(table.holding(cost=costs), units=units)
    return table.holding(own_cost=_own_costs(table)) if "own_share" in table else table


def _own_costs(table: Table) -> Floats:
    """From amounts, percentages or shares of 1."""
    table.require_read("own_share")
    own, unit = table["own_share"], table.units.get("own_share")
    most = np.nanmax(np.abs(own), initial=0)
    if currency_in(table.header("own_share")) or (unit != "%" and (unit or most > 100)):
        return np.copysign(own, table["cost"])
    shares = own / 100 if unit or most > 1 else own
    table.refuse((shares < 0) | (shares > 1), _NO_SHARE)
    return table["cost"] * shares


def _without_costs(table: Table) -> Table:
    match, names = table.match, table.match.free
    money = [i for i, name in names.items() if currency_in(name) or mentions(name, "cost|net")]
    money += [i - 1 for i, name in names.items() if says(name, "currency") and i - 1 in names]
    money = [i for i in sorted({*money}) if not mentions(names[i], "aside|kind|code|factor")]
    money = [i for i in money if match.contents[i].numeric]
    if not money or "cost" in match.picks:
        return table
    titles, first = [match.title(i) for i in money], pick("cost", match.name(money[0]))
    return table.note("cost_ignored", _COST_IGNORED(columns=titles, pick=first))


_COST_IGNORED = Text(
    "No cost is taken from {columns}. If one of them is the whole cost in one currency, use "
    "{pick} or the like; else add a column “Cost”.",
    "Aus {columns} werden keine Kosten genommen. Enthält eine davon die gesamten Kosten in einer "
    "Währung, bitte etwa {pick} verwenden, sonst eine Spalte „Kosten“ ergänzen.",
)
_CURRENCIES = Text(
    "Column {column} names several currencies, so no cost per claim is taken from the table.",
    "Spalte {column} nennt mehrere Währungen; deshalb werden der Tabelle keine Kosten je Fall "
    "entnommen.",
)
_NO_COST = Text(
    "{rows} Such rows count as claims, without a cost.",
    "{rows} Solche Zeilen zählen als Fälle ohne Kosten.",
)
_NO_SHARE = Text(
    "the own share must lie between 0 and 100 %", "der eigene Anteil muss 0 bis 100 % betragen"
)
