"""The one matcher: a header or a cell as whole words, each with the concepts that it stands for.

A pattern names concepts: a space means "and", a bar "or", and a comma begins another pattern.
So "repair|failure date" fits Reparaturdatum, DATE_OF_FAILURE, Data naprawy and 修理日期.

There is one rule for negation. It turns round the next word of state, whose concept then begins
with ``not_``; a negation that its language puts behind turns round the one before.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import accumulate

from weibull_core.tables.lexicon.vocabulary import Sense, vocabulary
from weibull_core.tables.lexicon.words import simplify, split

_LONGEST_TEXT = 100  # a longer one is prose, and is not understood
_LONGEST_TERM, _LONGEST_ENDING = 36, 4
_SHORTEST_PART = 4  # of a compound, or before an ending: less would turn up by chance
_SHORTEST_HEAD = 5  # beside a part that is not known
_UNKNOWN_COST = 100
_BRACKETS = re.compile(r"\s*[(\[（].*?[)\]）]")


@dataclass(frozen=True)
class Word:
    text: str
    senses: frozenset[Sense] = frozenset()  # none: the word is unknown

    @cached_property
    def concepts(self) -> frozenset[str]:
        return frozenset(concept for _, concept in self.senses)


@dataclass(frozen=True)
class Phrase:
    words: tuple[Word, ...]

    @cached_property
    def concepts(self) -> frozenset[str]:
        return frozenset(concept for word in self.words for concept in word.concepts)

    @property
    def known(self) -> bool:
        return all(word.senses for word in self.words)

    def mentions(self, pattern: str) -> bool:
        """Whatever else it holds."""
        return any(all(group & self.concepts for group in own) for own in _groups(pattern))

    def says(self, pattern: str, beside: str = "") -> bool:
        """With no other words than fillers and those of ``beside``, a list of concepts."""
        for own in _groups(pattern):
            if all(group & self.concepts for group in own):
                allowed = frozenset({"filler"}).union(*own, *_groups(beside or "filler")[0])
                if all(word.concepts & allowed for word in self.words):
                    return True
        return False


@lru_cache(maxsize=16384)
def phrase(text: str) -> Phrase:
    if len(text) > _LONGEST_TEXT:
        return Phrase((Word(text),))
    words = [part for word in _segmented(split(text)) for part in _partly_known(word)]
    return Phrase(tuple(_negated(words)))


def mentions(text: str, pattern: str) -> bool:
    return phrase(text).mentions(pattern)


def says(text: str, pattern: str, beside: str = "") -> bool:
    return phrase(text).says(pattern, beside)


def is_mark(text: str, names: str) -> bool:
    """Whether it is, letter for letter, a mark for one of these: "running|right"."""
    return any(text.lower() in vocabulary().marks[name] for name in names.split("|"))


@lru_cache(maxsize=4096)
def bare(header: str) -> str:
    """Without its brackets, a closing "in km", and its table's name, as in claims.repair_dt."""
    units, tables = ("|".join(vocabulary().marks[name]) for name in ("in_unit", "table"))
    header = re.sub(rf"(?i)\s*\b(?:{units})$", "", _BRACKETS.sub("", header))
    return re.sub(rf"^(?:(?i:{tables})|[a-z]\d?)\.(?=\w{{3,}}$)", "", header)


@lru_cache(maxsize=4096)
def readings(header: str) -> frozenset[str]:
    """Each form in which a header may equal a known one letter for letter."""
    return frozenset({simplify(header), simplify(bare(header))} - {""})


def answer(word: str) -> bool | None:
    """Whether a simplified cell is a yes or a no. A database's flag is -1 when set."""
    concepts = {concept for _, concept in vocabulary().senses.get(word, ())}
    if word in ("1", "-1") or "yes" in concepts:
        return True
    return False if (word and not word.strip("0")) or "no" in concepts else None


def language_of(texts: Iterable[str]) -> str | None:
    """The one that knows more of their words than any other."""
    words = [word for text in texts for word in phrase(text).words]
    counts = Counter(language for word in words for language in {own for own, _ in word.senses})
    (first, most), (_, second), *_ = [*counts.most_common(2), ("", 0), ("", 0)]
    return first if most > second else None


@cache
def _groups(pattern: str) -> list[list[frozenset[str]]]:
    if strange := set(pattern.replace(",", " ").replace("|", " ").split()) - vocabulary().concepts:
        raise KeyError(f"The lexicon has no concept {sorted(strange)}")
    return [[frozenset(g.split("|")) for g in own.split()] for own in pattern.split(",") if own]


def _segmented(pieces: list[str]) -> list[Word]:
    """The reading with the fewest unknown pieces, and then with the fewest terms."""
    text, edges = "".join(pieces), [0, *accumulate(map(len, pieces))]
    best: dict[int, tuple[float, list[Word]]] = {0: (0, [])}
    for start in range(len(text)):
        if start in best:
            cost, before = best[start]
            for end, price, words in _steps(text, start, edges):
                if end not in best or cost + price < best[end][0]:
                    best[end] = cost + price, before + words
    return best[len(text)][1]


def _steps(text: str, start: int, edges: list[int]) -> Iterator[tuple[int, float, list[Word]]]:
    """A word is taken apart only if all of its parts are known."""
    known, edge = vocabulary(), next(edge for edge in edges if edge > start)
    piece, begins = text[start:edge], start in edges
    if begins and piece.isdigit():
        yield edge, 1.1, [Word(piece, frozenset({("", "digits")}))]
    elif begins:
        yield edge, _UNKNOWN_COST, [Word(piece)]
        for prefix in filter(piece.startswith, known.not_prefixes):
            senses = _senses(rest := piece.removeprefix(prefix))
            own = {s for s in senses if s[0] in known.not_prefixes[prefix] and s[1] in known.states}
            if own and len(rest) >= _SHORTEST_PART:
                yield edge, 1.5, [Word(piece, frozenset((lang, f"not_{c}") for lang, c in own))]
    for end in range(start + 1, min(start + _LONGEST_TERM, len(text)) + 1):
        term, whole = text[start:end], begins and end in edges
        fits = whole or (end <= edge and (len(term) >= _SHORTEST_PART or term in known.short))
        # A word is no ending of the one before it: "abertura OS" is two, and "Claim(s)" one.
        glued = text[edge:end] if term not in known.senses and term.isascii() else ""
        if fits and not (glued[1:] and glued in known.endings) and (senses := _senses(term)):
            yield end, 1 if term in known.senses else 1.2, [Word(term, senses)]


def _senses(term: str) -> frozenset[Sense]:
    """As it is listed, or else with one of its language's endings."""
    known = vocabulary()
    if term in known.senses:
        return frozenset(known.senses[term])
    return frozenset(
        sense
        for cut in range(max(_SHORTEST_PART, len(term) - _LONGEST_ENDING), len(term))
        for sense in known.senses.get(term[:cut], ())
        if sense[0] in known.endings.get(term[cut:], ())
    )


def _partly_known(word: Word) -> list[Word]:
    """Tankstatus is some status, in a language that glues its nouns together."""
    text, compounding = word.text, vocabulary().compounding
    for size in () if word.senses else range(len(text) - 3, _SHORTEST_HEAD - 1, -1):
        for head, last in ((text[-size:], True), (text[:size], False)):
            if senses := frozenset(sense for sense in _senses(head) if sense[0] in compounding):
                own = Word(head, senses)
                return [Word(text[:-size]), own] if last else [own, Word(text[size:])]
    return [word]


def _negated(words: list[Word]) -> list[Word]:
    states = vocabulary().states
    for i, word in enumerate(words):
        reach = [*range(i + 1, len(words))] if "not" in word.concepts else []
        reach += reversed(range(i)) if "not_after" in word.concepts else []
        for j in reach:
            target = words[j]
            if target.concepts & states:
                turned = frozenset((own, f"not_{c}") for own, c in target.senses if c in states)
                words[i] = Word(word.text, frozenset({("", "filler")}))
                words[j] = Word(target.text, turned)
                break
            if target.concepts.isdisjoint(("filler", "yet")):
                break
    return words
