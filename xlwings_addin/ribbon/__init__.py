"""What the ribbon's buttons do. The add-in's VBA calls ``press`` and nothing else."""

from collections.abc import Callable

from weibull_core.progress import told_to
from weibull_core.text import Language
from xlwings_addin.caller import calling_book
from xlwings_addin.excel import OpenBook
from xlwings_addin.excel_calls import spare_other_excels
from xlwings_addin.ribbon import opening, reports, running, updating
from xlwings_addin.ribbon.messages import Shown, reason

spare_other_excels()

ACTIONS: dict[str, Callable[[OpenBook, str, Language], None]] = {
    "run": running.run,
    "new": opening.new,
    "example": opening.example,
    "selection": opening.from_selection,
    "open": opening.from_file,
    "update": updating.update,
    "groups": reports.by_group,
    "share": reports.share,
    "help": opening.show_help,
}


def press(action: str, target: str, language: Language) -> None:
    book = OpenBook(calling_book(), language)
    try:
        with told_to(book.show_progress):
            ACTIONS[action](book, target, language)
    except Exception as error:
        message = str(error) if isinstance(error, Shown) else reason(error).render(language)
        book.app.alert(message, "Weibull", mode="critical")
    finally:
        book.app.status_bar = False
