"""Editing the zip package of a workbook: macros, ribbon and what XlsxWriter has no option for."""

import sys
from collections.abc import Iterable, Mapping
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

Parts = dict[str, bytes]

_TYPES = "[Content_Types].xml"
_XLSX = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_XLSM = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_XLAM = b"application/vnd.ms-excel.addin.macroEnabled.main+xml"
_RIBBON = "customUI/customUI14.xml"
_RIBBON_RELATION = (
    '<Relationship Id="ribbon" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" '
    f'Target="{_RIBBON}"/></Relationships>'
)


def unpack(data: bytes) -> Parts:
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def pack(parts: Parts, streamed: Mapping[str, Iterable[bytes]] | None = None) -> bytes:
    """With the zip format's earliest date on every part, so that builds can be compared.

    ``streamed`` replaces parts that are too long to hold at once.
    """
    file = BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            if streamed and name in streamed:
                with archive.open(name, "w") as part:
                    _write_meanwhile(part, streamed[name])
            else:
                archive.writestr(ZipInfo(name), data, ZIP_DEFLATED, archive.compresslevel)
    return file.getvalue()


def _write_meanwhile(part: IO[bytes], portions: Iterable[bytes]) -> None:
    """Each portion is compressed on a second core while the next one is made."""
    if sys.platform == "emscripten":  # the browser page has no threads
        part.writelines(portions)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as packer:
        writing = packer.submit(part.write, b"")
        for portion in portions:
            writing.result()
            writing = packer.submit(part.write, portion)
        writing.result()


def with_macros(parts: Parts, modules: Mapping[str, str]) -> Parts:
    """``modules`` holds the sources by file name: Name.bas or Name.cls."""
    from pyopenvba import ExcelFile, VBAModuleKind

    with TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(pack(parts | {_TYPES: parts[_TYPES].replace(_XLSX, _XLSM)}))
        with ExcelFile(path) as book:
            project = book.vba_project() if book.has_vba_project() else book.add_vba_project()
            for file_name, source in modules.items():
                name, _, suffix = file_name.partition(".")
                kind = VBAModuleKind.other if suffix == "cls" else VBAModuleKind.standard
                project.add_module(name, "\r\n".join(source.splitlines()) + "\r\n", kind=kind)
            book.save()
        return unpack(path.read_bytes())


def as_addin(parts: Parts, ribbon: str) -> Parts:
    relations = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_RELATION.encode())
    return parts | {
        _TYPES: parts[_TYPES].replace(_XLSM, _XLAM),
        "_rels/.rels": relations,
        _RIBBON: ribbon.encode(),
    }
