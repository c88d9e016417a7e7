"""Every command, listing, link and picture of the manual, and its length."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest

from docs.build import pages
from tests.helpers import EXAMPLE, weibull
from tests.office.tools import ROOT, import_uno

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
INDEX = ROOT / "docs" / "README.md"
MOST_WORDS = 29_000  # as `wc -w` counts them
LARGEST_PICTURE = 80_000  # bytes
# The smallest size that each benchmark takes.
SMALL = {
    "colours": [],
    "compare": ["1", "7", "0"],
    "disturbed": ["1"],
    "field": ["6"],
    "forecast": ["1"],
    "harmless_columns": ["1"],
    "life": ["4"],
    "life_coverage": ["2"],
    "peers": ["2000"],
    "repairs": ["2"],
    "reserve": ["2"],
    "scan": ["1"],
    "speed": ["20000"],
    "wear": ["1"],
}


def blocks(page):
    return re.findall(r"(?ms)^```(\w*) ?([\w.]*)\n(.*?)^```", page.read_text("utf-8"))


def commands(text):
    return [shlex.split(line, comments=True) for line in text.splitlines()]


COMMANDS = [
    (page, command)
    for page in PAGES
    for kind, _, text in blocks(page)
    if kind == "sh"
    for command in commands(text)
]
ON_REFERENCE = [(page, command) for page, command in COMMANDS if "FOLDER" in command]


def test_generated_pages_are_up_to_date():
    """If this fails, run: python docs/build.py"""
    for path, text in pages():
        assert path.read_text("utf-8") == text, f"{path.name} is stale"


def links(page):
    """The file and the heading that each link or picture of a page leads to."""
    found = re.findall(r'(?:\]\(|<img src=")([^)"#]*)#?([^)"]*)', page.read_text("utf-8"))
    return {((page.parent / (path or page.name)).resolve(), anchor) for path, anchor in found}


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert [target for target, _ in links(page) if not target.exists()] == []
    assert [(to.name, name) for to, name in links(page) if name and name not in anchors(to)] == []


def test_the_readme_leads_to_the_index_and_that_to_every_page():
    assert (INDEX, "") in links(PAGES[0])
    assert {target for target, _ in links(INDEX)} >= set(PAGES[1:]) - {INDEX}


def test_every_picture_is_shown_is_small_and_can_be_renewed():
    pytest.importorskip("PIL")  # the runs on other versions go without it
    from docs.take_pictures import NAMES

    shown = {target for page in PAGES for target, _ in links(page) if target.suffix == ".png"}
    assert shown == set(ROOT.glob("docs/**/*.png"))
    assert {path.stem for path in shown} == set(NAMES)
    assert [path.name for path in shown if path.stat().st_size > LARGEST_PICTURE] == []


def test_the_manual_stays_short():
    texts = {page: page.read_text("utf-8") for page in PAGES} | dict(pages())
    assert sum(len(text.split()) for text in texts.values()) <= MOST_WORDS


def test_the_warning_codes_that_the_manual_explains_exist():
    text = (ROOT / "docs/guide/troubleshooting.md").read_text("utf-8").partition("## Warnings")[2]
    codes = re.findall(r"`(\w+_\w+)`", text)
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("weibull_core/**/*.py"))
    assert codes and [code for code in codes if f'"{code}"' not in source] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if "\nweibull " in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_a_pages_commands_run_and_print_what_it_quotes(page, tmp_path, monkeypatch, mock_machine):
    mock_machine("win32")
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLE.parent, tmp_path, dirs_exist_ok=True)
    shutil.copy(EXAMPLE, "claims.csv")
    if page.name == "troubleshooting.md":
        weibull("install")
    printed = ""
    for kind, name, text in blocks(page):
        if kind == "csv":
            (tmp_path / name).write_text(text)
        elif kind == "python":
            exec(text, {})
        elif kind == "text":
            assert " ".join(text.split()) in " ".join(printed.split())
        for program, *arguments in commands(text) if kind == "sh" else ():
            if program == "weibull":
                result = weibull(*arguments)
                assert result.exit_code == 0, result.output
                printed = result.stdout


def test_each_simulation_that_the_manual_names_has_a_small_size():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    named = set(re.findall(r"-m (benchmarks\.\w+)", manual))
    on_reference = set(re.findall(r"-m (benchmarks\.\w+) FOLDER", manual))
    assert named - on_reference <= {f"benchmarks.{name}" for name in SMALL}


@pytest.mark.everything
def test_the_other_commands_run_in_a_fresh_checkout(checkout, tmp_path):
    """With nothing but Python, in the manual's order, and then each benchmark once."""
    import_uno()
    environment = os.environ | {"PATH": f"{checkout / '.venv/bin'}:{os.environ['PATH']}"}
    others = [c for _, c in COMMANDS if c[0] != "weibull" and "benchmarks." not in " ".join(c)]
    others += [["python", "-m", f"benchmarks.{name}", *size] for name, size in SMALL.items()]
    for program, *arguments in dict.fromkeys(map(tuple, others)):
        if arguments[:2] == ["bootstrap.py", "test"]:
            arguments.append("tests/test_text.py")
        elif arguments == ["bootstrap.py", "install"]:
            arguments += ["--to", str(tmp_path)]
        command = [sys.executable if program == "python3" else program, *arguments]
        done = subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, (command, done.stdout, done.stderr)
    assert (checkout / "weibull_demo.xlsx").exists() and (tmp_path / "weibull.xlam").exists()


@pytest.mark.everything
@pytest.mark.parametrize(("page", "command"), ON_REFERENCE, ids=[c[2] for _, c in ON_REFERENCE])
def test_comparisons_with_outside_data_print_the_manuals_rows(
    page, command, reference, monkeypatch, capsys
):
    _, _, module, *arguments = (str(reference) if word == "FOLDER" else word for word in command)
    monkeypatch.setattr(sys, "argv", [module, *arguments])
    runpy.run_path(ROOT / f"{module.replace('.', '/')}.py", run_name="__main__")
    printed = capsys.readouterr().out.strip().splitlines()
    assert len(printed) > 5
    below = page.read_text("utf-8").partition(shlex.join(command))[2]
    quoted = re.search(r"(?m)(^\|.*\n)+", below)[0].splitlines()
    # The last digits of the reference comparison differ from one processor to the next.
    printed, quoted = ([re.sub(r"\de-\d\d.*", "", row) for row in t] for t in (printed, quoted))
    assert [row for row in quoted if row not in printed] == []
    assert quoted[-1] == printed[-1]  # the total, where the manual leaves out the single rows
