"""The ``weibull`` command."""

import dataclasses
import gc
import importlib.util
import io
import os
import sys
from functools import cache
from typing import Any


def main() -> None:
    # The process is short, and searching a million cells for cycles would take a fifth of it.
    gc.disable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to share
    sys.setswitchinterval(2e-4)  # or the thread that compresses would mostly wait for its turn
    _widen_output()
    _defer_numpys_tools()
    _keep_freed_memory()
    _defer_dataclass_methods()
    from xlwings_addin.cli.app import app

    # Typer would first work out the flags of every command.
    named = [own for own in app.registered_commands if [own.name] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    try:
        app(prog_name="weibull")
    finally:
        gc.freeze()  # or the search happens after all, on the way out


def _defer_numpys_tools() -> None:
    """scipy names every part of numpy, which would load these two: a tenth of a short run."""
    import numpy

    for name in ("numpy.f2py", "numpy.testing"):
        if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name.partition(".")[2], module)


def _defer_dataclass_methods() -> None:
    """Up to Python 3.12, each of 300 classes compiles six methods, and most are never called."""
    create: Any = getattr(dataclasses, "_create_fn", None)

    def deferred(name: str, *arguments: Any, **options: Any) -> Any:
        compiled = cache(lambda: create(name, *arguments, **options))

        def method(*given: Any) -> Any:
            return compiled()(*given)

        method.__name__ = name
        return compiled() if name == "__init__" else method

    if create:
        vars(dataclasses)["_create_fn"] = deferred


def _keep_freed_memory() -> None:
    """Linux's allocator keeps twice the largest block that it has freed, and no more.

    Without this block, every round of the weighing would get its arrays from the system anew.
    """
    import numpy

    numpy.empty(30_000_000, dtype=numpy.uint8)


def _widen_output() -> None:
    """Windows gives a file or a pipe a code page that lacks some of our signs, such as minus."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
