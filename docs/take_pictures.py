"""Renews the manual's pictures from the simulated examples: python -m docs.take_pictures [NAME ...]

It needs LibreOffice, pdftoppm and the font Carlito, which has Calibri's widths. The picture of the
browser page needs what `bootstrap.py page --test` installs.
"""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image
from python_calamine import CalamineWorkbook

FOLDER = Path(__file__).parent / "pictures"
_DPI, _MARGIN, _COLOURS = 96, 12, 128
_LOCALES = {"en": "en_US.UTF-8", "de": "de_DE.UTF-8"}  # for the numbers in cells and on axes


@dataclass(frozen=True)
class Sheet:
    """The top left corner of a sheet of `weibull demo`; the sizes are in pixels."""

    analysis: str
    name: str
    height: int = 1100
    width: int = 1500
    language: str = "en"


SHEETS = {
    "summary": Sheet("forecast", "Summary"),
    "summary-de": Sheet("forecast", "Summary", language="de"),
    "inputs": Sheet("forecast", "T1", height=396, width=1281),
    "report": Sheet("forecast", "Report", height=950),
    "findings": Sheet("forecast", "Findings", height=860),
    "rates": Sheet("forecast", "Rates"),
    "reserve": Sheet("reserve", "Reserve", height=695),
    "parts": Sheet("parts", "Parts"),
    "scan": Sheet("scan", "Scan", height=782),
    "compare": Sheet("compare", "Compare", height=718),
    "life-data": Sheet("fit", "Report"),
    "repairs": Sheet("history", "Report", height=955),
    "nevada": Sheet("returns", "Returns", height=555),
    "wear": Sheet("wear", "Report"),
}
NAMES = (*SHEETS, "browser")


def _run(*command: object, **variables: str) -> bytes:
    words, environment = [*map(str, command)], os.environ | variables
    return subprocess.run(words, env=environment, check=True, capture_output=True).stdout


@cache
def _printed(analysis: str, language: str, scratch: Path) -> tuple[Path, list[str]]:
    """The example as a PDF with one page for each sheet, and the sheets' names."""
    book = scratch / f"{analysis}-{language}.xlsx"
    _run(
        sys.executable, "-m", "xlwings_addin", "demo", analysis, "--language", language, "-o", book
    )
    options = json.dumps({"SinglePageSheets": {"type": "boolean", "value": "true"}})
    profile = f"-env:UserInstallation={(scratch / language).as_uri()}"
    target = f"pdf:calc_pdf_Export:{options}"
    convert = ("--headless", "--convert-to", target, "--outdir", scratch, book)
    _run("soffice", profile, *convert, LC_ALL=_LOCALES[language])
    return book.with_suffix(".pdf"), CalamineWorkbook.from_path(book).sheet_names


def sheet_picture(sheet: Sheet, scratch: Path) -> Image.Image:
    pdf, names = _printed(sheet.analysis, sheet.language, scratch)
    page = names.index(sheet.name) + 1
    area = ("-f", page, "-l", page, "-W", sheet.width, "-H", sheet.height)
    image = Image.open(BytesIO(_run("pdftoppm", "-png", "-r", _DPI, *area, pdf)))
    content = image if sheet.name == "T1" else _cropped(image)
    framed = Image.new("RGB", (content.width + 2 * _MARGIN, content.height + 2 * _MARGIN), "white")
    framed.paste(content, (_MARGIN, _MARGIN))
    return framed


def _cropped(image: Image.Image) -> Image.Image:
    """As wide as the page's box with the answer, and not ending in the middle of a line."""
    ink = np.asarray(image.convert("L")) < 250
    box = np.flatnonzero(ink[ink[: len(ink) // 2].sum(axis=1).argmax()])
    inked = ink[:, box[0] : box[-1]].any(axis=1)
    last_gap = np.flatnonzero(~inked)[-1]
    bottom = np.flatnonzero(inked[:last_gap])[-1]
    return image.crop((0, 0, box[-1] + 1, bottom + 1))


def browser_picture() -> Image.Image:
    from playwright.sync_api import sync_playwright

    from tests.chromium.conftest import FLAGS
    from tests.chromium.supply import supplied_packages
    from tests.chromium.user import User
    from xlwings_addin.browser.building.__main__ import DOWNLOADS, ROOT
    from xlwings_addin.browser.building.page import write_page

    html = write_page(ROOT / "dist", supplied_packages(DOWNLOADS))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        user = User(browser, html)
        user.page.set_viewport_size({"width": 1400, "height": 1040})
        user.wait()
        user.button("example").click()
        user.wait()
        user.run()
        user.page.evaluate("scrollTo(0, 0)")
        return Image.open(BytesIO(user.page.screenshot())).convert("RGB")


def save(image: Image.Image, name: str) -> None:
    path = FOLDER / f"{name}.png"
    image.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(f"{path.name}: {image.width} × {image.height}, {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        for name in sys.argv[1:] or NAMES:
            is_page = name == "browser"
            save(browser_picture() if is_page else sheet_picture(SHEETS[name], Path(folder)), name)
