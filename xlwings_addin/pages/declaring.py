"""How an analysis declares itself, once for the command, the ribbon and the browser page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType
from typing import Any

from weibull_core.text import Text
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Page
from xlwings_addin.layout.template import Template
from xlwings_addin.yellow_cells.inputs import Inputs


@dataclass(frozen=True, kw_only=True)
class Study:
    """An analysis of the claims, as a further page of the forecast's workbook."""

    key: str  # the command
    label: Text  # of the button
    purpose: Text
    compute: Callable[[Inputs], Any]  # gives a result that has ``to_dict`` and ``warnings``
    show: Callable[[Any, Inputs], Content]
    page: Page  # the one to look at first
    summary: tuple[str, ...]  # the parts that the terminal prints
    rank: int = 99  # among the commands, buttons and sheets
    image: str = "MacroPlay"  # one of Office's own
    only: tuple[str, ...] = ()  # settings and tables that most analyses have no use for
    scope: Text | None = None  # what the forecast is about, beside figures of the page's own
    example: Mapping[str, object] = field(default_factory=dict)  # settings, over the forecast's
    example_data: str | None = None  # None: its template's

    @property
    def sheet(self) -> str:
        return self.page.sheet


@dataclass(frozen=True, kw_only=True)
class Analysis(Study):
    """With the workbook that it runs in."""

    template: Template


def declared(package: ModuleType, name: str) -> list[Any]:
    """What the package's modules declare under this name, so that no list need be kept."""
    found = walk_packages(package.__path__, f"{package.__name__}.")
    entries = (vars(import_module(module.name)).get(name) for module in found)
    return sorted(filter(None, entries), key=lambda entry: entry.rank)
