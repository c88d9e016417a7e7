"""The product installed away from its checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
from zipfile import ZipFile

import pytest

from xlwings_addin.resources import TEMPLATES


def run(*command, folder):
    away = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    away["PIP_COMPILE"] = "no"  # most of what pip installs here is never imported
    done = subprocess.run(command, cwd=folder, env=away, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout, done.stderr)
    return done.stdout


@pytest.mark.everything
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_demo_new_and_install_work(checkout, tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, folder=checkout)
        (target,) = tmp_path.glob("*.whl")
        shipped = {name.rpartition("/")[2] for name in ZipFile(target).namelist()}
        patterns = ("*.xlsm", "vba/*", "examples/*")
        assert shipped >= {path.name for pattern in patterns for path in TEMPLATES.glob(pattern)}
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Snapshot"]):
            run("git", *step, folder=checkout)
        target = f"git+{checkout.as_uri()}"
    (home := tmp_path / "Meine Prüfung").mkdir()
    venv.create(home / "env")
    python = home / "env/bin/python"
    run(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", target, folder=home
    )
    # The dependencies are borrowed. A path added this way does not bring in the checkout.
    (packages,) = home.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    checkout.rename(tmp_path / "gone")

    where = "from xlwings_addin.resources import TEMPLATES; print(TEMPLATES)"
    assert run(python, "-c", where, folder=home).startswith(str(packages))
    for arguments in (["demo"], ["new", "new.xlsm"], ["install", "--to", "."]):
        run(home / "env/bin/weibull", *arguments, folder=home)
    assert {p.name for p in home.glob("*.xl*")} == {"weibull_demo.xlsx", "new.xlsm", "weibull.xlam"}
