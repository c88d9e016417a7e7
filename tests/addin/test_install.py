"""install, doctor and uninstall on mock Windows and macOS folders."""

import subprocess
import sys
from dataclasses import replace

import pytest

from tests.helpers import refusal, weibull
from weibull_core.tables.sources.files import read_grids
from xlwings_addin.installation.install import Machine
from xlwings_addin.workbook.package import pack, unpack

pytestmark = pytest.mark.slow


@pytest.fixture
def quick_trial(monkeypatch):
    """The add-in's Python is started, but imports nothing: that takes it over a second."""
    monkeypatch.setattr("xlwings_addin.installation.doctor._TRIAL", "")


def doctor(status):
    result = weibull("doctor")
    assert result.exit_code == status, result.stdout
    return result.stdout


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("win32", "AppData/Roaming/Microsoft/Excel/XLSTART"), ("darwin", "Startup.localized/Excel")],
)
def test_install_doctor_uninstall(mock_machine, platform, folder):
    machine = mock_machine(platform)
    assert "weibull install" in doctor(1)
    assert weibull("install").exit_code == 0
    assert machine.addin.match(f"{folder}/weibull.xlam")
    assert list(machine.addin.parent.iterdir()) == [machine.addin]
    assert machine.mac_script.exists() == (platform == "darwin")
    assert "[problem]" not in doctor(0)
    assert "is removed" in weibull("uninstall").stdout
    assert not machine.addin.exists()
    assert "was not installed" in weibull("uninstall").stdout


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("darwin", 1)])
def test_spaces_and_umlauts_in_the_interpreters_path(mock_machine, quick_trial, platform, status):
    machine = mock_machine(platform, "Meine Prüfung")
    weibull("install")
    settings = dict(read_grids(machine.addin)[0].cells.tolist())
    assert settings["INTERPRETER_WIN"] == settings["INTERPRETER_MAC"] == str(machine.interpreter)
    assert settings["ADD_WORKBOOK_TO_PYTHONPATH"] == "false"
    assert ("The path of Python contains" in doctor(status)) == (platform == "darwin")


def test_doctor_warns_of_signs_that_windows_cannot_pass_on(mock_machine, quick_trial, monkeypatch):
    mock_machine("win32", "Łódź 100%")
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    weibull("install")
    assert "contains %, Ł, ź, which" in doctor(0)


@pytest.mark.parametrize(("then", "status"), [("pass", 0), ("raise ImportError('no pywin32')", 1)])
def test_doctor_runs_no_exit_handler(mock_machine, tmp_path, monkeypatch, then, status):
    """On Windows, xlwings registers one that kills other Excels."""
    mock_machine("win32")
    weibull("install")
    (package := tmp_path / "trial/xlwings_addin/functions").mkdir(parents=True)
    for name in ("../__init__.py", "__init__.py", "en.py"):
        (package / name).touch()
    handler = f"import atexit; atexit.register(open, {str(tmp_path / 'killed')!r}, 'w')\n"
    (package.parent / "ribbon.py").write_text(handler + then)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "trial"))
    assert ("no pywin32" in doctor(status)) == bool(status)
    assert not (tmp_path / "killed").exists()


def test_doctor_names_each_fault(mock_machine, quick_trial, monkeypatch):
    machine = mock_machine("win32")
    weibull("install")
    next(machine.interpreter.parents[1].glob("xlwings64*")).unlink()
    assert "64-bit Excel" in doctor(1)
    machine.interpreter.unlink()
    assert "does not start weibull-field" in doctor(1)
    monkeypatch.setattr(Machine, "current", lambda: replace(machine, interpreter=machine.home))
    assert "was built with INTERPRETER_WIN" in doctor(1)
    machine.addin.write_bytes(b"PK\x03\x04 torn")
    assert "is damaged" in doctor(1)


def test_one_signed_file_serves_every_user(mock_machine, quick_trial, tmp_path, monkeypatch):
    def log_in(user):
        monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / user))
        return mock_machine("win32", f"{user}/weibull-field/env")

    log_in("admin")
    weibull("install", "--to", tmp_path)
    parts = unpack((signed := tmp_path / "weibull.xlam").read_bytes())
    signed.write_bytes(pack(parts | {"xl/vbaProjectSignatureV3.bin": b"as Excel adds it"}))
    machine = log_in("Jörg")
    assert weibull("install", "--addin", signed).exit_code == 0
    assert machine.addin.read_bytes() == signed.read_bytes() and "has a signature" in doctor(0)

    mock_machine("win32", "elsewhere")
    assert "must be made and signed anew" in refusal("install", "--addin", signed)
    assert machine.addin.read_bytes() == signed.read_bytes()
    assert "is not at" in refusal("install", "--addin", tmp_path / "absent.xlam")
    weibull("install")
    assert unpack(machine.addin.read_bytes())["xl/vbaProject.bin"] == parts["xl/vbaProject.bin"]


def test_a_run_and_the_doctor_open_no_connection(tmp_path):
    script = """
import sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and print("NETWORK", event))
from xlwings_addin.cli.app import app
import xlwings_addin.ribbon, xlwings_addin.functions.en
for words in ("demo fit -o a.xlsm --share b.xlsx", "install --to .", "doctor"):
    app(words.split(), standalone_mode=False)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert len(list(tmp_path.iterdir())) == 3 and b"NETWORK" not in done.stdout, done.stderr


def test_doctor_misses_the_mac_script(mock_machine, quick_trial):
    machine = mock_machine("darwin")
    weibull("install")
    machine.mac_script.unlink()
    assert "applescript is missing" in doctor(1)


def test_without_excel_install_points_to_the_command_line(mock_machine):
    mock_machine("linux")
    assert "--to FOLDER" in refusal("install")
