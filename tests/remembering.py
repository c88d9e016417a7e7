"""Work that is done once in a test session, because the tests ask for it again and again.

Nothing in these functions is random, and a result is found by a digest of all their arguments. So
two routes to a figure share the work only if they bring the same inputs. A test that changes a
constant, listens to the steps or asks whether a result repeats takes the fixture ``afresh``.
"""

import hashlib
import inspect
import io
import pickle
import sys
from dataclasses import fields, is_dataclass
from functools import cache, wraps
from types import SimpleNamespace

import typer

from weibull_core.field.likelihood.estimate import likelihood_forecast
from weibull_core.field.likelihood.goodness import misfits
from weibull_core.field.likelihood.returns import predict_returns
from weibull_core.field.likelihood.weighing import weigh
from weibull_core.field.simulate import Scenario
from weibull_core.field.timing.weighing import fit_effects
from weibull_core.life.fitting import compare_models
from weibull_core.studies.claim_rates.analysis import claim_rates
from weibull_core.studies.reserve.due import Due
from weibull_core.studies.whole.fitting import fit_parts

_KEPT = 64  # results of a function; the one that has not been asked for longest goes first
_PROJECT = ("weibull_core", "xlwings_addin", "benchmarks")
memory = SimpleNamespace(in_use=True)
command_of = cache(typer.main.get_command)


class _Digester(pickle.Pickler):
    """Takes of a dataclass what it was made from, and nothing that it has worked out since."""

    def __init__(self, known):
        self.file, self.known = io.BytesIO(), known
        super().__init__(self.file)
        self.fast = True  # equal values give equal bytes, whether or not they are one object

    def reducer_override(self, value):
        if callable(value) and "<locals>" in getattr(value, "__qualname__", ""):
            local = inspect.unwrap(value)
            held = [cell.cell_contents for cell in local.__closure__ or ()]
            return tuple, ([id(local.__code__), local.__defaults__, held],)
        if not is_dataclass(value) or isinstance(value, type):
            return NotImplemented
        if id(value) not in self.known:
            given = [getattr(value, field.name) for field in fields(value) if field.init]
            self.known[id(value)] = digest(given, self.known), value
        return type(value), (self.known[id(value)][0],)


def digest(value, known=None):
    digester = _Digester({} if known is None else known)
    digester.dump(value)
    return hashlib.sha1(digester.file.getbuffer(), usedforsecurity=False).digest()


def remembered(function):
    results = {}

    @wraps(function)
    def once(*arguments, **options):
        if not memory.in_use:
            return function(*arguments, **options)
        key = digest((arguments, options))
        results[key] = results.pop(key) if key in results else function(*arguments, **options)
        if len(results) > _KEPT:
            del results[next(iter(results))]
        return results[key].copy() if isinstance(results[key], list | dict) else results[key]

    return once


def remember(patch):
    """Puts the remembering functions wherever the project has imported the plain ones."""
    plain = (fit_effects, weigh, misfits, predict_returns, fit_parts, claim_rates, compare_models)
    stand_ins = {function: remembered(function) for function in plain}
    # The first of several equal forecasts has kept the figures that the pages asked it for.
    first = remembered(lambda likelihood: likelihood)
    stand_ins[likelihood_forecast] = lambda *given: first(likelihood_forecast(*given))
    for name, module in list(sys.modules.items()):
        for function, once in stand_ins.items() if name.startswith(_PROJECT) else ():
            if vars(module).get(function.__name__) is function:
                patch.setattr(module, function.__name__, once)
    patch.setattr(Due, "of", staticmethod(remembered(Due.of)))
    patch.setattr(Scenario, "with_claims", remembered(Scenario.with_claims))
    patch.setattr("typer.testing._get_command", command_of)
