"""How far apart the charts' colours are in grey print and for colour-blind readers.

python -m benchmarks.colours
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.markdown import print_table
from weibull_core.numerics.arrays import Floats, floats
from xlwings_addin.layout.elements import GREY, PALETTE

COLOURS = (*PALETTE, GREY)
_XYZ = floats([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# On linear RGB. The three dichromacies are those of Machado, Oliveira and Fernandes (2009).
VIEWS: dict[str, ArrayLike] = {
    "full colour": np.eye(3),
    "grey print": [_XYZ[1]] * 3,
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}


def lab(colour: str, view: str) -> Floats:
    """CIELAB of an sRGB colour as it is seen."""
    rgb = floats(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = _XYZ @ np.clip(floats(VIEWS[view]) @ linear, 0, 1) / _XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return floats([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def closest(colours: Sequence[str], view: str) -> float:
    """The smallest CIE76 difference between any two, the white of the paper included."""
    seen = [lab(colour, view) for colour in (*colours, "#FFFFFF")]
    return min(float(np.linalg.norm(one - other)) for one, other in combinations(seen, 2))


if __name__ == "__main__":
    print_table(["View", "Closest pair, ΔE"], ([v, f"{closest(COLOURS, v):.0f}"] for v in VIEWS))
