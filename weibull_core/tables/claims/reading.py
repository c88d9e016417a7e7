"""Warranty claims: an export's columns, turned into one row for each line of a claim."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools
from weibull_core.tables.claims import mileages
from weibull_core.tables.claims.columns import CLAIM_COLUMNS as CLAIM_COLUMNS
from weibull_core.tables.claims.columns import ROLES
from weibull_core.tables.claims.layouts import with_one_mileage
from weibull_core.tables.claims.money import with_costs
from weibull_core.tables.claims.survivors import unflagged
from weibull_core.tables.claims.times import with_ages, with_months
from weibull_core.tables.claims.verdicts import with_kinds
from weibull_core.tables.lexicon.phrases import says
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.roles.matching import with_joined_dates
from weibull_core.tables.sources.grid import Cells, as_labels, distinct
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.sources.stacking import stacked
from weibull_core.tables.table import Source, Table, locate, read_table
from weibull_core.text import Text

Claims = Table

_MOST_PARTS = 2000


def read_claims(
    source: "Source | Sequence[Source]",
    *,
    unit: str | None = None,
    months_counted: str | None = None,
    exact_dates: bool = False,
    miles_code: str | None = None,
    **options: Any,
) -> Claims:
    """Claims from a path or a DataFrame, or from a list of them.

    ``unit`` is km or mi, for a table that mixes them, and ``miles_code`` is what stands for miles
    in a column of coded units. ``months_counted`` says whether whole months in service are
    "started", "completed" or "rounded" ones. ``exact_dates`` keeps dates that all fall on the 1st
    from being taken as months. ``meanings={"Status": {"R": "rejected"}}`` says what a column's
    values mean. The other options are those of ``read_table``.
    """
    picks, sheet = options.get("columns") or {}, options.get("sheet")
    further = options.pop("further", lambda _: ())
    match, notices = stacked(source, CLAIM_COLUMNS, picks, sheet)
    match = with_joined_dates(match, CLAIM_COLUMNS)

    def questions(table: Table) -> list[Text | None]:
        """A filter may yet answer a question on values, so by itself such a question waits."""
        on_values, on_miles = with_kinds(table).verdicts, mileages.question(table, miles_code)
        return [on_miles, unflagged(table), *on_values.values(), *further(table)]

    read = read_table(match, CLAIM_COLUMNS, further=questions, **options)
    if "mileage" in read and mileages.question(read, miles_code):
        ask(questions(read))
    if "cost" in read:  # an amount that is merged over several lines is paid once
        read["cost"][match.grid.repeats(match.found["cost"])[read.rows - match.grid.first_row]] = 0
    table = replace(read, as_read=read, notices=(*notices, *read.notices))
    if "mileage" in table:
        table = mileages.cleaned(mileages.with_classes(table), unit, miles_code)
    if "months_in_service" in table:
        table = with_ages(table, months_counted)
    table = _with_part_names(with_kinds(with_costs(table if exact_dates else with_months(table))))
    if "claim_weight" in table:
        table.require_read("claim_weight")
    table = _one_row_each(table) if "claim_count" in table else _without_count(table)
    return mileages.spread_in_classes(table) if "class_width" in table else table


def locate_claims(source: Source, picks: Mapping[str, str]) -> Match:
    """The table and its roles, with no cell read yet and no question asked."""
    return with_joined_dates(with_one_mileage(locate(source, CLAIM_COLUMNS, picks)), CLAIM_COLUMNS)


def _one_row_each(table: Table) -> Table:
    """The claims of one row share its cost."""
    counts = table["claim_count"]
    each = {key: table[key] / np.fmax(counts, 1) for key in ("cost", "own_cost") if key in table}
    none = [RowGroup(table.rows[counts == 0], _NO_CLAIM)] if (counts == 0).any() else []
    table = replace(table.holding(**each), skipped=(*table.skipped, *none))
    return table.one_row_each(ROLES["claim_count"])


def _without_count(table: Table) -> Table:
    match = table.match
    for i, name in match.free.items() if "claim_count" not in match.picks else ():
        if says(name, "count") and match.contents[i].levels - {"1"}:
            table = table.note("count_ignored", _COUNT_IGNORED(column=match.title(i)))
    return table


def _with_part_names(table: Table) -> Table:
    """A part's number is followed by its name, where another column has one for each number."""
    match = table.match
    numbered = says(table.header("part"), "number", "part material causal failure")
    if "part" not in table or "part" in match.picks or not numbered:
        return table
    codes, numbers = distinct(table["part"])
    for index, header in match.free.items():
        if says(header, "name|part", "material causal failure"):
            pairs = set(zip(codes.tolist(), as_labels(table.raw(index)), strict=True))
            if len(pairs) == len(numbers) and not any(re.search("[;|]", own) for own in numbers):
                names = {code: re.sub(r"[;|]|,(?!\d)", "", name) for code, name in pairs}
                both = [f"{own} {names[i]}".strip() for i, own in enumerate(numbers)]
                table = table.holding(part=np.array(both, dtype=object)[codes])
                found = {**match.found, "part_name": index}
                return replace(table, match=replace(match, found=found))
    return table


def with_each_part(cells: Cells, separators: str | None = None) -> dict[str, Bools]:
    """For each part, the claims that name it.

    A comma separates only where ; and | do not occur, and not as the decimal sign of "1,5 mm".
    """
    codes, texts = distinct(cells)
    signs = separators or (";|" if any(re.search("[;|]", text) for text in texts) else "")
    between = f"[\n{re.escape(signs)}]" if signs else r"\n|(?<!\d),|,(?!\d)"
    names: dict[str, str] = {}
    holders: dict[str, list[int]] = {}
    for code, text in enumerate(texts):
        own = "," if not signs and re.fullmatch(r"\d{3,}(?:,\d{3,})+", text) else between
        for part in filter(None, map(str.strip, re.split(own, text))):
            holders.setdefault(names.setdefault(part.casefold(), part), []).append(code)
    if len(holders) > _MOST_PARTS:
        raise InputError(_TOO_MANY_PARTS(count=len(holders), most=_MOST_PARTS))
    return {part: np.isin(codes, own) for part, own in holders.items()}


_COUNT_IGNORED = Text(
    "Column {column} is ignored: each row counts as one claim.",
    "Spalte {column} bleibt unbeachtet: Jede Zeile zählt als ein Fall.",
)
_TOO_MANY_PARTS = Text(
    "The column of parts names {count} different ones; the limit is {most}. Is it free text?",
    "Die Bauteilspalte nennt {count} verschiedene; die Grenze liegt bei {most}. Ist es Freitext?",
)
_NO_CLAIM = Text("its number of claims is 0", "die Anzahl der Fälle ist 0")
