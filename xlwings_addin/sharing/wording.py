"""Putting sentences into words for the copy. The sentence is ours; what fills it is screened."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from datetime import date
from numbers import Real
from typing import Any

import numpy as np

from weibull_core.text import Text, neutral
from xlwings_addin.layout.blocks import Words
from xlwings_addin.sharing.vehicles import WITHHELD
from xlwings_addin.yellow_cells.inputs import Inputs

_QUOTED = re.compile(r"[“„]\{(\w+)\}[”“]")
_TELLING = 20  # signs of a line, from which it is in no sentence by chance


@dataclass(frozen=True)
class ScreenedWords(Words):
    allowed: Callable[[str], str]
    absent: tuple[str, ...]  # the original's sheets that the copy lacks
    said: list[str] = field(default_factory=list)  # what the pages have put into words themselves
    listening: bool = True

    def __call__(self, text: Text | str) -> str:
        if isinstance(text, str):
            return text if self._was_said(text) else self.allowed(text)
        sentence = super().__call__(self._screened(text))
        if self.listening:
            self.said.append(" ".join(sentence.split()))
        return sentence

    def _was_said(self, text: str) -> bool:
        """A page may break a screened sentence into lines."""
        line = " ".join(text.split())
        if len(line) >= _TELLING:
            return any(line in sentence for sentence in self.said)
        return any(f" {said}".endswith((f" {line}", f"-{line}")) for said in self.said)

    def _screened(self, value: Any) -> Any:
        if isinstance(value, Text):
            return self._sentence(value)
        if isinstance(value, str):
            return self.allowed(value)
        if isinstance(value, list | tuple):
            return [*map(self._screened, value)]
        if isinstance(value, Mapping):
            return {self._screened(key): self._screened(own) for key, own in value.items()}
        if is_dataclass(value) and not isinstance(value, type):  # advice, worded at the edge
            own = {f.name: self._screened(getattr(value, f.name)) for f in fields(value) if f.init}
            return replace(value, **own)
        return value if value is None or _is_figure(value) else WITHHELD

    def _sentence(self, text: Text) -> Text:
        """A number in quotation marks is no figure of ours, but what stood in a cell."""
        quoted = _QUOTED.findall(text.en + text.de)
        used = {key: v for key, v in text.values.items() if f"{{{key}" in text.en + text.de}
        values = {
            key: WITHHELD if key in quoted and _is_figure(value) else self._screened(value)
            for key, value in used.items()
        }
        return Text(self._redirected(text.en, "en"), self._redirected(text.de, "de"), values)

    def _redirected(self, pattern: str, language: str) -> str:
        if sheets := "|".join(re.escape(name) for name in self.absent if name in pattern):
            for old, new in _ELSEWHERE[language].items():
                pattern = re.sub(rf"\b{old}(?:{sheets})\b", new, pattern)
        return pattern


def _is_figure(value: object) -> bool:
    numeric = isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biufM"
    return numeric or isinstance(value, Real | date)


class ScreenedInputs(Inputs):
    """For the pages to be made from, since some of them put sentences into words themselves."""

    screened: ScreenedWords

    @property
    def words(self) -> ScreenedWords:
        return self.screened


def screened_inputs(
    inputs: Inputs, allowed: Callable[[str], str], absent: tuple[str, ...]
) -> ScreenedInputs:
    places = _labels(inputs) | {"unit": allowed(inputs.words(neutral("{@unit}")))}
    own = {entry.name: getattr(inputs, entry.name) for entry in fields(inputs)}
    screened = replace(ScreenedInputs(**own), places=places, source=WITHHELD)
    screened.screened = ScreenedWords(inputs.language, places, allowed, absent)
    return screened


def _labels(inputs: Inputs) -> dict[str, str]:
    """Settings go by their labels. The copy lacks their cells, and a table's place names a file."""
    template = inputs.template
    labels = {setting.key: setting.label for setting, _, _ in template.placed_settings()}
    labels |= {table.key: table.title for table in template.tables} | _FURTHER
    labels |= {f"column_{c.key}": c.label for t in template.tables[:1] for c in t.columns}
    quoted = Text("“{label}”", "„{label}“")
    return {key: quoted(label=label).render(inputs.language) for key, label in labels.items()}


_FURTHER = {
    "mileage": Text("Mileage a month", "Monatslaufleistung"),
    "columns": Text("Use another column", "Andere Spalte nehmen"),
}
_ELSEWHERE = {
    "en": {"on (?:sheet )?": "in the original", "sheet ": "the original", "Sheet ": "The original"},
    "de": {"auf (?:Blatt )?": "im Original", "Blatt ": "Original"},
}
