import pytest
from scipy import stats

from tests.helpers import EXAMPLE, FLEET, as_json, refusal, weibull
from tests.written import Written
from weibull_core.life.models import MODELS
from xlwings_addin.resources import EXAMPLES

LIFE = EXAMPLES / "simulated_life.csv"


def written(tmp_path, text):
    (tmp_path / "life.csv").write_text(text)
    return tmp_path / "life.csv"


@pytest.mark.parametrize(
    "text",
    [
        "time,status\n12.5,1\n30,1\n41,0\n77,1\n77,1",
        "Laufzeit;Zustand;Anzahl\n12,5;Ausfall;1\n30;defekt;1\n41;i.O.;1\n77;F;2",
        "hours,censored\n77,no\n41,yes\n12.5,no\n30,no\n77,no",
    ],
)
def test_a_status_may_be_written_in_many_ways(tmp_path, text):
    data = stats.CensoredData(uncensored=[12.5, 30, 77, 77], right=[41])
    shape, _, scale = stats.weibull_min.fit(data, 1.5, floc=0, scale=50)
    result = as_json("fit", written(tmp_path, text))
    assert (result["shape"], result["scale"]) == pytest.approx((shape, scale), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("time,status\n5,1\n9,2", [], "Row 3: the status must be 1 or F"),
        ("time\n5\n\n0\n9", [], "Row 4: a failure at time 0"),
        ("time,count\n5,1\n9,1.5", [], "Row 3: the count must be a whole number"),
        ("time,status\n5,0\n9,0", [], "Enter a shape from experience in --shape"),
        ("time\n5\n7\n9", ["--model", "mixture"], "needs failures at 6 different times"),
        ("time\n5\n7\n9", ["--skip-first", "3"], "--skip-first and --skip-last leave none"),
        ("time\n5\n7\n9", ["--confidence", "0.2"], "--confidence must be from 0.5"),
        ("time\n5\n7\n9", ["--model", "normal"], "--model must be one of weibull2"),
    ],
)
def test_bad_input_is_named(tmp_path, text, flags, message):
    assert message in refusal("fit", written(tmp_path, text), *flags)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("time,status,count\n500,0,12", ["--shape", "2"]),
        ("time,status\n500,1", ["--shape", "2"]),
        ("lower,upper,count\n0,10,3\n10,20,8\n20,,40", []),
        ("time\n1e21\n2e21\n7e21", []),
    ],
)
def test_sparse_data_still_give_a_report(tmp_path, text, flags):
    report = tmp_path / "report.xlsx"
    result = as_json("fit", written(tmp_path, text), *flags, "-o", report)
    assert result["lower"] <= result["probability"] < result["upper"]
    assert as_json("fit", report)["scale"] == pytest.approx(result["scale"])


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "command", [["fit", LIFE], ["forecast", EXAMPLE, *FLEET]], ids=["life", "field"]
)
def test_every_model_runs_and_two_share_the_chart(tmp_path, command, model):
    flags = ["--model", model, "--second-model", "lognormal", "--skip-first", "2"]
    result = as_json(*command, *flags, "-o", tmp_path / "out.xlsx")
    chosen = result.get("eckel", result)
    (compared,) = [entry for entry in result["models"] if entry["model"] == model]
    assert compared["probability"] == chosen["probability"]
    labels = "\n".join(Written(tmp_path / "out.xlsx").texts("ChartData"))
    assert chosen["formula"] in labels
    assert "Lognormal: Φ(" in labels and "Left out" in labels


def test_the_summary_reads_the_plot():
    assert "points to a failure-free time" in weibull("fit", LIFE).stdout


def test_a_last_row_that_happens_to_be_a_sum_is_data(tmp_path):
    text = "lower,upper,count\n0,100,2\n100,200,7\n200,300,11\n300,,80"
    assert as_json("fit", written(tmp_path, text))["units"] == 100
    assert as_json("fit", written(tmp_path, text + "\n,,100"))["units"] == 100
