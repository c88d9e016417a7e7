"""The buttons that make a workbook of results from the open one, and leave that as it is."""

from pathlib import Path

from weibull_core.errors import InputError
from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES, BY_GROUP, MAIN_ANALYSIS, TEMPLATES, WRITING
from xlwings_addin.excel import OpenBook
from xlwings_addin.layout.blocks import render
from xlwings_addin.ribbon.messages import in_words_of
from xlwings_addin.ribbon.migrating import migrate
from xlwings_addin.ribbon.opening import open_new
from xlwings_addin.ribbon.running import is_outdated, kind_of, restored_settings
from xlwings_addin.yellow_cells.inputs import read_tables


def by_group(book: OpenBook, key: str, _: Language) -> None:
    """As ``--by`` does, with each group's units from their own sheet."""
    from xlwings_addin.workbook.book import build_workbook

    inputs = restored_settings(book, TEMPLATES[key])
    if is_outdated(book, TEMPLATES[key]):
        migrate(book, ANALYSES[key], inputs, _GROUPS_NEEDED)
        return
    with in_words_of(inputs):
        read_tables(inputs, book)
        if not inputs["by"] or "groups" not in inputs.tables:
            raise InputError(_GROUPS_NEEDED)
        inputs.raw |= {"by": inputs["by"], "units": None}
        inputs.tables["production"] = inputs.tables["groups"]
        inputs.places["production"], inputs.source = inputs.places["groups"], book.book.name
        content = BY_GROUP.show(BY_GROUP.compute(inputs), inputs)
    inputs.progress(WRITING)
    blocks = render(BY_GROUP.template, content, inputs.words)
    data = build_workbook(BY_GROUP.template, inputs.language, None, blocks, active=BY_GROUP.sheet)
    open_new(book, f"{Path(book.book.name).stem} {inputs.words(_BY_GROUP)}.xlsx", data)


def share(book: OpenBook, _: str, __: Language) -> None:
    from xlwings_addin.sharing.workbook import copy_for_sharing

    analysis = ANALYSES[MAIN_ANALYSIS.get(kind_of(book), "forecast")]
    inputs = restored_settings(book, analysis.template)
    if is_outdated(book, analysis.template):
        migrate(book, analysis, inputs, _SHARE_AGAIN)
        return
    with in_words_of(inputs):
        data = copy_for_sharing(analysis.template, book, inputs.progress)
    open_new(book, f"{Path(book.book.name).stem} {inputs.words(_SHARED)}.xlsx", data)


_SHARED = Text("shared", "Weitergabe")
_SHARE_AGAIN = Text(
    "This is not yet the copy for sharing: make that from the new workbook.",
    "Das ist noch nicht die Kopie zur Weitergabe: Bitte diese aus der neuen Mappe erstellen.",
)
_BY_GROUP = Text("by group", "je Gruppe")
_GROUPS_NEEDED = Text(
    "A forecast by group needs the claims' column in {@by}, such as Market, and each group's units "
    "in {@groups}.",
    "Eine Prognose je Gruppe braucht in {@by} die Spalte der Fälle, etwa Markt, und in {@groups} "
    "die Stückzahl jeder Gruppe.",
)
