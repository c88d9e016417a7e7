"""The charts as another program finds them in the file, and as a run leaves them."""

import math
from datetime import date, timedelta
from functools import cache
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.colours import COLOURS, VIEWS, closest, lab
from tests.helpers import EXAMPLE, FLEET, as_json, refusal
from tests.office import charts as stand_in
from tests.office.books import small_filling
from tests.office.tools import defects
from weibull_core.field.fleet.units import add_months
from weibull_core.text import neutral
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.layout import paper
from xlwings_addin.layout.axes import log_axis, month_axis, probability_axis
from xlwings_addin.layout.elements import DARK, Chart, Series
from xlwings_addin.layout.plot import MOST_POINTS, Plot, Trace, plot_cells
from xlwings_addin.pages.chart_range import ranged_x
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.inputs import Inputs

pytestmark = pytest.mark.slow

TITLE = neutral("title")
QUICK = (EXAMPLE, *FLEET, "--model", "weibull2", "--driver", "distance")


@cache
def report(analysis, *flags):
    command = (
        ("demo", analysis, *flags) if analysis in ("fit", "wear") else (analysis, *QUICK, *flags)
    )
    with TemporaryDirectory() as folder:
        result = as_json(*command, "-o", path := Path(folder, "report.xlsx"))
        return result, openpyxl.load_workbook(BytesIO(path.read_bytes()))


@cache
def charted_book():
    return build_workbook(TEMPLATES["forecast"], "en", small_filling(), macros=True)


def linked(book, reference):
    sheet, address = reference.f.split("!")
    cells = book[sheet.strip("'")][address.replace("$", "")]
    return [row[0] for row in cells] if isinstance(cells, tuple) else [cells]


def series_of(book, chart):
    """Those that Excel draws, by name."""
    found = {}
    for series in chart.series:
        (name,) = linked(book, series.tx.strRef)
        x, y = linked(book, series.xVal.numRef), linked(book, series.yVal.numRef)
        if name.value and name.value not in found:  # a second of that name is for the legend
            found[name.value] = [
                (a.value, b.value) for a, b in zip(x, y, strict=True) if b.value is not None
            ]
    return found


def ends(axis):
    return axis.scaling.min, axis.scaling.max


def test_the_weibull_chart_holds_km_and_the_forecast_on_log_axes():
    result, book = report("forecast")
    chart = book["Report"]._charts[0]
    assert chart.x_axis.scaling.logBase == chart.y_axis.scaling.logBase == 10
    assert linked(book, chart.x_axis.title.tx.strRef)[0].value == "Distance in km"
    assert not chart.x_axis.delete and chart.legend is not None
    series = series_of(book, chart)
    ((km, height),) = next(points for name, points in series.items() if "at 150,000 km" in name)
    assert (km, -math.expm1(-height)) == (150_000, pytest.approx(result["probability"]))
    mileages = {row[0] for row in book["T2"].iter_rows(min_row=5, values_only=True)}
    assert len(series["Observed"]) > 200 and {x for x, _ in series["Observed"]} <= mileages


@pytest.mark.parametrize(
    ("flags", "sign"), [(("forecast",), "."), (("fit", "--language", "de"), ",")]
)
def test_each_percent_label_stands_at_its_share(flags, sign):
    _, book = report(*flags)
    scale = book["Report"]._charts[0].series[1]
    labels, heights = paper.scale_labels(), linked(book, scale.yVal.numRef)
    shown = {labels[i]: cell.value for i, cell in enumerate(heights) if cell.value}
    assert len(shown) >= 8 and any(sign in label for label in shown)
    for label, height in shown.items():
        percent = float(label[:-2].replace(",", "."))
        assert -100 * math.expm1(-height) == pytest.approx(percent)


@pytest.mark.parametrize("analysis", ["backtest", "isochrones", "fit", "wear"])
def test_no_series_holds_what_excel_would_misread(analysis):
    """Text among x values gives 1, 2, 3; a zero on a log axis brings up a message."""
    _, book = report(analysis)
    charts = [chart for sheet in book if sheet.sheet_state == "visible" for chart in sheet._charts]
    assert charts
    for chart in charts:
        for series in chart.series:
            for axis, source in ((chart.x_axis, series.xVal), (chart.y_axis, series.yVal)):
                values = [c.value for c in linked(book, source.numRef) if c.value is not None]
                assert not any(isinstance(value, str) for value in values)
                assert not axis.scaling.logBase or all(value > 0 for value in values)
                assert len(source.numRef.numCache.pt) == len(values)


def test_a_series_without_data_is_hidden_and_so_out_of_the_legend():
    _, book = report("forecast")
    chart, hidden = book["Report"]._charts[0], set()
    for columns in book["ChartData"].column_dimensions.values():
        hidden |= set(range(columns.min, columns.max + 1)) if columns.hidden else set()
    names = [linked(book, series.tx.strRef)[0] for series in chart.series]
    assert chart.visible_cells_only and None in [name.value for name in names]
    assert [name.column in hidden for name in names] == [name.value is None for name in names]
    assert [names[entry.idx].value for entry in chart.legend.legendEntry] == [
        "Percent grid",
        "Percent scale",
    ]


@pytest.mark.parametrize("sheet", ["Returns", "Isochrones", "Backtest"])
def test_ordinary_charts_draw_from_their_own_page(sheet):
    _, book = report("isochrones" if sheet == "Isochrones" else "backtest")
    (chart,) = book[sheet]._charts
    own = [s for s in chart.series if s.yVal.numRef.f.startswith(f"'{sheet}'!")]
    assert len(own) >= 4 and all(s.xVal.numRef.f.startswith(f"'{sheet}'!") for s in own)
    first, last = (date(1899, 12, 30) + timedelta(end) for end in ends(chart.x_axis))
    points = [point for points in series_of(book, chart).values() for point in points]
    assert len(points) > 20
    assert all(first <= x.date() <= last and y <= chart.y_axis.scaling.max for x, y in points)


def test_a_series_whose_column_in_the_table_is_empty_has_no_entry_in_the_legend():
    _, book = report("isochrones")
    (chart,) = book["Isochrones"]._charts
    hidden = {i for d in book["ChartData"].column_dimensions.values() if d.hidden for i in span(d)}
    deleted = {entry.idx for entry in chart.legend.legendEntry}
    values = [
        linked(book, s.yVal.numRef)[0] for i, s in enumerate(chart.series) if i not in deleted
    ]
    listed = [cell.offset(-1).value for cell in values if cell.column not in hidden]
    drawn = [name for name, points in series_of(book, chart).items() if points]
    assert listed == drawn and 2 < len(listed) < len(values)


def span(columns):
    return range(columns.min, columns.max + 1)


def test_control_codes_and_endless_names_are_shown_as_text(tmp_path):
    names = {"Pump": "\x1b[31mPump\x07", "Sensor": "Sensor\u202e" + "r" * 30_000}
    text = EXAMPLE.read_text().replace("Pump", names["Pump"]).replace("Sensor", names["Sensor"], 30)
    (source := tmp_path / "claims.csv").write_text(text, "utf-8")
    books = tmp_path / "report.xlsx", tmp_path / "shared.xlsx"
    as_json("parts", source, *QUICK[1:], "-o", books[0], "--share", books[1])
    assert defects(books[0]) == []
    for path in books:
        book = openpyxl.load_workbook(path, read_only=True)
        cells = [v for name in ("Parts", "ChartData") for row in book[name].values for v in row]
        texts = [cell for cell in cells if isinstance(cell, str)]
        assert r"\x1b[31mPump\x07" in texts and max(map(len, texts)) <= 8000
        assert all(text.replace("\n", "").isprintable() or "\xa0" in text for text in texts)


def test_the_back_tests_lines_end_at_its_figures():
    result, book = report("backtest")
    series = series_of(book, book["Backtest"]._charts[0])
    for trial in result["trials"]:
        name, known = f"Forecast of {trial['cut']}", trial["known"]
        (start, first), (_, last) = series[name][0], series[name][-1]
        assert (str(start.date()), first) == (trial["cut"], known)
        assert last == pytest.approx(known + trial["expected"])
        assert [y - known for _, y in series[f"{name}, interval"]] == [
            trial["lower"],
            trial["upper"],
        ]


def test_the_yellow_cells_extend_the_chart_and_its_curves():
    flags = ["--chart-from", "1000", "--chart-to", "400000", "--chart-lowest", "0.1%"]
    _, book = report("forecast", *flags)
    chart = book["Report"]._charts[0]
    assert ends(chart.x_axis) == (1000, 400_000)
    assert chart.y_axis.scaling.min == pytest.approx(-math.log(0.999), rel=1e-5)
    curve = next(p for name, p in series_of(book, chart).items() if name == "Forecast")
    there = as_json("forecast", *QUICK, "--at", "400000")["probability"]
    assert curve[-1] == (400_000, pytest.approx(-math.log1p(-there), rel=1e-3))
    assert curve[-1][1] < chart.y_axis.scaling.max


@pytest.mark.parametrize(
    "flags",
    [
        ["--chart-to", "0"],
        ["--chart-from", "9000", "--chart-to", "800"],
        ["--chart-lowest", "100%"],
    ],
)
def test_an_impossible_range_is_refused_by_name(flags):
    assert flags[0] in refusal("forecast", *QUICK, *flags)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [({}, (100, 200_000)), ({"chart_to": 100}, (10, 100)), ({"chart_from": 1e6}, (1e6, 1e7))],
)
def test_an_end_left_to_the_data_stays_on_its_side(cells, expected):
    axis = ranged_x(TITLE, [170, 150_000], Inputs(TEMPLATES["forecast"], cells))
    assert (axis.low, axis.high) == expected


@given(st.dates(date(1990, 1, 1), date(2060, 1, 1)), st.integers(1, 300))
def test_every_label_of_a_month_axis_names_its_own_month(first, count):
    months = [add_months(first, i) for i in range(count)]
    low, high, step = month_axis(TITLE, months).limits()
    ticks = [low + timedelta(int(i * step)) for i in range(int((high - low).days / step) + 1)]
    steps = {12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(ticks)}
    assert low <= first and months[-1] < high and len(steps) <= 1 and len(ticks) <= 15


def test_of_many_points_real_ones_are_kept_and_so_are_the_stragglers():
    km = np.sort(np.append(np.random.default_rng(0).integers(20_000, 90_000, 50_000), 150.0))
    share = np.arange(1, km.size + 1) / 1e6
    plot = Plot(TITLE, log_axis(TITLE, km), probability_axis(TITLE, share), {"a": Trace(km, share)})
    cells = plot_cells(Chart("chart", 0, 9, (Series("a", DARK, "points"),)), plot, str, "en")
    kept = [row[-2] for row in cells[1:] if row[-2]]
    assert 150 < len(kept) <= MOST_POINTS and kept[0] == 150 and set(kept) <= set(km)


@pytest.mark.parametrize("view", VIEWS)
def test_the_colours_stay_apart(view):
    assert lab("#FF0000", "full colour") == pytest.approx([53.2, 80.1, 67.2], abs=0.1)
    assert closest(COLOURS, view) >= (7.5 if view == "grey print" else 15)


def test_a_run_sets_the_axes_and_the_legend_as_the_command_does(office, tmp_path):
    (tmp_path / "small.xlsm").write_bytes(charted_book())
    as_json("forecast", tmp_path / "small.xlsm", "-o", tmp_path / "out.xlsx")
    book = office.open(charted_book())
    chart = next(iter(stand_in.Charts(book.book.wrap(book.cells("report_title")).sheet)))
    block = book.cells("report_chart")

    def hidden():
        return [i for i in range(block.Columns.Count) if not block.Columns.getByIndex(i).IsVisible]

    book.run()
    expected = openpyxl.load_workbook(tmp_path / "out.xlsx")["Report"]._charts[0]
    for kind, axis in ((1, expected.x_axis), (2, expected.y_axis)):
        assert (chart.Axes(kind).MinimumScale, chart.Axes(kind).MaximumScale) == pytest.approx(
            ends(axis)
        )
    unnamed = [i for i, name in enumerate(block.getDataArray()[0]) if not name]
    assert hidden() == unnamed != []

    book.type("input_chart_from", 10**6)  # beyond the old end
    book.type("input_chart_to", 10**7)
    book.type("input_second_model", "lognormal")
    book.run()
    assert (chart.Axes(1).MinimumScale, chart.Axes(1).MaximumScale) == (10**6, 10**7)
    assert len(hidden()) == len(unnamed) - 2 and book.app.alerts == []


def test_the_empty_charts_of_a_template_stay_linked_to_their_cells(office):
    sheets = office.open(charted_book()).document.Sheets
    shapes = [shape for sheet in sheets for shape in sheet.DrawPage if hasattr(shape, "CLSID")]
    assert len(shapes) > 10
    assert [shape.Name for shape in shapes if shape.Model.hasInternalDataProvider()] == []


def test_the_result_stands_if_excel_refuses_the_chart(office, monkeypatch):
    monkeypatch.delattr(stand_in.Chart, "Axes")
    book = office.open(charted_book())
    book.run()
    assert book.value("report_answer").startswith("By 150,000 km")
    (alert,) = book.app.alerts
    assert alert.startswith("The results are complete")
    assert "Summary, Report, Findings, Rates, Models, Returns" in alert
