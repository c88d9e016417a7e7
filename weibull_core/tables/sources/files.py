"""A file of any supported kind as grids, one for each sheet. The content decides, not the name."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from weibull_core.errors import InputError, WeibullError
from weibull_core.tables.sources import limits
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.sources.textfile import read_text
from weibull_core.text import Text

ALL_SHEETS = "all"  # in place of a sheet's name
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """The named sheet, or every visible one."""
    with explained(path), path.open("rb") as file:
        limits.check(size=path.stat().st_size)
        if (signature := file.peek(4)[:4]) not in (_ZIP, _OLE):
            grids = read_text(file.read())
            wanted = _wanted(sheet, [grid.sheet for grid in grids]) if grids[0].sheet else None
            return [grid for grid in grids if wanted in (None, grid.sheet)]
        from weibull_core.tables.sources.workbooks import read_workbook  # slow to import

        with open_archive(path) if signature == _ZIP else nullcontext() as archive:
            return list(read_workbook(path, archive, partial(_wanted, sheet)))


@contextmanager
def open_archive(path: Path) -> Iterator[ZipFile]:
    limits.check(size=path.stat().st_size)
    with ZipFile(path) as archive:
        limits.check(unpacked=sum(part.file_size for part in archive.infolist()))
        yield archive


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns whatever goes wrong while reading a file into one plain message."""
    try:
        yield
    except (WeibullError, KeyboardInterrupt):
        raise
    except FileNotFoundError:
        text = Text("There is no file {path}.", "Die Datei {path} gibt es nicht.")
    except OSError:
        text = Text(
            "{path} cannot be opened. If it is open in Excel, close it there and try again.",
            "{path} lässt sich nicht öffnen. Falls die Datei in Excel geöffnet ist, bitte dort "
            "schließen und erneut versuchen.",
        )
    except BaseException:  # a panic in calamine's Rust code is no Exception
        text = Text(
            "{path} is damaged, protected by a password or not a workbook. Open it in Excel and "
            "save a copy as .xlsx without a password.",
            "{path} ist beschädigt, kennwortgeschützt oder keine Arbeitsmappe. Bitte in Excel "
            "öffnen und eine Kopie als .xlsx ohne Kennwort speichern.",
        )
    else:
        return
    raise InputError(text(path=str(path)))


def _wanted(sheet: str | None, names: list[str]) -> str | None:
    """The sheet's name as the file spells it; None for every sheet."""
    named = (name for name in names if sheet and name.casefold() == sheet.casefold())
    if (found := next(named, None)) or sheet in (None, "", ALL_SHEETS):
        return found
    raise InputError(
        Text(
            "There is no sheet “{name}” ({@sheet}). The sheets are: {names}.",
            "Es gibt kein Blatt „{name}“ ({@sheet}). Vorhanden sind: {names}.",
        )(name=sheet, names=names)
    )
