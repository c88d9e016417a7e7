"""What a header says about the claims below it. Tables that are read as one must agree in that."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.claims.kinds import Verdicts
from weibull_core.tables.claims.survivors import meaning_of_yes
from weibull_core.tables.claims.times import months_in_step
from weibull_core.tables.roles.content import Content
from weibull_core.tables.roles.headers import Column, Match
from weibull_core.tables.sources.grid import Cells, distinct
from weibull_core.tables.values.periods import counts_weeks
from weibull_core.tables.values.units import currency_in, in_thousands
from weibull_core.text import Text

# A table without such a column gets blanks in it, and a blank there may mean "no".
_NEVER_OPTIONAL = ("failed", "approval")


def require_one_meaning(tables: Mapping[str, Match], spec: Sequence[Column]) -> None:
    """The joined table has only the first one's headers, and all cells are read by those."""
    for column in spec:
        if not any(column.key in match.found for match in tables.values()):
            continue
        parts = {
            name: _header_and_cells(match, column.key)
            for name, match in tables.items()
            if column.key in match.found or column.key in _NEVER_OPTIONAL
        }
        if len(_meanings(column, list(parts.values()))) > 1:
            named = [
                (_WITHOUT if header is None else _HEADED)(name=name, header=header)
                for name, (header, _) in parts.items()
            ]
            raise InputError(_DIFFERENT(label=column.label, headers=named))


def _header_and_cells(match: Match, key: str) -> tuple[str | None, Cells]:
    """None for the header of a column that the table lacks."""
    if (index := match.found.get(key)) is None:
        return None, np.array([""], dtype=object)
    return match.names[index], match.body[:, index]


def _meanings(column: Column, parts: list[tuple[str | None, Cells]]) -> set[Hashable]:
    headers = [header or "" for header, _ in parts]
    if column.dated:
        return {counts_weeks(distinct(cells)[1], header or "") for header, cells in parts}
    if column.key == "mileage":
        return {in_thousands(header) for header in headers}
    if column.key == "months_in_service":
        return {months_in_step(header) for header in headers}
    if column.key == "cost":
        return {currency for header in headers if (currency := currency_in(header))}
    if column.key == "failed":
        return {None if header is None else (meaning_of_yes(header),) for header, _ in parts}
    if column.key in ("approval", "cancelled", "claim_type"):
        content = Content(np.array([c for _, cells in parts for c in distinct(cells)[1]], object))
        columns = [Verdicts(header or "status", content) for header in headers]
        labels = [*content.labels, *[""] * (content.filled < 1)]
        return {tuple(map(own.leaves_out, labels)) for own in columns}
    return set()


_HEADED = Text("{name}: “{header}”", "{name}: „{header}“")
_WITHOUT = Text("{name}: no such column", "{name}: keine solche Spalte")
_DIFFERENT = Text(
    "The column “{label}” does not mean the same in all tables ({headers}). Write its values in "
    "one way in all of them, under one header.",
    "Die Spalte „{label}“ bedeutet nicht in allen Tabellen dasselbe ({headers}). Bitte ihre Werte "
    "überall auf dieselbe Art schreiben, unter derselben Überschrift.",
)
