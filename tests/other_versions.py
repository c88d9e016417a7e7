"""The library and command tests on the newest Python, and on the oldest dependencies.

python -m tests.other_versions newest|oldest [pytest's arguments]
"""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
STEP_SECONDS, TEST_SECONDS = 600, 1500
_TEST_TOOLS = ("pytest", "pytest-xdist", "hypothesis", "openpyxl", "oletools")
_PINS = ("--constraint", ROOT / "constraints.txt")
_KEYS = "/usr/share/keyrings/debian-archive-keyring.gpg"


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=STEP_SECONDS, **options)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def dependencies():
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]


def floors():
    """Each dependency at the lowest version that pyproject.toml allows."""
    for requirement in map(Requirement, dependencies()):
        (lowest,) = (limit.version for limit in requirement.specifier if limit.operator == ">=")
        yield f"{requirement.name}=={lowest}"


def unstable_apt(folder):
    """Options that point apt at Debian unstable and at ``folder``, away from the system's state."""
    query = ("indextargets", "--no-release-info", "--format", "$(REPO_URI)")
    archive = next(uri for uri in output_of("apt-get", *query).split() if uri.endswith("/debian/"))
    for name in ("lists", "archives"):
        (folder / name / "partial").mkdir(parents=True)
    (folder / "status").touch()
    (folder / "sources.list").write_text(f"deb [signed-by={_KEYS}] {archive} unstable main\n")
    settings = {
        "Dir::Etc::SourceList": folder / "sources.list",
        "Dir::Etc::SourceParts": "-",
        "Dir::State::Lists": folder / "lists",
        "Dir::State::Status": folder / "status",
        "Dir::Cache": folder,
        "APT::Install-Recommends": "false",
        "Acquire::Retries": 3,
    }
    return [f"--option={key}={value}" for key, value in settings.items()]


def newest_python(folder):
    """Debian unstable's, unpacked with its own C library. Nothing is installed on the machine."""
    apt, root = unstable_apt(folder), folder / "root"
    output_of("apt-get", *apt, "update", "--error-on=any")
    offered = output_of("apt-cache", *apt, "pkgnames", "python3.")
    name = f"python3.{max(map(int, re.findall(r'(?m)^python3.([0-9]+)$', offered)))}"
    output_of("apt-get", *apt, "install", "--download-only", "--yes", name, "libstdc++6")
    for package in folder.glob("archives/*.deb"):
        output_of("dpkg-deb", "--extract", package, root)
    python, libraries = root / "usr/bin" / name, root / "usr/lib/x86_64-linux-gnu"
    output_of("patchelf", "--set-interpreter", libraries / "ld-linux-x86-64.so.2", python)
    # The older kind of search path, which also holds for every library that Python loads.
    output_of("patchelf", "--force-rpath", "--set-rpath", libraries, python)
    return python


def environment(kind, folder):
    """A Python that has the dependencies. The project itself is read from the checkout."""
    base = newest_python(folder) if kind == "newest" else sys.executable
    output_of(base, "-m", "venv", "--without-pip", folder / "env")
    python = folder / "env/bin/python"
    # This Python's own pip may be too old to run on the newest.
    output_of(sys.executable, "-m", "pip", "install", "--no-compile", "--target", folder, "pip")
    install = (python, folder / "pip", "install", "--no-compile")
    output_of(*install, *((*_PINS, *dependencies()) if kind == "newest" else floors()))
    output_of(*install, *_PINS, *_TEST_TOOLS)
    return python


def main(kind, *arguments):
    with TemporaryDirectory() as folder:
        python = environment(kind, Path(folder))
        print(output_of(python, "--version"), *floors() if kind == "oldest" else (), flush=True)
        command = [python, "-m", "pytest", "-q", "--python-only", "--everything", *arguments]
        variables = os.environ | {"PYTHONPATH": str(ROOT)}  # for the programs that tests start
        return subprocess.run(command, cwd=ROOT, env=variables, timeout=TEST_SECONDS).returncode


if __name__ == "__main__":
    if sys.argv[1:2] not in (["newest"], ["oldest"]):
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
