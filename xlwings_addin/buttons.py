"""The ribbon tab: its groups and buttons. The large ones, from left to right, are the usual way."""

from dataclasses import dataclass

from weibull_core.text import Text
from xlwings_addin.analyses import ANALYSES, BY_GROUP, MAIN_ANALYSIS, Analysis
from xlwings_addin.pages.forecast.template import STUDIES


@dataclass(frozen=True)
class Button:
    action: str
    target: str
    label: Text
    tip: Text
    image: str  # one of Office's own
    large: bool = False

    @property
    def callback(self) -> str:
        return f"On{self.action.title()}{self.target.title()}"


@dataclass(frozen=True)
class Menu:
    label: Text
    tip: Text
    image: str
    buttons: tuple[Button, ...]
    large: bool = False


_NEW = Text(
    "Opens an empty workbook with yellow input cells.",
    "Öffnet eine leere Mappe mit gelben Eingabezellen.",
)
_EXAMPLE = Text(
    "Opens a new workbook with simulated data.", "Öffnet eine neue Mappe mit simulierten Daten."
)


def _run(key: str, large: bool = False) -> Button:
    analysis = ANALYSES[key]
    return Button("run", key, analysis.label, analysis.purpose, analysis.image, large)


def _workbook_menu(analysis: Analysis) -> Menu:
    template = analysis.template.key
    buttons = (
        Button("new", template, Text("New", "Neu"), _NEW, "FileNew"),
        Button("example", template, Text("Example", "Beispiel"), _EXAMPLE, "FileOpen"),
        Button("run", analysis.key, Text("Run", "Berechnen"), analysis.purpose, "MacroPlay"),
    )
    return Menu(analysis.label, analysis.purpose, analysis.image, buttons)


_START = (
    Button(
        "open",
        "forecast",
        Text("Forecast from file", "Prognose aus Datei"),
        Text(
            "Reads an export of claims (CSV, text or workbook) into a new forecast.",
            "Liest einen Export der Schadensfälle (CSV, Text oder Mappe) in eine neue Prognose.",
        ),
        "FileOpen",
        large=True,
    ),
    Button(
        "selection",
        "forecast",
        Text("Forecast from selection", "Prognose aus Markierung"),
        Text(
            "Copies the selected table into a new forecast. Your workbook is not changed.",
            "Kopiert die markierte Tabelle in eine neue Prognose. Ihre Mappe bleibt unverändert.",
        ),
        "TableInsert",
        large=True,
    ),
    Button("new", "forecast", Text("New forecast", "Neue Prognose"), _NEW, "FileNew"),
    Button("example", "forecast", Text("Load example", "Beispiel laden"), _EXAMPLE, "FileOpen"),
)
_UPDATE = Menu(
    Text("Update", "Aktualisieren"),
    Text(
        "Replaces the claims with a new export, moves the data cut and adds a row to the history.",
        "Ersetzt die Fälle durch einen neuen Export, rückt den Datenstand vor und ergänzt den "
        "Verlauf.",
    ),
    "Refresh",
    (
        Button(
            "update",
            "file",
            Text("Update from file", "Aus Datei aktualisieren"),
            Text(
                "Replaces the active forecast's claims with an export file. All settings stay.",
                "Ersetzt die Fälle der aktiven Prognose durch eine Exportdatei. Alle Einstellungen "
                "bleiben.",
            ),
            "FileOpen",
        ),
        Button(
            "update",
            "selection",
            Text("Update from selection", "Aus Markierung aktualisieren"),
            Text(
                "Replaces the open forecast's claims with the selected table. All settings stay.",
                "Ersetzt die Fälle der geöffneten Prognose durch die markierte Tabelle. Alle "
                "Einstellungen bleiben.",
            ),
            "TableInsert",
        ),
    ),
    large=True,
)
_SHARE = Button(
    "share",
    "",
    Text("Copy for sharing", "Kopie zur Weitergabe"),
    Text(
        "Makes a workbook of the result pages without claims, vehicle numbers or macros.",
        "Erstellt eine Mappe der Ergebnisseiten ohne Schadensfälle, Fahrzeugnummern und Makros.",
    ),
    "FileSaveAs",
)
_FORECAST = (_run("forecast", large=True), _UPDATE, _run("reserve"), _SHARE)
_BY_GROUP = Button(
    "groups",
    "forecast",
    BY_GROUP.label,
    Text(
        "Runs one forecast for each market, type or other group and ranks them in a new "
        "workbook. Name the column on T1, and the units on sheet Groups.",
        "Rechnet je Markt, Typ oder anderer Gruppe eine Prognose und ordnet sie in einer neuen "
        "Mappe. Die Spalte steht auf T1, die Stückzahlen stehen auf Blatt Groups.",
    ),
    "PivotTableInsert",
)
_FIELD_STUDY = (*(_run(study.key) for study in STUDIES), _BY_GROUP)
_OTHER_DATA = tuple(
    _workbook_menu(ANALYSES[key]) for key in MAIN_ANALYSIS.values() if key != "forecast"
)
_HELP = Button(
    "help",
    "",
    Text("Help", "Hilfe"),
    Text("Opens a short guide.", "Öffnet eine Kurzanleitung."),
    "Help",
    large=True,
)
TAB: tuple[tuple[Text, tuple[Button | Menu, ...]], ...] = (
    (Text("1 Start with claims", "1 Mit Fällen beginnen"), _START),
    (Text("2 Forecast", "2 Prognose"), _FORECAST),
    (Text("3 Look closer", "3 Genauer ansehen"), _FIELD_STUDY),
    (Text("Other data and tests", "Andere Daten und Versuche"), _OTHER_DATA),
    (Text("Help", "Hilfe"), (_HELP,)),
)
BUTTONS = tuple(
    button
    for _, controls in TAB
    for control in controls
    for button in (control.buttons if isinstance(control, Menu) else (control,))
)
