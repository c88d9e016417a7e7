"""Bytes to text. An export of mostly digits has too few words for a statistical detector."""

import codecs
import re
from collections.abc import Iterator
from itertools import pairwise

from weibull_core.tables.lexicon.phrases import phrase
from weibull_core.tables.lexicon.vocabulary import vocabulary

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_HEAD, _MOST_WORDS, _MOST_LOOKED_UP = 2000, 300, 20
_WORD = re.compile(rb"(?<![\x40-\x7e])[\x40-\x7e]{0,40}[\x80-\xff][\x40-\xff]*")
_SIGNS = "€£°µ§²³×–—’‘“”„«»…ºª®©\xa0"  # of any language
_COMMON = {"gb18030": "gb2312", "cp932": "shift_jis"}  # the characters in everyday use
_WESTERN = ("cp1252", "cp850", "mac_roman")  # Excel also writes CSV for DOS and for a Mac


def decode(data: bytes) -> str:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return data.decode(encoding, errors="replace")
    head = data[:_HEAD]
    if head.count(0) > len(head) / 4:
        little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        sample = data[max(error.start - _HEAD, 0) : error.start + 100 * _HEAD]
    words = list(dict.fromkeys(_WORD.findall(sample)))[:_MOST_WORDS]
    return data.decode(max(_fits(words), key=lambda fit: fit[0])[1], errors="replace")


def _fits(words: list[bytes]) -> Iterator[tuple[tuple[int, int, int], str]]:
    """How many of the words each encoding spells in one language, and how many we know."""
    known = vocabulary()
    for language, own in sorted(known.encodings.items(), key=lambda e: e[1] not in _WESTERN):
        for rank, encoding in enumerate(_WESTERN if own in _WESTERN else [own]):
            texts = [word.decode(encoding, errors="replace") for word in words]
            spelled = [
                text for text in texts if _is_spelled(text, encoding, known.letters[language])
            ]
            familiar = sum(phrase(text).known for text in spelled[:_MOST_LOOKED_UP])
            broken = sum("\ufffd" in text for text in texts)
            yield (len(spelled) - broken, -rank, familiar), encoding


def _is_spelled(word: str, encoding: str, letters: str) -> bool:
    if encoding in _COMMON:
        # Two bytes of a Western word can make a character too, but then amid small letters.
        foreign = re.search(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", word)
        alone = foreign and not re.search(r"[^\0-\x7f]{2}", word)
        wide = [sign.encode(_COMMON[encoding], "ignore") for sign in word if not sign.isascii()]
        return not alone and all(len(code) == 2 for code in wide)
    allowed = letters + letters.upper() + _SIGNS
    amid = re.search(rf"[a-z][{_SIGNS.replace('’', '')}][a-z]|[^\0-\x7f]{{5}}", word)
    cased = any(a.islower() and b.isupper() and b > "~" for a, b in pairwise(word))
    return not (amid or cased) and all(sign.isascii() or sign in allowed for sign in word)
