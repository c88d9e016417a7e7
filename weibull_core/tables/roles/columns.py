"""The roles that a kind of table has for its columns, as its columns.toml declares them."""

import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal

from weibull_core.tables.lexicon.phrases import bare, phrase, readings
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.roles.content import Candidate, Content, Verdict
from weibull_core.text import Text

KeySets = Sequence[Sequence[str]]  # holds if all roles of any one set are there


@dataclass(frozen=True, eq=False)
class Column:
    """A column that an analysis can use. Patterns are of the lexicon's concepts."""

    key: str
    label: Text
    kind: Literal["date", "month", "number", "whole", "text"]  # "month": a date, month or week
    headers: str = ""  # taken letter for letter, like the key and the label; separated by commas
    vague_headers: str = ""  # taken only where no column has one of the proper headers
    required: bool = False
    unless: KeySets = ()  # what can stand in for a required one
    decisive: bool = True  # two matches are a question to the user; else the earlier header wins
    by_header: bool = False  # in a template, the user's own header outweighs the position
    shares: bool = False  # picked for this role, a column may keep its other one as well

    # A header that names the role. An earlier pattern wins, unless the role is decisive.
    says: str = ""
    vaguely: str = ""  # taken only where no header says it properly
    beside: str = ""  # the concepts that such a header may hold as well
    never: str = ""  # what rules such a header out
    fits: Callable[[Content], bool] | None = None  # it counts only above such content

    # A column under any other header. What passes the first four is for the judge.
    needs: Sequence[str] = ()  # roles that must have been found
    needless: KeySets = ()  # roles beside which it is not looked for
    unlike: str = ""  # a header that mentions this is something else
    holds: Callable[[Content], bool] | None = None  # without a judge: what suits its kind
    hints: str = ""  # a header that mentions this resembles the known ones
    judge: Callable[[Candidate], Verdict] | None = None  # without one: ask if it resembles

    @property
    def dated(self) -> bool:
        return self.kind in ("date", "month")

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "whole")

    @cached_property
    def spellings(self) -> tuple[list[str], list[str]]:
        proper = [self.key, self.label.en, self.label.de, *self.headers.split(",")]
        vague = self.vague_headers.split(",") if self.vague_headers else []
        return list(dict.fromkeys(map(simplify, proper))), list(map(simplify, vague))

    def rank(self, header: str, vague: bool = False) -> int | None:
        """0 for the best way to name this role, and None if the header does not name it."""
        spellings, patterns = self.spellings[vague], self.vaguely if vague else self.says
        if ranks := [spellings.index(form) for form in readings(header) if form in spellings]:
            return min(ranks)
        beside = self.beside
        if vague and self.kind == "month":  # a month of production gives way to its date
            patterns, beside = f"{self.says},{patterns}", f"{beside} month week quarter period"
        tries = product(map(phrase, (header, bare(header))), patterns.split(","))
        for i, (said, pattern) in enumerate(tries, len(spellings)):
            if said.says(pattern, beside) and not said.mentions(self.never):
                return i
        return None

    def needed(self, found: Collection[str]) -> bool:
        return self.required and not _any_whole(self.unless, found)

    def verdict(self, offer: Candidate) -> Verdict:
        """On a column whose header names no role for certain."""
        content = offer.content
        if not _any_whole([self.needs], offer.found) or _any_whole(self.needless, offer.found):
            return None
        if offer.phrase.mentions(self.unlike) or (self.holds and not self.holds(content)):
            return None
        if self.judge:
            return self.judge(offer)
        if not offer.resembles:
            return None
        suits = content.dated if self.dated else not self.numeric or content.numeric
        return "ask" if self.holds or suits else None


def declared(module_file: str, functions: Mapping[str, Any]) -> dict[str, Column]:
    """The roles in the TOML file that is named like this module, by key and in its order.

    Each table has the fields of a Column, and what stands before the first holds for all.
    ``label`` is [English, German]. ``fits`` and ``holds`` list traits: "numeric, not dated". A
    trait is a property of Content or one of ``functions``, and so is a ``judge``. The judges "use"
    and "ask" say so of any column that reaches them.
    """
    file = tomllib.loads(Path(module_file).with_suffix(".toml").read_text("utf-8"))
    common = {name: value for name, value in file.items() if not isinstance(value, dict)}
    judges = {**functions, "use": lambda _: "use", "ask": lambda _: "ask"}
    columns = {}
    for key in (key for key in file if key not in common):
        fields = common | file[key] | {"label": Text(*file[key]["label"])}
        fields |= {own: _traits(fields[own], functions) for own in {"fits", "holds"} & {*fields}}
        fields |= {"judge": judges[fields["judge"]]} if "judge" in fields else {}
        columns[key] = Column(key, **fields)
    return columns


def _traits(listed: str, functions: Mapping[str, Any]) -> Callable[[Content], bool]:
    wanted = {own.removeprefix("not "): not own.startswith("not ") for own in listed.split(", ")}
    tests = {own: attrgetter(own) if hasattr(Content, own) else functions[own] for own in wanted}
    return lambda content: all(bool(tests[own](content)) == wanted[own] for own in wanted)


def _any_whole(sets: KeySets, found: Collection[str]) -> bool:
    return any(all(key in found for key in keys) for keys in sets)
