import numpy as np
import pytest

from benchmarks.life import CLEAR_CASES, STRAIGHT_CASES, false_early_failures, readings
from weibull_core.life.data import LifeData
from weibull_core.life.reading import Reading, read_plot


@pytest.mark.parametrize(("cause", "truth", "units", "end"), CLEAR_CASES)
@pytest.mark.slow
def test_a_clear_bend_gets_its_cause_four_times_in_five(cause, truth, units, end):
    assert readings(truth, units, end, runs=25)[cause] >= 20


@pytest.mark.parametrize(("cause", "truth", "units", "end"), STRAIGHT_CASES)
@pytest.mark.slow
@pytest.mark.everything
def test_a_straight_line_is_called_something_else_once_in_ten_at_most(cause, truth, units, end):
    assert readings(truth, units, end, runs=50)[cause] >= 45
    assert false_early_failures(truth, units, end, runs=50) <= 0.1


def test_few_failures_are_not_read():
    assert read_plot(LifeData.of(np.arange(1.0, 10))).cause == "too_few"


def test_only_several_causes_void_the_slope():
    assert "no physical meaning" in Reading("several_causes", "mixture").text.render()
    assert "no physical meaning" not in Reading("failure_free_time", "weibull3").text.render()
