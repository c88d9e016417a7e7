"""What every result can do in Python: print, show in a notebook, give tables and draw itself.

A result class inherits ``Result``; what it shows is registered in ``weibull_core.views``.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from html import escape
from typing import TYPE_CHECKING, Any

from weibull_core.text import neutral

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_LONGEST = 300  # characters of one line of a summary
_MOST_FIGURES = 10
_NO_MATPLOTLIB = 'plot() needs matplotlib: pip install matplotlib, or the extra "plot".'

Rows = Sequence[Mapping[str, Any]] | Mapping[str, Any]  # row by row, or column by column


@dataclass(frozen=True)
class View:
    """The summary is passed around freely, so it holds no vehicle number and no message.

    Warnings may quote the claims, and stand in it by their codes alone.
    """

    summary: Mapping[str, object]
    draw: Callable[["Axes"], object]
    tables: Callable[[], Mapping[str, Rows]] = field(default=dict)  # beyond those of to_dict()
    unit: str | None = None  # of usage, for the warnings' messages


@singledispatch
def view_of(result: Any) -> View:
    """Without a view of its own, a result shows its first few numbers."""

    def draw(_: "Axes") -> None:
        raise NotImplementedError(f"{type(result).__name__} has no chart.")

    figures = _parted(result.to_dict())[0].items()
    numbers = [(name, value) for name, value in figures if isinstance(value, int | float)]
    return View(dict(numbers[:_MOST_FIGURES]), draw)


class Result:
    def __init_subclass__(cls) -> None:
        # A dataclass would write its own, with every claim in it, unless the class itself has one.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        lines = self._summary()
        width = max(map(len, lines))
        return "\n  ".join([type(self).__name__, *(f"{k:{width}}  {v}" for k, v in lines.items())])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._summary().items()
        )
        # The classes keep a notebook from setting the text between two "$" as a formula.
        kind = 'class="tex2jax_ignore mathjax_ignore"'
        return f"<table {kind}><caption>{type(self).__name__}</caption>{rows}</table>"

    def to_frames(self) -> dict[str, "DataFrame"]:
        """The tables by name. "summary" is one row with all the single figures."""
        import pandas as pd

        figures, tables = _parted(self.to_dict()) if hasattr(self, "to_dict") else ({}, {})
        view = view_of(self)
        if hasattr(self, "warnings") and (view.unit or "warnings" not in tables):
            places = {"unit": view.unit or "km"}
            tables["warnings"] = [notice.to_dict("en", places) for notice in self.warnings]
        every: dict[str, Any] = {"summary": [figures]} if figures else {}
        every |= tables | dict(view.tables())
        frames = {
            name: pd.DataFrame(rows if isinstance(rows, Mapping) else [_parted(r)[0] for r in rows])
            for name, rows in every.items()
        }
        if "warnings" in frames:
            frames["warnings"] = frames["warnings"].reindex(columns=["code", "message"])
        return frames

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the chart into these axes or a new figure, and returns the axes."""
        try:
            import matplotlib.pyplot as plt
        except ImportError as error:
            raise ImportError(_NO_MATPLOTLIB, name="matplotlib") from error
        view = view_of(self)
        if ax is None:
            ax = plt.subplots(layout="constrained")[1]
        with plt.rc_context({"text.parse_math": False}):  # a "$" in a part's name is no formula
            view.draw(ax)
            if ax.get_legend_handles_labels()[1]:
                ax.legend(fontsize="small")
        ax.grid(alpha=0.3)
        return ax

    def _summary(self) -> dict[str, str]:
        codes = list(dict.fromkeys(notice.code for notice in getattr(self, "warnings", ())))
        lines = {**view_of(self).summary, "warnings": codes or None}
        return {_line(label): _line(value) for label, value in lines.items() if value is not None}


def _line(value: object) -> str:
    text = " ".join(neutral("{value}")(value=value).render().split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _parted(entries: Mapping[str, Any], path: str = "") -> tuple[dict[str, Any], dict[str, Rows]]:
    """The single figures and the lists in nested JSON, named by their keys' path."""
    figures: dict[str, Any] = {}
    tables: dict[str, Rows] = {}
    for key, value in entries.items():
        name = f"{path}{key}"
        if isinstance(value, Mapping):
            inner = _parted(value, f"{name}_")
            figures |= inner[0]
            tables |= inner[1]
        elif isinstance(value, list):
            tables[name] = [row if isinstance(row, Mapping) else {key: row} for row in value]
        else:
            figures[name] = value
    return figures, tables
