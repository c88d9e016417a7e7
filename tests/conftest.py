import gc
import os
import shutil
import sys
from importlib.metadata import version

import numpy as np
import pytest
from hypothesis import settings

from tests.office.tools import ROOT
from weibull_core.field import priors
from xlwings_addin.installation.install import Machine

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")

REFERENCE = ROOT.parent / "shared" / "reference"
collect_ignore = ["windows", "chromium"]  # they need those programs, and run only when named


def pytest_addoption(parser):
    about = "leave out the tests that need other programs (LibreOffice, npm) or install the project"
    parser.addoption("--python-only", action="store_true", help=about)
    parser.addoption("--quick", action="store_true", help="as --python-only, and no slow tests")
    about = "also install in a fresh checkout, run the benchmarks and further cases of heavy tests"
    parser.addoption("--everything", action="store_true", help=about)


def pytest_configure(config):
    config.addinivalue_line("markers", "everything: runs only with --everything, as in .ci/run")
    # The workers inherit these, and so does every Python that a test starts. With one worker on
    # each core, more threads only wait for each other; without bytecode, each new Python spends
    # seconds on compiling numpy, scipy and pandas again.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", PYTHONDONTWRITEBYTECODE="")
    # The OOXML validator lives for a second, and would spend half of it on tuning its own code.
    os.environ.update(DOTNET_TieredPGO="0", DOTNET_TC_CallCountThreshold="2000")
    os.environ.update(DOTNET_EnableWriteXorExecute="0")
    np.empty(30_000_000, "B")  # from now on, glibc keeps smaller arrays' memory for the next ones
    gc.set_threshold(100_000)  # workbooks are made of many small objects, and few are garbage


def pytest_collection_modifyitems(config, items):
    left_out = {item for item in items if _is_left_out(item, config.option)}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]
    # Installing takes minutes. Begun first, it runs beside the other tests.
    items.sort(key=lambda item: "checkout" not in item.fixturenames)


def _is_left_out(item, option):
    if item.get_closest_marker("everything") and not option.everything:
        return True
    if item.get_closest_marker("slow") and option.quick:
        return True
    return (option.quick or option.python_only) and _needs_more(item)


def _needs_more(item):
    """Whether the test uses more than Python: LibreOffice, a checkout, or the files' checkers."""
    fixtures, names = set(item.fixturenames), item.function.__code__.co_names
    return bool(fixtures & {"libreoffice", "checkout"}) or "defects" in names


@pytest.fixture(scope="session", autouse=True)
def remembering():
    from tests.remembering import remember  # only in the workers

    with pytest.MonkeyPatch.context() as patch:
        remember(patch)
        yield


@pytest.fixture
def afresh(monkeypatch):
    """For tests of whether a result repeats, or with other constants: nothing is remembered."""
    monkeypatch.setattr("tests.remembering.memory.in_use", False)


@pytest.fixture
def steady(afresh, monkeypatch):
    """Priors for usage as constant as a Scenario's. The usual ones put it 5 % too high."""
    monkeypatch.setattr(priors, "YEARLY_FALL", priors.Normal(1e-5, 1e-4))
    monkeypatch.setattr(priors, "VARIATION", priors.around(1e-3, 0.1))
    monkeypatch.setattr(priors, "LOW_USE_SHARE", priors.around(1e-5, 0.1))


@pytest.fixture(scope="session")
def reference():
    """The folder of outside data with known answers, which the project may not ship."""
    if not REFERENCE.is_dir():
        pytest.skip("the outside reference data (../shared/reference) is not present")
    return REFERENCE


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    from tests.office.libreoffice import Office

    office = Office(tmp_path_factory.mktemp("office"))
    yield office
    office.close()


@pytest.fixture
def office(libreoffice, tmp_path, monkeypatch):
    """LibreOffice, with the folders that the buttons write to moved into the test's own."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    yield libreoffice
    for document in list(libreoffice.desktop.Components):
        document.close(True)


@pytest.fixture
def mock_machine(tmp_path, monkeypatch):
    """Makes the folders of a Windows or macOS user, for install and doctor to work in."""

    def make(platform, folder="tools"):
        home = tmp_path / "Jürgen & Söhne"
        python = tmp_path / folder / ("Scripts/python.exe" if platform == "win32" else "bin/python")
        python.parent.mkdir(parents=True)
        python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
        python.chmod(0o755)
        for bits in (32, 64):
            (python.parents[1] / f"xlwings{bits}-{version('xlwings')}.dll").touch()
        machine = Machine(platform, python, home, home / "AppData" / "Roaming")
        monkeypatch.setattr(Machine, "current", lambda: machine)
        return machine

    return make


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the project without anything that was installed or built in it."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "applications"))  # bootstrap.py install
    built = shutil.ignore_patterns(".*", "__pycache__", "dist")
    return shutil.copytree(ROOT, tmp_path / "checkout", ignore=built)
