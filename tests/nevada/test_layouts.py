"""Nevada charts in the trade's layouts. Right values come from independent maximisations."""

import numpy as np
import pytest
from scipy import optimize

import weibull_core as wc
from tests.helpers import as_json, refusal, weibull
from weibull_core.tables.nevada.counts import likelier_cumulative, looks_cumulative
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid

BY_AGE = """Production month,Units,1 MIS,2 MIS,3 MIS,4 MIS
2024-01,1000,1,3,5,7
2024-02,1000,1,3,5,
2024-03,1000,1,3,,
2024-04,1000,1,,,"""
CUMULATIVE = """Month shipped,Units shipped,2024-02,2024-03,2024-04,2024-05,2024-06
2024-01,1000,4,8,12,16,20
2024-02,1000,,4,8,12,16
2024-03,1000,,,4,8,12
2024-04,1000,,,,4,8
2024-05,1000,,,,,4"""
TWO_ROWS = """Month,Shipments,Returns,,
,,July,August,September
June,200,2,4,7
July,240,–,3,5
August,250,–,–,3"""
ENDED = """Month shipped,Units shipped,2024-02,2024-03,2024-04,2024-05,2024-06,2024-07
2024-01,1000,2,6,10,,,
2024-02,1000,,2,6,10,,
2024-03,1000,,,2,6,10,
2024-04,1000,,,,2,6,10
2024-05,1000,,,,,2,6
2024-06,1000,,,,,,2"""
YEARS = """Year Shipped,Quantity Shipped,Returned 2021,Returned 2022,Returned 2023
2020,1000,5,9,14
2021,1200,,6,11
2022,1500,,,8"""

# One chart in many forms; "|" ends a line. The number is the months to a period.
BODY = "{},900,4,9,7|{},1100,,5,12|{},1000,,,3"
AGED = "{},900,4,9,7|{},1100,5,12,|{},1000,3,,"
MONTHS = ("2023-11", "2023-12", "2024-01")
FORMS = {
    "ages": (1, "Monat,Menge,1 Monat,2 Monate,3 Monate|" + AGED.format(*MONTHS)),
    "bare ages": (1, "Month,Units,1,2,3|" + AGED.format(*MONTHS)),
    "numbered rows, ages": (1, "Month,Units,1,2,3|" + AGED.format(1, 2, 3)),
    "padded ages": (1, "Month,Units,M1,M2,M3|Jan,900,4,9,7|Feb,1100,5,12,0|Mar,1000,3,0,0"),
    "an empty age 0": (
        1,
        "Month,Units,0 MIS,1 MIS,2 MIS,3 MIS|1,900,0,4,9,7|2,1100,0,5,12|3,1000,0,3",
    ),
    "Minitab": (1, "Ship,Month1,Month2,Month3|900,4,9,7|1100,*,5,12|1000,*,*,3"),
    "Minitab, zeros": (1, "Ship,Month1,Month2,Month3|900,4,9,7|1100,0,5,12|1000,0,0,3"),
    "Minitab, ages": (1, "Ship,Month1,Month2,Month3|900,4,9,7|1100,5,12,*|1000,3,*,*"),
    "Minitab, turned": (12, "Shipped 2010,Shipped 2011,Shipped 2012|900,1100,1000|4,5,3|9,12|7"),
    "turned": (1, ",Jan,Feb,Mar|Shipped,900,1100,1000|Feb,4|Mar,9,5|Apr,7,12,3"),
    "units first": (
        1,
        "Sold Quantity,Sold Month,12/2023,01/2024,02/2024|"
        "900,11/2023,4,9,7|1100,12/2023,,5,12|1000,01/2024,,,3",
    ),
    "units last": (
        1,
        "Month,Feb,Mar,Apr,Total,Shipped|Jan,4,9,7,20,900|Feb,,5,12,17,1100|Mar,,,3,3,1000",
    ),
    "newest first": (1, "Month,Units,Feb,Jan,Dec|Jan,1000,3,,|Dec,1100,12,5,|Nov,900,7,9,4"),
    "alphabetical": (1, "Month,Units,Apr,Feb,Mar|Feb,1100,12,,5|Jan,900,7,4,9|Mar,1000,3,,"),
    "quarters": (
        3,
        "Quartal,Menge,Q4 2023,Q1 2024,Q2 2024|" + BODY.format("2023-Q3", "2023-Q4", "2024-Q1"),
    ),
    "bare quarters": (3, "Quarter,Units,Q1,Q2,Q3|" + BODY.format("Q4", "Q1", "Q2")),
    "quarters' last days": (
        3,
        "Lot,Units,2023-06-30,2023-09-30,2023-12-31|"
        + BODY.format("2023-03-31", "2023-06-30", "2023-09-30"),
    ),
    "years": (12, "Baujahr,Menge,2021,2022,2023|" + BODY.format(2020, 2021, 2022)),
    "years of age": (12, "Year,Units,Year 1,Year 2,Year 3|" + AGED.format(2020, 2021, 2022)),
    "years above": (1, ",,2023,2024,|Month,Units,Dec,Jan,Feb|" + BODY.format(*MONTHS)),
    "years between": (1, "Month,Units,2023,2024,|,,12,1,2|" + BODY.format(*MONTHS)),
    "a column of years": (
        1,
        "Jahr,Monat,Menge,12.2023,01.2024,02.2024|" + BODY.format("2023,11", ",12", "2024,1"),
    ),
    "names and dates": (1, "Month,Units,Dec 23,Jan 24,Feb 24|" + BODY.format("Nov", "Dec", "Jan")),
    "a title and two rows": (
        1,
        "Pumps||Month,Units,Returns|,,Feb,Mar,Apr|" + BODY.format("Jan", "Feb", "Mar"),
    ),
    "no corner": (1, ",Shipped,Feb,Mar,Apr|" + BODY.format("Jan", "Feb", "Mar")),
    "in service": (1, "Period,Quantity In-Service,Feb,Mar,Apr|" + BODY.format("Jan", "Feb", "Mar")),
    "from R": (1, "cohort,n,X2023.12,X2024.01,X2024.02|" + BODY.format(*MONTHS)),
    "a pivot table": (1, "Row Labels,Sum of Qty,Feb,Mar,Apr|" + BODY.format("Jan", "Feb", "Mar")),
    "months after": (1, "Los,Versand,M+1,M+2,M+3|" + AGED.format(*MONTHS)),
    "no headers": (1, BODY.format(*MONTHS)),
    "titled totals": (
        1,
        "Cumulative returns|Month,Units,Feb,Mar,Apr|Jan,900,4,13,20|Feb,1100,,5,17|Mar,1000,,,3",
    ),
    "harmless columns": (
        1,
        "Part,Month,Units,Feb,Mar,Apr,Cost 2024,Rate|"
        "7,Jan,900,4,9,7,40000,2.2|7,Feb,1100,,5,12,34000,1.5|7,Mar,1000,,,3,36000,0.3",
    ),
}
LINE = ("--model", "weibull2")


def most_likely(returns, running):
    """``returns``: (from, to, count); ``running``: (age, count)."""

    def cost(x):
        def survival(t):
            return np.exp(-((t / np.exp(x[1])) ** np.exp(x[0])))

        failed = sum(n * np.log(survival(a) - survival(b)) for a, b, n in returns)
        return -failed - sum(n * np.log(survival(t)) for t, n in running)

    options = {"xatol": 1e-7, "fatol": 1e-10}
    best = optimize.minimize(cost, [0, 4], method="Nelder-Mead", options=options)
    return pytest.approx(np.exp(best.x), rel=1e-3)


RIGHT = most_likely([(0, 1, 12), (1, 2, 21), (2, 3, 7)], [(3, 880), (2, 1083), (1, 997)])


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "chart.csv").write_text(text.replace("|", "\n"), "utf-8")
        return path

    return save


def line(result):
    return result["fit"]["shape"], result["fit"]["scale"]


def warned(result):
    return {notice["code"] for notice in result["warnings"]}


def fitted(source, **options):
    chart = wc.NevadaChart.of(wc.read_nevada(source), **options)
    fit = wc.forecast_nevada(chart, model="weibull2").fit
    return chart.period, (fit.shape, fit.scale)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (BY_AGE, (2.007, 31.29)),
        (TWO_ROWS, (1.641, 15.52)),
        (ENDED, (2.009, 22.06)),
        (YEARS, (1.570, 29.14)),
    ],
    ids=["by age", "two rows", "ended", "years"],
)
def test_the_command_and_its_workbook_give_the_right_line(saved, tmp_path, text, right):
    book = tmp_path / "out.xlsx"
    assert line(as_json("returns", saved(text), *LINE, "-o", book)) == pytest.approx(right, 5e-4)
    assert line(as_json("returns", book)) == pytest.approx(right, 5e-4)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_chart_in_a_file_and_pasted_into_the_workbook(saved, form):
    period, text = FORMS[form]
    assert fitted(saved(text)) == (period, RIGHT)
    rows = [[float(c) if c.isdigit() else c for c in row.split(",")] for row in text.split("|")]
    pasted = Match(
        Grid.of([[*row, "", ""] for row in rows], first_row=4), 0, {"ship_month": 0, "shipped": 1}
    )
    assert fitted(pasted) == (period, RIGHT)


def test_running_totals_are_pointed_out_and_the_advice_gives_the_right_count(saved, tmp_path):
    path = saved(CUMULATIVE)
    assert "set --cumulative" in " ".join(weibull("returns", path, *LINE).stdout.split())
    result = as_json("returns", path, *LINE, "--cumulative", "-o", tmp_path / "out.xlsx")
    assert result["returned"] == 60 and "looks_cumulative" not in warned(result)
    assert result["returns"]["months"][11]["cumulative"]["expected"] == pytest.approx(235, abs=1)
    assert as_json("returns", tmp_path / "out.xlsx")["returned"] == 60


@pytest.mark.parametrize("text", [BY_AGE, ENDED])
def test_plain_counts_that_rise_leave_the_headline_alone(saved, text):
    _, headline, *rest = weibull("returns", saved(text), *LINE).stdout.split("\n\n")
    assert "expected" in headline and "running totals" not in headline
    assert "--cumulative" in "".join(rest)


@pytest.mark.parametrize(("shape", "found"), [(1, 0.9), (2, 0.65), (3, 0.25)])
def test_running_totals_are_told_from_steep_counts(shape, found):
    rng, ages, shipped = np.random.default_rng(3), np.arange(1, 7), np.full(6, 1000.0)
    due, means = ages + ages[:, None] <= 7, 60 * np.diff(np.linspace(0, 1, 7) ** shape)
    charts = rng.poisson(means, (200, 6, 6))

    def suspected(charts):
        entered = np.where(due, charts, np.nan)
        return sum(looks_cumulative(e) and likelier_cumulative(shipped, e, ages) for e in entered)

    assert suspected(charts) <= 10 and suspected(charts.cumsum(axis=2)) >= 200 * found


def test_totals_that_exceed_the_shipment_lead_to_the_setting(saved):
    path = saved(CUMULATIVE.replace("1000", "50"))
    assert "set --cumulative" in refusal("returns", path)
    assert as_json("returns", path, *LINE, "--cumulative")["returned"] == 60
    assert "Row 2: the returns fall" in refusal("returns", saved(FORMS["ages"][1]), "--cumulative")


def test_totals_at_uneven_ages_are_intervals(saved):
    path = saved(
        "Month,Units,3 MIS,6 MIS,12 MIS|2023-01,900,4,13,40|2023-07,800,5,11,|2023-10,700,2"
    )
    right = most_likely([(0, 3, 11), (3, 6, 15), (6, 12, 27)], [(12, 860), (6, 789), (3, 698)])
    assert fitted(path, cumulative=True) == (1, right)


def test_a_shape_that_allows_both_layouts_is_a_question(saved):
    path = saved("Month,Units,1,2,3|Jan,900,1,2,7|Feb,1100,,3,|Mar,1000,,,")
    assert "Set --layout" in refusal("returns", path)
    rest = [(3, 890), (2, 1097), (1, 1000)]
    for layout, first, second in (("calendar", 4, 2), ("age", 1, 5)):
        lives = [(0, 1, first), (1, 2, second), (2, 3, 7)]
        result = as_json("returns", path, *LINE, "--layout", layout)
        assert line(result) == most_likely(lives, rest)


def test_an_unknown_header_is_picked_as_advised(saved):
    path = saved("Los,Abgang,2023-12,2024-01,2024-02|" + BODY.format(*MONTHS))
    assert "B (Abgang)" in refusal("returns", path)
    assert line(as_json("returns", path, *LINE, "--column", "shipped=Abgang")) == RIGHT
    assert line(as_json("returns", path, *LINE, "--column", "shipped=B")) == RIGHT


def test_a_chart_by_year_is_forecast_by_month(saved):
    result = as_json("returns", saved(YEARS), *LINE, "--warranty-months", "48")
    shape, scale = line(result)
    hazard = (np.array([[3, 2, 1], [4, 3, 2]]) / scale) ** shape
    year = -np.expm1(hazard[0] - hazard[1]) @ [972, 1183, 1492]
    months = result["returns"]["months"]
    assert (len(months), months[11]["ends"]) == (36, "2024-12-31")
    assert months[11]["cumulative"]["expected"] == pytest.approx(year)


def test_numbered_columns_take_the_period_from_the_setting(saved):
    assert fitted(saved("Ship,1,2,3|900,4,9,7|1100,,5,12|1000,,,3"), period="year") == (12, RIGHT)
    assert "another period" in refusal("returns", saved(YEARS), "--period", "month")


def test_blanks_show_the_warranty_and_zeros_lead_to_its_setting(saved):
    blanks = as_json("returns", saved(ENDED), *LINE)
    assert blanks["returns"]["to_warranty_end"] and "warranty_assumed" in warned(blanks)
    path = saved(
        ENDED.replace("10,,,", "10,0,0,0").replace("10,,", "10,0,0").replace("10,\n", "10,0\n")
    )
    assert "returns_stop" in warned(as_json("returns", path, *LINE))
    advised = as_json("returns", path, *LINE, "--warranty-months", "3")
    assert line(advised) == pytest.approx(line(blanks)) and "returns_stop" not in warned(advised)


def test_blanks_among_few_returns_stay_zeros():
    header, mistaken = ["Month", "Units", *range(1, 13)], 0
    for seed in range(100):
        counts = np.triu(np.random.default_rng(seed).poisson(0.6, (12, 12)))
        counts[0, 0] = counts[0, -1 - seed % 2] = 1
        rows = [[i + 1, 500, *(int(n) or "" for n in row)] for i, row in enumerate(counts)]
        chart = wc.NevadaChart.of(wc.read_nevada(Grid.of([header, *rows])))
        mistaken += bool(chart.notices)
    assert mistaken <= 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BY_AGE.replace("01,1000", "01,1000 or so"), "Row 2: Units shipped: “1000 or so”"),
        (BY_AGE.replace("2024-01", ""), "Row 2: Month shipped is missing"),
        ("Month,Units,Feb,Mar,May|" + BODY.format("Jan", "Feb", "Mar"), "“May” comes after “Mar”"),
        ("Month,Units,Q2 24,Q3 24,Q4 24|" + BODY.format(*MONTHS), "the same periods"),
        ("Month,Units,Feb,Mar,|" + BODY.format("Jan", "Feb", "Mar"), "Column E has returns"),
        ("Month,Units,1 MIS,2 MIS,>2 MIS|" + AGED.format(*MONTHS), "“>2 MIS” is not a month"),
        ("Month,Units,KW 2,KW 3,KW 4|" + BODY.format("KW 1", "KW 2", "KW 3"), "weeks"),
    ],
)
def test_what_cannot_be_read_is_named(saved, text, message):
    assert message in refusal("returns", saved(text))


@pytest.mark.parametrize("times", [1, 4])
def test_a_column_that_sorts_the_rows_into_different_groups_is_pointed_out(saved, times):
    lines = ["Month,Plant,Units,Feb,Mar,Apr", BODY.format("Jan,A", "Feb,A", "Mar,A")]
    lines += [f"Jan,B,900,{4 * times},{9 * times},{7 * times}", f"Feb,B,1100,,5,{12 * times}"]
    result = as_json("returns", saved("|".join(lines)), *LINE)
    assert result["columns"]["ignored"] == ["Plant"] and result["shipped"] == 5000
    assert ("groups_differ" in warned(result)) == (times > 1)


@pytest.mark.parametrize(
    ("chart", "header", "slip"),
    [(CUMULATIVE, "2024-02,", "inf"), (BY_AGE, "1 MIS,", "xyzzy"), (BY_AGE, "3 MIS,", "xyzzy")],
)
def test_returns_under_a_spoilt_header_are_not_dropped(saved, chart, header, slip):
    with pytest.raises(wc.InputError, match=f"“{slip}” is not a month"):
        wc.read_nevada(saved(chart.replace(header, f"{slip},", 1)))
