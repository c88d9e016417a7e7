"""The percent scale of Weibull paper, which Excel has no axis for: two helper series.

Excel and LibreOffice agree only on labels of fixed text. So the first series has a labelled point
for each share in each language, and a run fills in those that are to be seen.
"""

import math

from weibull_core.numerics.arrays import Floats, floats
from weibull_core.text import Language, Text, neutral
from xlwings_addin.layout.axes import HAIR, SHARES, Axis

SCALE_NAME = Text("Percent scale", "Prozentskala")
GRID_NAME = Text("Percent grid", "Prozentgitter")
_LANGUAGES: tuple[Language, ...] = ("en", "de")
_CLOSEST = 0.045  # of the axis, between two labels
_MAIN_SHARES = (0.632, 0.1, 0.99)  # with the powers of ten, labelled before the others


def scale_labels() -> list[str]:
    """For the points of ``scale_points``, in their order."""
    return [_label(share).render(language) for language in _LANGUAGES for share in SHARES]


def scale_points(x: Axis, y: Axis, language: Language) -> Floats:
    labelled, edge = _labelled(y), x.low * (1 + HAIR)
    return floats(
        [
            (edge, share) if own == language and share in labelled else (math.nan, math.nan)
            for own in _LANGUAGES
            for share in SHARES
        ]
    )


def grid_points(x: Axis, y: Axis) -> Floats:
    lines = [[(x.low, s), (x.high, s), (math.nan, math.nan)] for s in _inside(y)]
    return floats(lines).reshape(-1, 2)


def _inside(y: Axis) -> list[float]:
    return [share for share in SHARES if y.low * (1 - 1e-9) <= share <= y.high * (1 + 1e-9)]


def _labelled(y: Axis) -> set[float]:
    """As many as have room. The steps between the powers of ten come all together or not at all."""
    shares = _inside(y)
    position = dict(zip(shares, y.position(shares).tolist(), strict=True))
    main = [s for s in _MAIN_SHARES if s in position]
    main += [s for s in reversed(shares) if f"{s:e}".startswith("1")]
    doubling = math.log(2) / math.log(y.plotted(y.high) / y.plotted(y.low))
    others = [s for s in shares if s > _MAIN_SHARES[1] or doubling >= _CLOSEST]
    labelled: set[float] = set()
    for share in main + others:
        if all(abs(position[share] - position[other]) >= _CLOSEST for other in labelled):
            labelled.add(share)
    return labelled


def _label(share: float) -> Text:
    decimals = len(f"{100 * share:.8f}".rstrip("0").split(".")[1])
    return neutral(f"{{n:.{decimals}f}}\N{NO-BREAK SPACE}%")(n=100 * share)
