"""What the page asks of Python: to look into a file, run, show a page, and write a workbook."""

import gc
import json
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from weibull_core.errors import InputError, WeibullError
from weibull_core.progress import told_to
from weibull_core.tables.sources.grid import Grid, as_text
from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, WRITING
from xlwings_addin.browser.fields import FOR_EACH, PICK, fields_of, places_of, values_of
from xlwings_addin.browser.narrow import accept_wide_integers
from xlwings_addin.browser.questions import questions_in
from xlwings_addin.browser.sheets import filled_pages, sheet
from xlwings_addin.browser.wording import NO_FILE, TOO_LARGE
from xlwings_addin.cli.gathering import chosen_analysis, gather
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.cli.writing import Pages, computed
from xlwings_addin.layout.blocks import Words
from xlwings_addin.layout.template import TEMPLATE_NAME
from xlwings_addin.yellow_cells.inputs import Inputs, read_cell

Reply = dict[str, Any]


@dataclass(frozen=True)
class Request:
    action: str  # a method of Session
    analysis: str
    language: Language
    files: list[str]
    tables: Mapping[str, str]  # a file for each further table
    values: Mapping[str, Any]  # the fields that differ from what the files hold
    target: str = ""  # the page to show, or the file to write


class Session:
    def __init__(self, progress: Callable[[str, float], None]) -> None:
        """``progress`` gets a sentence and the share that is done, which is 0 if unknown."""
        accept_wide_integers()
        self._progress = progress
        self._pages: Pages | None = None
        self._inputs: Inputs | None = None

    def answer(self, message: str) -> str:
        """JSON in and out."""
        request = Request(**json.loads(message))
        try:
            with told_to(partial(self._tell, request)):
                reply = getattr(self, request.action)(request)
        except WeibullError as error:
            reply = self._refusal(error, request)
        except MemoryError:
            reply = self._refusal(InputError(TOO_LARGE), request)
        except Exception:
            reply = {"fault": traceback.format_exc()}
        return json.dumps(reply, allow_nan=False)

    def look(self, request: Request) -> Reply:
        """A filled template says which analysis it is for, and brings the fields' values."""
        self._inputs, files = None, [Path(name) for name in request.files]
        kind = as_text(read_cell(SavedBook(files[0]), TEMPLATE_NAME))
        if kind not in MAIN_ANALYSIS:
            return {}
        fits = ANALYSES[request.analysis].template.key == kind
        key = request.analysis if fits else MAIN_ANALYSIS[kind]
        inputs = Inputs(ANALYSES[key].template)
        gather(inputs, files, {})
        held = [table.key for table in inputs.template.tables if table.key in inputs.tables]
        return {"analysis": key, "values": values_of(inputs, request.language), "tables": held}

    def run(self, request: Request) -> Reply:
        self._pages = self._inputs = None
        gc.collect()  # the last run's; during a run it would only cost time
        inputs = self._inputs = Inputs(ANALYSES[request.analysis].template)
        inputs.progress = partial(self._tell, request)
        _fill(inputs, request)
        analysis = chosen_analysis(request.analysis, inputs, {"by": request.values.get(FOR_EACH)})
        result = computed(analysis, inputs)
        inputs.progress(WRITING)
        pages = self._pages = Pages.of(analysis, result, inputs)
        self._inputs = pages.inputs
        names = [page.sheet for page in filled_pages(analysis.template, pages.content)]
        return {"pages": names, **self.show(replace(request, target=analysis.sheet))}

    def show(self, request: Request) -> Reply:
        assert self._pages
        template = self._pages.analysis.template
        page = next(page for page in template.pages if page.sheet == request.target)
        shown = sheet(template, page, self._pages.content, self._words(request))
        return {"page": page.sheet, "sheet": shown}

    def save(self, request: Request) -> Reply:
        assert self._pages
        Path(request.target).write_bytes(self._pages.workbook())
        return {"written": request.target}

    def share(self, request: Request) -> Reply:
        assert self._pages
        Path(request.target).write_bytes(self._pages.shared_workbook())
        return {"written": request.target}

    def _tell(self, request: Request, text: Text) -> None:
        steps: Any = text.values
        done = (steps["n"] - 0.5) / steps["of"] if "of" in steps else 0  # the step has just begun
        self._progress(self._words(request)(text), done)

    def _words(self, request: Request) -> Words:
        """The workbook's sentences name cells, and the page's name its fields."""
        places = self._inputs.words.places if self._inputs else {}
        return Words(request.language, {**places, **places_of(request.analysis, request.language)})

    def _refusal(self, error: WeibullError, request: Request) -> Reply:
        fields = {field.key: field for field in fields_of(request.analysis)}
        questions = questions_in(error, fields, self._words(request))
        for question in questions:
            for name in (*request.files, *request.tables.values()):
                # The folder is the page's own.
                question["text"] = question["text"].replace(name, Path(name).name)
        said = " ".join(question["text"] for question in questions)
        places = places_of(request.analysis, request.language)
        return {
            "questions": questions,
            "fields": [key for key in fields if key in places and places[key] in said],
        }


def _fill(inputs: Inputs, request: Request) -> None:
    """As the command does with files and flags; but an emptied field also empties its cell."""
    template, values = inputs.template, request.values
    if template.tables and not request.files:
        raise InputError(NO_FILE)
    picks = {k.removeprefix(PICK): v for k, v in values.items() if k.startswith(PICK) and v.strip()}
    given: dict[str, Any] = {
        "language": request.language,
        "sheet": values.get("sheet") or None,
        "date_system": int(values.get("date_system") or 0) or None,
        "columns": [f"{key}={header}" for key, header in picks.items()],
        **{key: Path(name) for key, name in request.tables.items()},
    }
    gather(inputs, [Path(name) for name in request.files], given)
    for field in fields_of(request.analysis):
        if field.key not in values:
            continue
        if field.setting:
            inputs.raw[field.key] = values[field.key].strip() or None
        elif field.table and field.kind == "rows":
            inputs.tables.pop(field.key, None)
            if rows := [row for row in values[field.key] if "".join(row).strip()]:
                header = [column.key for column in field.table.columns]
                inputs.tables[field.key] = Grid.of([header, *rows])
