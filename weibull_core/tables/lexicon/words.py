"""Headers and labels, reduced to what their spellings have in common."""

import re
import unicodedata
from functools import lru_cache

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ı": "i", "ł": "l", "ø": "o"})
_EAST_ASIAN = "\u3040-\u30ff\u3400-\u9fff"
# Chinese and Japanese have no spaces, so a term may begin and end at any of their signs.
_PIECES = re.compile(rf"[{_EAST_ASIAN}]|\d+|[^\W\d_{_EAST_ASIAN}]+")
_HUMPS = re.compile(r"(?<=[a-zß-ÿ])(?=[A-ZÀ-Þ])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")


@lru_cache(maxsize=4096)
def simplify(header: str) -> str:
    """A header without case, spacing, punctuation, umlauts and accents."""
    folded = unicodedata.normalize("NFKC", header).casefold().translate(_UMLAUTS)
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", folded)))


def split(text: str) -> list[str]:
    """Simplified: WTY_START_DT and wtyStartDt are both wty, start, dt."""
    plain = unicodedata.normalize("NFKC", text).replace("°", "o ").replace("%", " percent ")
    return [word for piece in _PIECES.findall(_HUMPS.sub(" ", plain)) if (word := simplify(piece))]


def ascii_digits(text: str) -> str:
    """Full-width digits and signs, as East Asian keyboards type them, are the usual ones."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
