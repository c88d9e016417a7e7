"""The form as data for the page's script. It is made with the file, so it shows at once."""

from base64 import b64encode
from pathlib import Path
from typing import Any

from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS
from xlwings_addin.browser.fields import COLUMNS, Field, Group, groups_of, typed, values_of
from xlwings_addin.browser.wording import WORDS
from xlwings_addin.cli.gathering import STACKED
from xlwings_addin.examples import example_inputs

_DATE = Text("YYYY-MM-DD", "TT.MM.JJJJ")
_PICKS = Text(
    "Columns are found by themselves. To pick another, enter its header or letter; - for none.",
    "Die Spalten werden von selbst gefunden. Für eine andere bitte Überschrift oder Buchstaben "
    "eingeben; - für keine.",
)


def description(language: Language) -> dict[str, Any]:
    return {
        "words": {key: text.render(language) for key, text in WORDS.items()},
        "analyses": {key: _analysis(key, language) for key in ANALYSES},
    }


def _analysis(key: str, language: Language) -> dict[str, Any]:
    analysis = ANALYSES[key]
    template = analysis.template
    main = template.tables[0].key if template.tables else None
    example = example_inputs(key, language)
    return {
        "name": (template.title if key in MAIN_ANALYSIS.values() else analysis.label).render(
            language
        ),
        "purpose": analysis.purpose.render(language),
        "template": template.key,
        "table": main,
        "several": main == STACKED,
        "groups": [_group(group, language) for group in groups_of(key)],
        "example": {
            "values": values_of(example, language),
            "files": {
                table: [path.name, b64encode(path.read_bytes()).decode()]
                for table, path in example.tables.items()
                if isinstance(path, Path)
            },
        },
    }


def _group(group: Group, language: Language) -> dict[str, Any]:
    return {
        "heading": group.heading.render(language),
        "note": _PICKS.render(language) if group.heading == COLUMNS else "",
        "fields": [_field(field, language) for field in group.fields],
    }


def _field(field: Field, language: Language) -> dict[str, Any]:
    setting, table = field.setting, field.table
    default = typed(setting, setting.default, language) if setting else ""
    is_date = setting and setting.kind == "date"
    return {
        "key": field.key,
        "kind": field.kind,
        "label": field.label.render(language),
        "hint": field.hint.render(language) if field.hint else "",
        "needed": bool(setting and setting.needed),
        "default": default or (_DATE.render(language) if is_date else ""),
        "choices": [[key, label.render(language)] for key, label in field.choices.items()],
        "columns": [column.label.render(language) for column in table.columns] if table else [],
    }
