"""Turning what went wrong into one plain message."""

import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from weibull_core.errors import WeibullError
from weibull_core.text import Text
from xlwings_addin.yellow_cells.inputs import Inputs


class Shown(Exception):
    """A refusal, already put into the workbook's own words."""


@contextmanager
def in_words_of(inputs: Inputs) -> Iterator[None]:
    """A refusal then comes in the workbook's language, and names its cells."""
    try:
        yield
    except WeibullError as error:
        raise Shown(inputs.words(error.text)) from None


def reason(error: Exception) -> Text:
    if isinstance(error, WeibullError):
        return error.text
    log = Path(tempfile.gettempdir(), "weibull-error.txt")
    with suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    return _UNEXPECTED(error=f"{type(error).__name__}: {error}"[:200], log=str(log))


_UNEXPECTED = Text(
    "The run stopped unexpectedly ({error}). If a sheet is protected, lift the protection. Details "
    "are in {log}.",
    "Der Lauf brach unerwartet ab ({error}). Falls ein Blatt geschützt ist, bitte den Schutz "
    "aufheben. Einzelheiten stehen in {log}.",
)
