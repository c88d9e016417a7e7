"""Which rows under a header are data, and groups of rows that share a reason."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.lexicon.phrases import Phrase, mentions, phrase, says
from weibull_core.tables.roles.headers import Column, Match
from weibull_core.tables.sources.grid import Cells, as_text, each, is_blank
from weibull_core.tables.values.numbers import NumberColumn, numbers_in
from weibull_core.text import Text

# What a console or a chat draws around the rows, and says below the last row.
_TRIM = re.compile(r"[-=+`\s]{3,}|\(?\d+ (?P<word>[^\W\d]+)\b[\w ]*[.)]?")
_WORDY = re.compile(r"(?<![^\W_])[^\W\d_]{2,}(?![^\W_])")  # a whole word, as no VIN has
_TEXT = re.compile(r"[^\W\d]|.*[^\W\d]{4}")  # no number, with or without a unit
_TOTAL = "total|mean|tally|result_row"
_LONGEST_LABEL = 60
_EMPTY, _TRIMMING, _LABEL, _ENTRY = range(4)  # what a cell is
# A sum without a label is no coincidence below so many rows, or at so many times their common step.
_FEWEST_SUMMED, _MANY_SUMMED, _MANY_STEPS = 3, 5, 50
_MARGIN, _USUAL = 3, 0.9  # columns; and the share of the rows in which a column is filled


@dataclass(frozen=True)
class RowGroup:
    rows: Ints
    reason: Text

    @classmethod
    def merged(cls, groups: Sequence["RowGroup"]) -> "RowGroup":
        """All their rows, with the first group's reason as an example."""
        return cls(np.concatenate([group.rows for group in groups]), groups[0].reason)

    def refusal(self) -> Text:
        text = _ROWS if len(self.rows) > 1 else _ROW
        return text(row=int(self.rows[0]), more=len(self.rows) - 1, reason=self.reason)


def is_total(label: str) -> bool:
    """“Total”, “Sum 2024” or “Thermostat Ergebnis”; but so too “Total loss” and “No result”."""
    label = re.sub(r"\(.*\)\W*$|: *[\d.,]+$", "", label[-_LONGEST_LABEL:])  # "Record count: 309"
    # With all numbers alike, the many names of a long list are looked up only once.
    words = phrase(re.sub(r"\d+", "0", label)).words
    return bool(words) and ("total" in words[0].concepts or Phrase(words[-1:]).mentions(_TOTAL))


def data_rows(match: Match, columns: Sequence[Column]) -> tuple[Ints, tuple[RowGroup, ...]]:
    """The grid's indices of the data rows, and the rows that are totals or a repeated header."""
    start = match.header + 1
    used = sorted({*match.found.values(), *(i for i, name in enumerate(match.names) if name)})
    used = used or list(range(len(match.names)))
    body = match.body if len(used) == len(match.names) else match.body[:, used]
    placed = {used.index(match.found[column.key]): column for column in reversed(columns)}
    dated = [i for i, column in placed.items() if column.dated]
    numeric = [i for i, column in placed.items() if column.numeric]
    undated = np.ones(len(body), dtype=bool)
    for index in dated:  # a row with a date is spared the look at its words
        undated[undated] = ~each(body[undated, index], _looks_like_date, bool)
    kinds = np.full(body.shape, _ENTRY, dtype=np.int8)
    kinds[undated] = each(body[undated], _kind, np.int8)
    blank = kinds.max(axis=1, initial=_EMPTY) <= _TRIMMING
    blank[:1] |= len(used) > 1 and all(map(is_blank, body[:1].flat))  # a dash for each unit
    leads = kinds[np.arange(len(body)), (kinds != _EMPTY).argmax(axis=1)] == _LABEL
    leads[undated] |= _starred(match, numeric, undated)
    total = _confirmed(body, leads | (kinds == _LABEL).any(axis=1), leads, blank, numeric)
    header = np.zeros(len(body), dtype=bool)
    if match.header >= 0 and numeric:
        names = match.grid.cells[match.header, used][numeric]
        header = (body[:, numeric] == names).all(axis=1) & (names != "").all()
    data = np.flatnonzero(~(blank | total | header))
    dateless = (kinds[:, dated] == _EMPTY).all(axis=1)
    total[_subtotals(body, data, dateless[data], numeric)] = True
    data = data[~total[data]]
    if _ends_in_a_sum(body, data, placed):
        total[data[-1]], data = True, data[:-1]
    skipped = (
        RowGroup(np.flatnonzero(where) + start + match.grid.first_row, reason)
        for where, reason in ((total, _TOTAL_ROW), (header, _HEADER_AGAIN))
        if where.any()
    )
    return data + start, tuple(skipped)


def _kind(cell: object) -> int:
    if type(cell) is not str or cell.isdigit():
        return _ENTRY
    trim = _TRIM.fullmatch(cell.strip())
    if not cell.strip() or (trim and (not trim["word"] or says(trim["word"], "rows"))):
        return _TRIMMING if cell else _EMPTY
    return _LABEL if _WORDY.search(cell) and is_total(cell) else _ENTRY


def _looks_like_date(cell: object) -> bool:
    return bool(re.match(r"(?:\D*\d){4}", as_text(cell))) and _kind(cell) == _ENTRY


def _starred(match: Match, numeric: list[int], rows: Bools) -> Bools:
    """SAP marks a total with a star for each level, left of the columns."""
    first = min(match.found.values(), default=0)  # among numbers, a star is a blank or a slip
    margin = match.body[rows, : min(first + (0 not in numeric), _MARGIN)]
    return np.isin(each(margin, as_text), ["*", "**", "***", "****"]).sum(axis=1) > 0


def _sums(cells: Cells, marked: Bools, after: Bools) -> Floats:
    """The marked cells that are the sum of the others since the top or ``after`` a row; else 0."""
    values = np.nan_to_num(numbers_in(cells))
    reached = np.cumsum(values * ~marked)
    starts = np.append(0, reached[after]).round(2)
    return values * (marked & np.isin((reached - values).round(2), starts))


def _confirmed(body: Cells, marked: Bools, leads: Bools, blank: Bools, numeric: list[int]) -> Bools:
    """A total lacks what all data have; or it holds only its label, and that or a sum tells."""
    if not 0 < marked.sum() <= max(2 / 3 * (~blank).sum(), 1):  # a word in most rows is data
        return marked & False
    filled, sure = body != "", marked.copy()
    usual = filled[~marked & ~blank].sum(axis=0) > _USUAL * (~marked & ~blank).sum()
    complete = np.flatnonzero(marked & ((~filled[:, usual]).sum(axis=1) < np.where(leads, 1, 2)))
    sums = [_sums(body[:, i], marked, ~marked) for i in numeric if complete.size]
    for row in complete:
        texts = [text for text in map(as_text, body[row]) if _TEXT.match(text)]
        named = all(says(own, _TOTAL, "digits") and not mentions(own, "not") for own in texts)
        sure[row] = len(texts) == 1 and (named or any(own[row] for own in sums))
    return sure


def _subtotals(body: Cells, data: Ints, gaps: Bools, numeric: list[int]) -> Ints:
    """Rows without a date, where most of them hold the sum of the rows since an earlier one."""
    places = np.flatnonzero(gaps)
    for index in numeric if 0 < places.size < 2 / 3 * data.size else ():
        summed = _sums(body[data, index], gaps, gaps)[gaps] > _MANY_STEPS
        if 2 * summed.sum() >= places.size and (summed & (np.diff(places, prepend=-1) > 2)).any():
            return data[places[summed]]
    return data[:0]


def _ends_in_a_sum(body: Cells, data: Ints, placed: Mapping[int, Column]) -> bool:
    """Whether the last row holds only numbers and a caption, and one is its column's sum."""
    if len(data) <= _FEWEST_SUMMED:
        return False
    texts = [as_text(cell) for cell in body[data[-1]]]
    for i, text in enumerate(texts):
        if i not in placed and not re.search(r"\d", text) and text not in body[data[:-1], i]:
            texts[i] = ""
    if any(re.search(r"[^\d.,\s+eE]|\d\.\d\d?\.\d", text) for text in texts):
        return False
    dated = [texts[i] for i, column in placed.items() if column.dated]
    required = [texts[i] for i, column in placed.items() if column.required]
    lacking = not all(required) or (bool(dated) and not any(dated))
    sums = {
        i: _is_sum(body[data, i], sure=lacking)
        for i, column in placed.items()
        if column.numeric and texts[i] and (lacking or column.required or all(texts))
    }
    return any(sums.values()) and (not all(texts) or sum(sums.values()) == len(texts))


def _is_sum(cells: Cells, sure: bool) -> bool:
    for values in NumberColumn.of(cells, _TOTAL_ROW).readings.values():
        last, above = values[-1], np.nan_to_num(values[:-1])
        if last > above.max() and np.isclose(last, above.sum(), rtol=1e-9):
            step = np.gcd.reduce(np.minimum(np.abs(above) * 1000, 2**62).round().astype(np.int64))
            return bool(sure or above.size >= _MANY_SUMMED or 1000 * last >= _MANY_STEPS * step)
    return False


def overlong_rows(match: Match, indices: Ints) -> tuple[RowGroup, ...]:
    """Lines of a text file with values beyond the header: their fields may have shifted."""
    counts = match.grid.field_counts
    if counts is None or match.header < 0:
        return ()
    beyond = match.grid.cells[indices, counts[match.header] :]
    rows = indices[(beyond != "").any(axis=1)] + match.grid.first_row
    return (RowGroup(rows, _OVERLONG(sign=match.grid.delimiter)),) if rows.size else ()


_ROW = Text("Row {row:d}: {reason}.", "Zeile {row:d}: {reason}.")
_ROWS = Text(
    "Row {row:d} and {more} more: {reason}.", "Zeile {row:d} und {more} weitere: {reason}."
)
_OVERLONG = Text(
    "the line has more fields than the header; a “{sign}” inside a value needs quotes",
    "die Zeile hat mehr Felder als die Überschrift; ein „{sign}“ im Wert braucht Anführungszeichen",
)
_TOTAL_ROW = Text("total row", "Summenzeile")
_HEADER_AGAIN = Text("repeated header", "wiederholte Überschrift")
