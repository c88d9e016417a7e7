"""Settings, labels and page parts that several templates share."""

import textwrap
from collections.abc import Iterable, Sequence

from weibull_core.numerics.arrays import Ints
from weibull_core.tables.claims.kinds import KIND_NAMES, Kind
from weibull_core.tables.claims.verdicts import kind_counts
from weibull_core.tables.sources.grid import as_text
from weibull_core.tables.table import Table, columns_sentence
from weibull_core.text import Notice, Text, joined
from xlwings_addin.layout.blocks import Content, Words
from xlwings_addin.layout.elements import ROW_PIXELS, Block, Page, Paragraph, fields
from xlwings_addin.layout.template import LANGUAGE, InputTable, Setting
from xlwings_addin.yellow_cells.inputs import Inputs

UNIT = Setting(
    "unit",
    "text",
    Text("Usage unit", "Einheit der Laufleistung"),
    Text("km, mi, h or any other; only a label", "km, mi, h oder andere; nur Beschriftung"),
    "--unit",
    default="km",
)
TITLE = Setting(
    "title",
    "text",
    Text("Subject of the report", "Gegenstand des Berichts"),
    Text("such as the part and the market", "etwa Bauteil und Markt"),
    "--title",
)
READING_HEADING = Text("Reading the data", "Lesen der Daten")
DECIMAL = Setting(
    "decimal",
    "choice",
    Text("Decimal sign in text", "Dezimalzeichen in Texten"),
    Text("only needed if 17.000 is ambiguous", "nur nötig, wenn 17.000 mehrdeutig ist"),
    "--decimal",
    choices={"point": Text("point", "Punkt"), "comma": Text("comma", "Komma")},
)
DATE_ORDER = Setting(
    "date_order",
    "choice",
    Text("Order in text dates", "Reihenfolge in Textdaten"),
    Text("only needed if 01/02/2024 is ambiguous", "nur nötig, wenn 01/02/2024 mehrdeutig ist"),
    "--date-order",
    choices={
        "dmy": Text("dmy: day first", "dmy: Tag zuerst"),
        "mdy": Text("mdy: month first", "mdy: Monat zuerst"),
        "ymd": Text("ymd: year first", "ymd: Jahr zuerst"),
    },
)
CONFIDENCE = Setting(
    "confidence",
    "share",
    Text("Confidence", "Aussagesicherheit"),
    Text("of the bounds", "der Grenzen"),
    "--confidence",
    default=0.9,
)
WARRANTY_MONTHS = Setting(
    "warranty_months",
    "number",
    Text("Warranty in months", "Garantie in Monaten"),
    Text("empty: no limit", "leer: unbegrenzt"),
    "--warranty-months",
)
IN_THE_FIT = {True: Text("yes", "ja"), False: Text("left out", "ausgelassen")}
REPORT_SETTINGS = (Text("Report", "Bericht"), TITLE, LANGUAGE)
LOWER, UPPER = Text("Lower bound", "Untere Grenze"), Text("Upper bound", "Obere Grenze")
FROM, TO = Text("From", "Von"), Text("To", "Bis")
BOUNDS = Text("{confidence} %{@sides} bounds", "{confidence}-%-Grenzen{@sides}")
FAILED_BY = Text("Failed by {at} {@unit}", "Ausgefallen bis {at} {@unit}")
B10, CORRELATION = Text("B10 life", "Lebensdauer B10"), Text("Correlation r", "Korrelation r")
KEY_FIGURES, WEIBULL_CHART = (
    Text("Key figures", "Kennzahlen"),
    Text("Weibull chart", "Weibull-Netz"),
)
ALL_PARTS = Text("It is for all parts together.", "Sie gilt für alle Bauteile zusammen.")
SHARE_FAILED = Text("Share failed", "Ausfallanteil")
DISTANCE = Text("Distance in {@unit}", "Laufleistung in {@unit}")
NOTES_PAGE = Page(
    "Notes",
    (
        Paragraph("notes_title", 0, "title"),
        Block("notes_warnings", 1, fields(("text", 12)), shared=True),
    ),
)
NO_RESULT = Text("No result. {reason}", "Kein Ergebnis. {reason}")
_NO_WARNINGS = Text("No warnings.", "Keine Warnungen.")
_CHARACTERS_A_LINE = 170  # of small print across the page, with room for wide letters


class Abridged(list[list[object]]):
    """A long table, with a ``brief`` form for the terminal."""

    def __init__(self, rows: Iterable[list[object]], brief: list[list[object]]) -> None:
        super().__init__(rows)
        self.brief = brief


def columns_read(inputs: Inputs) -> tuple[dict[str, str], list[str]]:
    """Of the run's main table: the header that served for each key, and the headers ignored."""
    main = next(
        (inputs.understood[t.key] for t in inputs.template.tables if t.key in inputs.understood),
        None,
    )
    if main is None:
        return {}, []
    used, ignored = main.used_columns(), main.ignored_columns()
    filters = (
        dict.fromkeys(inputs.understood["filters"]["column"])
        if "filters" in inputs.understood
        else {}
    )
    named = {f"filter_{number}": name for number, name in enumerate(filters, 1)}
    for key, name in (named | {"by": as_text(inputs.raw.get("by"))}).items():
        if name and name not in used and (index := main.match.index(name)) is not None:
            header = main.match.names[index] or main.match.grid.letter(index)
            if header in ignored:
                used[key] = header
                ignored.remove(header)
    return used, ignored


def columns_text(inputs: Inputs) -> Text:
    further = [
        joined([layout.title, table.columns_text()], ": ")
        for layout, table in further_tables(inputs)
        if table.ignored_columns()
    ]
    claims = inputs.understood.get("claims")
    kinds = [kinds_text(claims["kind"])] if claims and "kind" in claims else []
    used, ignored = columns_read(inputs)
    if periods := [used.pop(key) for key in list(used) if key.startswith("returns_")]:
        used["returns"] = f"{periods[0]} … {periods[-1]}"  # a Nevada chart has many
    return joined([columns_sentence(used, ignored), *kinds, *further])


def kinds_text(kinds: Ints) -> Text:
    counts = [joined([n, KIND_NAMES[kind]], " × ") for kind, n in kind_counts(kinds).items() if n]
    if left := int((kinds >= Kind.UNKNOWN).sum()):
        counts.append(Text("{n} × left to the filter", "{n} × dem Filter überlassen")(n=left))
    return Text("Rows by kind: {counts}.", "Zeilen nach Art: {counts}.")(counts=counts)


def further_tables(inputs: Inputs) -> list[tuple[InputTable, Table]]:
    """Those that the run read beside its main one, such as the production by month."""
    layouts = [t for t in inputs.template.tables[1:] if t.key not in ("filters", "meanings")]
    return [(own, inputs.understood[own.key]) for own in layouts if own.key in inputs.understood]


def adopt_unit(inputs: Inputs, table: Table, key: str) -> None:
    """Unless the user has changed the unit, the data's own header knows better."""
    if inputs["unit"] == UNIT.default:
        inputs.raw["unit"] = table.unit(key) or UNIT.default


def months_text(count: float | None) -> Text:
    return Text("{n} {n:month|months}", "{n} {n:Monat|Monate}")(n=count)


def titled(page: Text, inputs: Inputs) -> Text:
    """A further page may be printed alone, so it names the report's subject too."""
    return joined(filter(None, [page, inputs["title"]]), " · ")


def heading(prefix: str, answer_rows: int = 3) -> tuple[Paragraph, ...]:
    """Title, subtitle and the answer in a sentence; the page goes on in row 4 + answer_rows."""
    return (
        Paragraph(f"{prefix}_title", 0, "title"),
        Paragraph(f"{prefix}_subtitle", 1, "subtitle", height=2),
        Paragraph(f"{prefix}_answer", 3, "answer", height=answer_rows),
    )


def warnings_text(warnings: Sequence[Notice], words: Words, part: Paragraph) -> Text:
    """As many as fit the paragraph; the page says so if some do not."""
    if not warnings:
        return _NO_WARNINGS
    lines: list[object] = [Text("Warnings", "Warnungen")]
    room = part.height * ROW_PIXELS // 16 - 2
    for i, notice in enumerate(warnings):
        room -= len(textwrap.wrap(words(notice.text), _CHARACTERS_A_LINE))
        if room < 0:
            more = Text(
                "… and {count} more on sheet Notes.", "… und {count} weitere auf Blatt Notes."
            )
            lines.append(more(count=len(warnings) - i))
            break
        lines.append(joined(["•", notice.text]))
    return joined(lines, "\n")


def lines_of(text: Text, words: Words, width: int) -> list[str]:
    """For a long table, whose rows keep their height."""
    return textwrap.wrap(words(text), width, subsequent_indent="    ")


def notes_content(
    warnings: Sequence[Notice], words: Words, inputs: Inputs | None = None
) -> Content:
    """With ``inputs``, the page also says which columns were read."""
    read = lines_of(columns_text(inputs), words, 150) if inputs and inputs.understood else []
    lines: list[list[object]] = [
        [line] for notice in warnings for line in lines_of(notice.text, words, 150)
    ]
    return {
        "notes_title": Text("All warnings", "Alle Warnungen"),
        "notes_warnings": [[None], *(lines or [[_NO_WARNINGS]]), [None], *([x] for x in read)],
    }


def percent(share: float) -> float:
    """For "90 % bounds", where three digits would look fussy."""
    return round(100 * share, 6)
