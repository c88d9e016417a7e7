"""Pivot tables, rates, triangles and plans: each is the plain chart that it stands for."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weibull_core as wc
from tests.helpers import as_json, refusal
from weibull_core.studies.nevada_lives import ChartLives
from weibull_core.tables.sources.grid import Grid

SHIPPED = [1717, 1616, 1666, 1582, 1682, 1653]
# By age. Nothing came back in February, March or June.
AGED = [[0, 0, 1, 2, 0, 3, 4], [0, 1, 0, 0, 2, 3], [0, 1, 0, 1, 2], [1, 0, 2, 1], [0, 0, 1], [1, 0]]
MONTHS = [f"2024-{month:02d}" for month in range(1, 13)]
CALENDAR = [[""] * i + row for i, row in enumerate(AGED)]


def chart(header, rows, labels=MONTHS, title=(), names=("Month", "Units")):
    body = [[label, units, *row] for label, units, row in zip(labels, SHIPPED, rows, strict=False)]
    return [*([line] for line in title), [*names, *header], *body]


def read(rows, **options):
    return wc.NevadaChart.of(wc.read_nevada(Grid.of(rows)), **options)


def lives(rows, **options):
    """In months: the returns by their interval, and the units by the age that they reached."""
    own = read(rows, **options)
    data, found = ChartLives.of(own, "interval", None).data, {}
    returns = zip(data.since, data.intervals.t, data.intervals.count, strict=True)
    running = zip(data.suspensions.t, data.suspensions.count, strict=True)
    for *ages, count in (*returns, *running):
        key = tuple(age * own.period for age in ages)
        found[key] = found.get(key, 0) + count
    return found


def saved(folder, rows):
    (path := folder / "chart.csv").write_text("\n".join(";".join(map(str, row)) for row in rows))
    return path


PLAIN = chart(MONTHS[1:8], CALENDAR)
RIGHT = lives(PLAIN)
TOTALS = [np.cumsum(row).tolist() for row in AGED]
AGES = [f"{age} MIS" for age in range(1, 8)]


def test_the_plain_chart_by_hand():
    assert [RIGHT[age, age + 1] for age in range(7)] == [2, 2, 4, 4, 4, 6, 4]
    assert (RIGHT[(7,)], RIGHT[(2,)]) == (1717 - 10, 1653 - 1)


@pytest.mark.parametrize("nothing", ["", 0])
def test_a_pivot_table_omits_the_months_without_returns(nothing):
    kept = [2, 3, 5, 6]
    rows = [[row[i] or (nothing if row[i] == 0 else "") for i in kept] for row in CALENDAR]
    pivot = chart(
        [MONTHS[1 + i] for i in kept], rows, names=("Zeilenbeschriftungen", "Summe von Menge")
    )
    assert lives(pivot) == RIGHT


def test_a_pivot_table_grouped_by_year():
    text = (
        ",,2023,,2023 Total,2024,2024 Total,Grand Total|Row Labels,Units,Nov,Dec,,Jan,,|"
        "2023-10,900,4,9,13,7,7,20|2023-11,1100,,5,5,12,12,17|(blank)|"
        "Grand Total,2000,4,14,18,19,19,37"
    )
    own = read([row.split(",") for row in text.split("|")])
    assert (own.returns.tolist(), f"{own.last_month}") == ([[4, 9, 7], [0, 5, 12]], "2024-01-01")


@pytest.mark.parametrize(("lost", "message"), [(2, "comes after"), (0, "begin only with")])
def test_a_lost_month_that_must_have_had_returns_is_refused(lost, message):
    kept = [i for i in range(7) if i != lost]
    rows = [["" if row[i] == "" else 9 + i % 2 for i in kept] for row in CALENDAR]
    with pytest.raises(wc.InputError, match=message):
        read(chart([MONTHS[1 + i] for i in kept], rows))


def rates(per, digits, rows=TOTALS, form="{}"):
    return [
        [form.format(f"{per * count / units:.{digits}f}".replace(".", ",")) for count in row]
        for units, row in zip(SHIPPED, rows, strict=True)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        chart(AGES, rates(1e3, 2), title=["Beanstandungen je 1.000 Fahrzeuge"]),
        chart(AGES, rates(1e3, 1), title=["Claims/1000"]),
        chart([f"IPTV {age}" for age in AGES], rates(1e3, 2)),
        chart([f"{age} (ppm)" for age in AGES], rates(1e6, 0)),
        chart([f"{age} ‰" for age in AGES], rates(1e3, 2)),
        chart(AGES, rates(100, 4, form="{} %")),
        chart(AGES, rates(100, 4), title=["Ausfälle in %"]),
        chart(AGES, rates(1e6, 0, AGED), title=["ppm of each month"]),
    ],
)
def test_rates_in_a_named_unit(rows):
    assert lives(rows) == RIGHT


@pytest.mark.parametrize(
    ("cells", "rows"),
    [
        ("per-1000", rates(1e3, 2)),
        ("percent", rates(100, 4)),
        ("shares", rates(1, 5)),
        ("ppm", rates(1e6, 0)),
    ],
)
def test_rates_in_no_named_unit_are_one_question(tmp_path, cells, rows):
    message = refusal("returns", saved(tmp_path, chart(AGES, rows)))
    assert "--cells" in message and (cells == "ppm" or f"With {cells}," in message)
    assert lives(chart(AGES, rows), cells=cells) == RIGHT


def test_the_workbook_keeps_the_unit_of_a_title(tmp_path):
    path = saved(tmp_path, chart(AGES, rates(1e3, 2), title=["per 1000"]))
    as_json("returns", path, "--model", "weibull2", "-o", tmp_path / "out.xlsx")
    assert as_json("returns", tmp_path / "out.xlsx")["returned"] == sum(map(sum, AGED))


@pytest.mark.parametrize(
    ("months", "labels"),
    [
        (12, range(2018, 2024)),
        (6, [f"H{half} {year}" for year in (2021, 2022, 2023) for half in (1, 2)]),
        (3, ["Q3 2022", "Q4 2022", "Q1 2023", "Q2 2023", "Q3 2023", "Q4 2023"]),
        (3, ["T3 2022", "T4 2022", "T1 2023", "T2 2023", "T3 2023", "T4 2023"]),
        (2, [f"2023-{month:02d}" for month in range(1, 12, 2)]),
    ],
)
def test_an_actuarys_triangle_counts_months(months, labels):
    rows = chart(range(months, 8 * months, months), TOTALS, labels)
    assert lives(rows, cumulative=True) == {
        tuple(months * age for age in key): count for key, count in RIGHT.items()
    }
    last = read(rows, cumulative=True).last_month  # the end of the period after the last row's
    assert 12 * (last.year - 2024) + last.month == months


@pytest.mark.parametrize("first", ["", "#REF!", "1 or so"])
def test_a_slip_above_the_first_returns_loses_no_column(first):
    assert lives(chart([f"{age}.0" for age in range(1, 8)], AGED)) == RIGHT
    with pytest.raises(wc.InputError, match=r"no month above|is not a month"):
        read(chart([first, *range(2, 8)], AGED))


def test_calendar_periods_of_two_months():
    names = "Jan-Feb Mar-Apr May-Jun Jul-Aug Sep-Oct Nov-Dec"
    labels = [f"{own} {year}" for year in (2023, 2024) for own in names.split()]
    doubled = {tuple(2 * age for age in key): count for key, count in RIGHT.items()}
    assert lives(chart(labels[1:8], CALENDAR, labels)) == doubled


@pytest.mark.parametrize("rows", [PLAIN, chart(AGES, AGED)], ids=["calendar", "age"])
@pytest.mark.parametrize("mark", ["", " (Plan)"])
def test_rows_after_the_last_returns_are_a_plan(rows, mark):
    own = read([*rows, ["2024-08" + mark, 500], ["2024-09", 700], ["2024-11", 900]])
    assert own.shipped.sum() == sum(SHIPPED) + 500 * (not mark)
    assert own.planned == ((0, 500), (1, 700), (3, 900))[not mark :]
    assert "planned_rows" in {notice.code for notice in own.notices}


def test_a_slip_in_a_year_is_refused_at_once():
    with pytest.raises(wc.InputError, match=r"from row 2 to row 7.* 600 periods"):
        read(chart(MONTHS[1:8], CALENDAR, [*MONTHS[:5], "2094-06"]))


def test_a_chart_past_the_limit_is_refused():
    rows = [[row, 900, *[1] * (182 - row)] for row in range(1, 182)]
    with pytest.raises(wc.InputError, match="181 periods shipped by 181"):
        read([["Month", "Units", *range(1, 182)], *rows])


NAMES = [
    ("Liefermonat", "Gelieferte Menge", "Rückläufer {}"),
    ("Mois de production", "Quantité produite", "{}"),
    ("Mese di vendita", "Quantità venduta", "Resi {}"),
    ("Mes de venta", "Unidades vendidas", "{}"),
    ("Productiemaand", "Aantal", "{}"),
    ("Miesiąc produkcji", "Ilość", "{}"),
    ("Měsíc výroby", "Počet kusů", "{}"),
    ("Mês de produção", "Quantidade", "{}"),
    ("Leveransmånad", "Antal", "{}"),
    ("Üretim ayı", "Adet", "{}"),
    ("生产月份", "数量", "{}"),
    ("出荷月", "出荷台数", "{}"),
]


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(NAMES),
    st.permutations(range(1, 7)),
    st.permutations(range(10)),
    st.sampled_from([("Werk", "A"), ("Remark", "checked"), ("Price", 17.5)]),
)
def test_order_language_and_a_harmless_column_change_nothing(names, down, across, harmless):
    rows = chart([names[2].format(month) for month in MONTHS[1:8]], CALENDAR, names=names[:2])
    sums = [sum(row[i] or 0 for row in rows[1:]) for i in range(1, 9)]
    rows = [[*row, harmless[i > 0]] for i, row in enumerate(rows)] + [["Total", *sums, ""]]
    assert lives([[rows[i][j] for j in across] for i in (0, *down, 7)]) == RIGHT


def test_a_row_of_totals_may_carry_a_remark():
    rows = [[*row, "checked"] for row in PLAIN]
    sums = [sum(row[i] or 0 for row in rows[1:]) for i in range(1, 9)]
    rows[0][-1] = "Remark"
    assert lives([*rows, ["Total", *sums, "checked"]]) == RIGHT


def test_the_layout_and_the_unit_of_rates_are_asked_together():
    rows = chart([1, 2, 3], [[0.6, 1.2, 4.1], ["", 1.9, ""], ["", "", ""]])
    with pytest.raises(wc.InputError, match=r"(?s)2 questions.*`layout`.*`cells`"):
        read(rows)
    assert read(rows, layout="age", cells="per-1000").returns.sum() == 1 + 2 + 7 + 3
