"""One clean export, and what the command makes of its variations."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import typer.main

from weibull_core.errors import InputError
from weibull_core.field.fleet.checks import selection_notices
from weibull_core.field.fleet.selection import select
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.cli.app import app
from xlwings_addin.cli.gathering import gather
from xlwings_addin.pages.forecast.reading import claims_of
from xlwings_addin.pages.forecast.settings import filters_of, fleet_of
from xlwings_addin.yellow_cells.inputs import Inputs

CASES = Path(__file__).with_name("cases")
PERIOD = ["--produced", "2022-01-01", "2022-12-31", "--data-cut", "2023-12-31", "--delay", "1"]
FLEET = ["--units", "5000", *PERIOD]
CLEAN = pd.read_csv(CASES / "claims_clean.csv", parse_dates=["registration_date", "repair_date"])
NO_VIN = CLEAN.drop(columns="vin")
MONTHS = ((CLEAN["repair_date"] - CLEAN["registration_date"]).dt.days / 30.4375).to_numpy()
# Claims of other vehicles, that must not count.
OTHERS = CLEAN[:35].assign(vin=CLEAN["vin"] + "R", mileage=CLEAN["mileage"] + 7)
_FORECAST = typer.main.get_command(app).commands["forecast"]


class Asked(Exception):
    """A refusal in the command's words."""


def inputs_of(*arguments):
    given = _FORECAST.make_context("forecast", [str(argument) for argument in arguments]).params
    files = given.pop("file")
    given["production"] = given["production"] and Path(given["production"])
    inputs = Inputs(TEMPLATES["forecast"])
    gather(inputs, [*map(Path, files if isinstance(files, tuple | list) else [files])], given)
    return inputs


def selection_of(inputs):
    try:
        return select(claims_of(inputs), fleet_of(inputs), filters_of(inputs))
    except InputError as error:
        raise Asked(inputs.words(error.text)) from None


def selected(*arguments, fleet=FLEET):
    """The claims that the command would count, without the time that a forecast takes."""
    return selection_of(inputs_of(*arguments, *fleet))


def advice(message):
    """Each run of flags that a message spells out, as a user would paste it."""
    flag = r'--(?:column|filter|meaning) (?:"[^"]+"|[^\s=]+=[^\s,;]*[^\s,;.])|--sheet all'
    return [shlex.split(run) for run in re.findall(rf"(?:(?:{flag}) ?)+", message)]


def notices(selection):
    return {
        notice.code: str(notice.text) for notice in selection_notices(selection, selection.fleet)
    }


def assert_clean(selection):
    order, clean = np.argsort(selection.km), np.argsort(CLEAN["mileage"].to_numpy())
    np.testing.assert_allclose(selection.km[order], CLEAN["mileage"][clean], atol=1)
    np.testing.assert_allclose(selection.months[order], MONTHS[clean])
    return selection
