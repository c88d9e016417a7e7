"""Which column holds what: by the user's pick, by a known header, or judged by its content."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from weibull_core.tables.lexicon.phrases import bare, mentions, phrase, readings
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.roles.content import Candidate, Content
from weibull_core.tables.roles.headers import NO_COLUMN, Column, Match
from weibull_core.tables.sources.grid import as_text, is_blank
from weibull_core.tables.values.dates import month_number
from weibull_core.tables.values.units import currency_in
from weibull_core.text import Text, how_to_pick, joined, pick

_PERIODS = {"month": "{}-{:0>2}", "week": "{}-W{}", "quarter": "{}-Q{}"}


def by_headers(match: Match, spec: Sequence[Column], held: Sequence[Content] = ()) -> Match:
    """Adds the picked columns and those under known headers; ``held`` may overrule a header."""
    found, unsure = dict(match.found), {}
    for key, name in match.picks.items():
        if name != NO_COLUMN and key not in found and (index := match.index(name)) is not None:
            found[key] = index
    literal = {form for column in spec for forms in column.spellings for form in forms}
    named = [
        (name, i)
        for i, name in enumerate(match.names)
        if literal & readings(name) or (phrase(bare(name)).known and any(map(str.isalpha, name)))
    ]
    sharing = {column.key for column in spec if column.shares and column.key in match.picks}
    for vague in (False, True):
        for column in spec:
            if column.key in match.picks or column.key in found or column.key in unsure:
                continue
            ranks = ((column.rank(name, vague), name, i) for name, i in named)
            hits = [i for *_, i in sorted(own for own in ranks if own[0] is not None)]
            taken = [i for key, i in found.items() if key not in sharing or column.kind != "month"]
            hits = [i for i in hits if i not in taken]
            if not column.numeric:  # "Parts $" is what they cost
                hits = [i for i in hits if not currency_in(match.names[i])]
            if held:
                hits = [i for i in hits if _fits(column, match.names[i], held[i], vague)]
                # In a template, an empty column is one that the user does without.
                hits = [i for i in hits if held[i].filled] or ([] if match.found else hits[:1])
            if len(hits) > 1 and column.decisive and not _alike(match, hits):
                unsure[column.key] = sorted(hits)
            elif hits:
                found[column.key] = hits[0]
    return replace(match, found=found, unsure=unsure)


def resembles(column: Column, header: str) -> bool:
    return mentions(header, column.hints)


def settled(match: Match, spec: Sequence[Column]) -> Match:
    """Every role given that can be, and the doubtful ones in ``unsure``."""
    held = match.contents
    displaced = _displaced(match, spec)
    found = {key: index for key, index in match.found.items() if key not in displaced}
    match = by_headers(replace(match, found=found, labelled=False), spec, held)
    found, unsure = match.found, match.unsure
    for column in spec:
        if column.key in {*match.picks, *found, *unsure}:
            continue
        taken = {*found.values(), *(i for options in unsure.values() for i in options)}
        free = [i for i, content in enumerate(held) if i not in found.values() and content.filled]
        roles, others = {key: held[i] for key, i in found.items()}, [held[i] for i in free]
        table, verdicts = (match.header < 0, roles, others, column.key, {*found, *unsure}), {}
        for i in free:
            alike = resembles(column, match.names[i]) or displaced.get(column.key) == i
            if verdict := column.verdict(Candidate(match.names[i], held[i], alike, *table)):
                verdicts[i] = verdict
        certain = [i for i, verdict in verdicts.items() if verdict == "use" and i not in taken]
        certain = certain if column.decisive else sorted(certain, key=match.names.__getitem__)
        if len(certain) == 1 or (certain and (_alike(match, certain) or not column.decisive)):
            found[column.key] = certain[0]
        elif verdicts:
            unsure[column.key] = certain or list(verdicts)
    # A later role may have taken for certain what an earlier one only suspected.
    left = {key: [i for i in own if i not in found.values()] for key, own in unsure.items()}
    return replace(match, unsure={key: options for key, options in left.items() if options})


def require_certain(match: Match, spec: Sequence[Column]) -> None:
    ask(role_questions(match, spec))


def role_questions(match: Match, spec: Sequence[Column]) -> Iterator[Text]:
    by_key = {column.key: column for column in spec}
    for key, name in match.picks.items():
        if name != NO_COLUMN and key in by_key and key not in match.found:
            raise match.lacks(name, _PICKED(label=by_key[key].label))
    known = {*match.found, *match.unsure}
    for column in spec:
        if column.key in match.unsure:
            yield _question(match, column, optional=not column.needed(known))
        elif column.needed(known) and column.key not in match.found:
            yield _missing(match, column, by_key)


def _question(match: Match, column: Column, optional: bool) -> Text:
    options = match.unsure[column.key]
    *first, last = (pick(column.key, match.name(i)) for i in options)
    picks = Text("{a} or {b}", "{a} oder {b}")(a=first, b=last) if first else last
    titles = [match.title(i) for i in options]
    question = _UNSURE(label=column.label, key=column.key, options=titles, picks=picks)
    return joined([question, _NONE(pick=pick(column.key, NO_COLUMN))]) if optional else question


def _missing(match: Match, column: Column, by_key: Mapping[str, Column]) -> Text:
    has = match.titles() or Text("none", "keine")
    parts = [_MISSING(label=column.label, key=column.key, has=has), how_to_pick(column.key)]
    others = [
        joined([by_key[key].label for key in keys], " + ")
        for keys in column.unless
        if set(keys) <= by_key.keys()
    ]
    return joined([*parts, _INSTEAD(others=others)] if others else parts)


def _displaced(match: Match, spec: Sequence[Column]) -> dict[str, int]:
    """A template's labelled columns into which the user has pasted under headers of their own."""
    return {
        column.key: index
        for column in spec
        if match.labelled and column.by_header and column.key not in match.picks
        if (index := match.found.get(column.key)) is not None and match.names[index]
    }


def _fits(column: Column, header: str, content: Content, vague: bool) -> bool:
    if not content.filled:
        return True
    if column.fits:
        return column.fits(content)
    # "Failure" may head dates as well as a yes or no.
    surely = not vague and (mentions(header, "date") or readings(header) & {*column.spellings[0]})
    return not column.dated or content.dated or bool(surely)


def _alike(match: Match, indices: list[int]) -> bool:
    body = match.body[:, indices]
    return bool((body == body[:, :1]).all())


def with_joined_dates(match: Match, spec: Sequence[Column]) -> Match:
    """A date split into a year and a month, quarter or week takes the place of its month."""
    cells, found = match.grid.cells, dict(match.found)
    for column in (own for own in spec if own.kind == "month"):
        parts = _date_parts(match, column)
        step = next((own for own in _PERIODS if own in parts), None)
        whole = column.key in found and found[column.key] not in parts.values()
        years = "year" in parts and np.isfinite(match.contents[parts["year"]].numbers).any()
        if not years or not step or whole or match.contents[parts[step]].dated:
            continue
        used = [parts[own] for own in ("year", step, "day") if own in parts]
        cells, rows = cells.copy(), slice(match.header + 1, None)
        cells[rows, parts[step]] = [_joined(step, *row) for row in cells[rows, used].tolist()]
        found = {key: index for key, index in found.items() if index not in used}
        found |= {f"{column.key}_{own}": i for own, i in parts.items() if i in used and own != step}
        found[column.key] = parts[step]
    if cells is match.grid.cells:
        return match
    return settled(replace(match.with_cells(cells), found=found), spec)


def _date_parts(match: Match, column: Column) -> dict[str, int]:
    """The columns whose headers would name this role, had they "date" for "year" or "month"."""
    parts: dict[str, int] = {}
    for index, name in enumerate(match.names):
        words = phrase(name).words
        for part in ("year", *_PERIODS, "day"):
            own = " ".join("date" if part in word.concepts else word.text for word in words)
            named = part in phrase(name).concepts and match.contents[index].filled
            if named and any(column.rank(own, vague) is not None for vague in (False, True)):
                parts.setdefault(part, index)
    return parts


def _joined(step: str, year: object, number: object, day: object = "") -> object:
    if is_blank(year) or is_blank(number):
        return ""
    text, years = as_text(number), as_text(year)
    digits = str(month_number(text) or "".join(filter(str.isdigit, text)) or text)
    period = _PERIODS[step].format(f"20{years}" if len(years) == 2 else years, digits)
    return f"{period}-{as_text(day)}" if step == "month" and not is_blank(day) else period


_PICKED = Text("{@columns}, for “{label}”", "{@columns}, für „{label}“")
_UNSURE = Text(
    "It is not certain which column holds “{label}” ({key}): {options}. Use {picks} to take it.",
    "Es ist nicht sicher, welche Spalte „{label}“ ({key}) enthält: {options}. Bitte {picks} "
    "verwenden, um sie zu nehmen.",
)
_NONE = Text("Use {pick} if the table has none.", "Hat die Tabelle keine, bitte {pick} verwenden.")
_MISSING = Text(
    "No column for “{label}” ({key}) was found among the headers: {has}.",
    "Unter den Überschriften fehlt eine Spalte für „{label}“ ({key}): {has}.",
)
_INSTEAD = Text("These can stand in for it: {others}.", "Ersatzweise genügt: {others}.")
