"""The setting that makes every bound one-sided, and the word that then says so."""

from weibull_core.text import Text
from xlwings_addin.layout.template import YES_NO, Setting

ONE_SIDED = Setting(
    "one_sided",
    "choice",
    Text("One-sided bounds", "Einseitige Grenzen"),
    Text("each bound has that confidence by itself", "jede Grenze hat diese Sicherheit für sich"),
    "--one-sided",
    default=False,
    choices=YES_NO,
)
SIDES = Text(" one-sided", " (einseitig)")  # what {@sides} stands for; otherwise it is empty
