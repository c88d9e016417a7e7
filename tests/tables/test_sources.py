"""Claims in several sheets or files, in merged cells, between subtotals, and far from others."""

import contextlib
import subprocess
import sys

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import weibull_core as wc
from tests.tables.exports import CLEAN, OTHERS, Asked, advice, assert_clean, notices, selected
from tests.tables.xlsb import write_xlsb
from weibull_core.field.fleet.selection import select
from weibull_core.tables.sources.encodings import decode
from weibull_core.tables.sources.files import read_grids
from weibull_core.tables.sources.textfile import read_text
from weibull_core.text import Text
from xlwings_addin.cli import terminal
from xlwings_addin.layout.blocks import Words


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as writer:
        pd.DataFrame({"Note": ["all values in km"]}).to_excel(writer, sheet_name="Info")
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return path


def test_sheets_that_carry_a_list_on_are_one_table(tmp_path):
    spoiled = pd.concat([CLEAN[90:], OTHERS[:1].assign(repair_date=pd.Timestamp("2020-01-01"))])
    path = workbook(tmp_path / "a.xlsx", Q1=CLEAN[:90], Q2=spoiled.iloc[:, ::-1])
    selection = assert_clean(selected(path))
    (entry,) = selection.to_dict("en", None)["excluded"]
    assert (entry["source"], entry["source_row"]) == ("Q2", 52)
    assert "Q1 from row 2, Q2 from row 92" in notices(selection)["stacked_tables"]
    assert selection.claims.ignored_columns() == []


@pytest.mark.parametrize(
    "sheets", [{"Nord": CLEAN[:90], "Süd": CLEAN[90:]}, {"Q1": CLEAN[:90], "Q2": CLEAN[60:]}]
)
def test_other_sheets_are_asked_about(tmp_path, sheets):
    with pytest.raises(Asked, match="Several sheets") as question:
        selected(path := workbook(tmp_path / "a.xlsx", **sheets))
    selection = assert_clean(selected(path, *advice(str(question.value))[0]))
    assert not selection.excluded


def test_a_sheet_of_rejected_claims_stays_out_of_all_sheets(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Accepted=CLEAN, Rejected=OTHERS)
    assert_clean(selected(path, "--sheet", "all"))
    path = workbook(tmp_path / "b.xlsx", Fälle=CLEAN, Abgelehnt=OTHERS)
    assert_clean(selected(path, "--sheet", "all"))


def test_files_with_their_own_headers_dates_and_units(saved):
    german = saved(
        CLEAN[:90], "de.csv", sep=";", date_format="%d.%m.%Y", header=["EZ", "RepDat", "km", "FIN"]
    )
    miles = CLEAN[90:].assign(mileage=(CLEAN["mileage"] / 1.609344).round())
    assert_clean(selected(german, saved(miles.rename(columns={"mileage": "Miles"}), "us.csv")))


def _flag(ones, zeros):
    return ["1"] * ones + ["0"] * zeros


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"km": 17_000}, {"Tkm": 17}),
        ({"Tkm": 17}, {"km": 17_000}),
        ({"Months in service": 9}, {"Days in service": range(200, 800, 10)}),
        ({"km": 900, "Repair date": "03/2022"}, {"km": 700, "Repair week": "09/2022"}),
        ({"km": 900, "Repair date": "03/2022"}, {"km": 700, "Repair date": "33/2022"}),
        ({"km": 900, "Cost EUR": 80}, {"km": 700, "Cost USD": 90}),
        ({"km": 900, "Failed": _flag(10, 50)}, {"km": 700, "Censored": _flag(50, 10)}),
        ({"km": 900, "Failed": _flag(10, 50)}, {"km": 700}),
        ({"km": 900, "Approved": _flag(50, 10)}, {"km": 700}),
    ],
)
def test_one_tables_header_never_says_what_the_cells_of_another_mean(first, second):
    tables = [pd.DataFrame(columns, index=range(60)) for columns in (first, second)]
    with pytest.raises(wc.InputError, match="does not mean the same") as refusal:
        wc.read_claims(tables)
    assert f"#1: “{list(first)[-1]}”" in str(refusal.value)
    assert all(len(wc.read_claims(table)) == 60 for table in tables)


@pytest.mark.parametrize(
    ("first", "second", "used"),
    [
        ({"Failed": _flag(10, 50)}, {"Ausgefallen": _flag(20, 40)}, 30),
        ({"Approved": _flag(50, 10)}, {"Anerkannt": _flag(40, 20)}, 90),
        ({"Status": ["paid", "rejected"] * 30}, {}, 90),
        ({"Cancelled": _flag(10, 50)}, {}, 110),
        ({"Cost EUR": 80}, {"Kosten": 90}, 120),
    ],
)
def test_other_headers_of_one_meaning_go_together(first, second, used):
    tables = [pd.DataFrame({"km": range(900, 1500, 10), **own}) for own in (first, second)]
    assert len(select(wc.read_claims(tables)).rows) == used


def test_exports_that_overlap_count_a_claim_once_however_they_write_it(saved, tmp_path):
    frame = CLEAN.drop(columns="vin")
    earlier = saved(frame[:90], date_format="%d.%m.%Y")
    assert_clean(selected(earlier, workbook(tmp_path / "b.xlsx", All=frame[50:])))


def test_xml_spreadsheet_2003(tmp_path):
    def cell(kind, value, more=""):
        return f'<Cell{more}><Data ss:Type="{kind}">{value}</Data></Cell>'

    head = cell("String", "km", ' ss:Index="2"') + cell("String", "EZ") + cell("String", "RepDat")
    rows = [
        cell("Number", km, ' ss:Index="2"')
        + "".join(cell("DateTime", f"{day:%Y-%m-%d}T00:00:00.000") for day in days)
        for *days, km, _ in CLEAN.itertuples(index=False)
    ]
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    (path := tmp_path / "a.xls").write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Fälle"><Table><Row ss:Index="3">{head}</Row><Row>'
        f"{'</Row><Row>'.join(rows)}</Row></Table></Worksheet></Workbook>",
        "utf-8",
    )
    assert assert_clean(selected(path)).rows[0] == 4
    path.write_text('<!DOCTYPE a [<!ENTITY b "c">]><Workbook>&b;</Workbook>')
    with pytest.raises(wc.InputError, match="neither a workbook nor a table"):
        wc.read_claims(path)


def test_html_with_merged_cells_and_without_end_tags(tmp_path):
    (path := tmp_path / "a.xls").write_text(
        "<html><table><tr><td>Portal<tr><td><table><tr><td colspan=3>Export"
        "<tr><th>Land<th>KM-<br>Stand<th>Teil"
        "<tr><td rowspan=2>Österreich<td>17&nbsp;000<td><b>Öl</b> &amp; Filter"
        "<tr><td>900<td>Pumpe</table></table>",
        "cp1252",
    )
    claims = wc.read_claims(path)
    assert {key: claims[key].tolist() for key in claims.match.found} == {
        "mileage": [17000, 900],
        "part": ["Öl & Filter", "Pumpe"],
        "market": ["Österreich"] * 2,
    }


ROWS = [
    [f"{start:%Y-%m-%d}", f"{repair:%Y-%m-%d}", km, vin]
    for start, repair, km, vin in CLEAN.itertuples(index=False)
]
HEADER = list(CLEAN.columns)


def sheet_with(path, rows, change):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Claims")
        change(sheet, book)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if cell != "":
                    sheet.write(i, j, cell)
    return path


def lines(path, rows, sign=";"):
    path.write_text("\n".join(sign.join(map(str, row)) for row in rows), "utf-8")
    return path


def merged_parts(path):
    def merge(sheet, _):
        sheet.merge_range(1, 4, 90, 4, "Pump")
        sheet.merge_range(91, 4, len(ROWS) + 3, 4, "Valve")  # reaches past the last claim

    return sheet_with(path, [[*HEADER, "part"], *ROWS], merge)


PARTS = ["Pump"] * 90 + ["Valve"] * (len(ROWS) - 90)


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    claims = wc.read_claims(merged_parts(tmp_path / "a.xlsx"))
    assert claims["part"].tolist() == PARTS
    assert (~claims.match.grid.repeats(4)).nonzero()[0].tolist() == [0, 1, 91]


@pytest.mark.parametrize(("suffix", "kind"), [("xls", "MS Excel 97"), ("ods", "calc8")])
def test_merged_and_far_cells_in_other_formats(office, tmp_path, suffix, kind):
    path = office.convert(merged_parts(tmp_path / "a.xlsx"), tmp_path / f"a.{suffix}", kind)
    assert wc.read_claims(path)["part"].tolist() == PARTS
    far = sheet_with(tmp_path / "b.xlsx", [HEADER, *ROWS], lambda s, _: s.write("IV65000", "x"))
    path = office.convert(far, tmp_path / f"b.{suffix}", kind)
    with pytest.raises(wc.InputError, match=r"“Claims”.* cell IV65000"):
        wc.read_claims(path)


def test_merged_and_far_cells_in_xlsb(tmp_path):
    rows = [[*row, {0: "Pump", 90: "Valve"}.get(i, "")] for i, row in enumerate(ROWS)]
    rows, merged = [[*HEADER, "part"], *rows], [(1, 90, 4, 4), (91, len(ROWS) + 3, 4, 4)]
    claims = wc.read_claims(write_xlsb(tmp_path / "a.xlsb", rows, merged=merged, far=[(9000, 2)]))
    assert claims["part"].tolist() == PARTS
    assert "not read: C9001." in str(claims.notices[0].text)
    with pytest.raises(wc.InputError, match=r"“Claims”.* cell XFD1048576"):
        wc.read_claims(write_xlsb(tmp_path / "b.xlsb", rows, far=[(2**20 - 1, 2**14 - 1)]))


def test_a_merged_amount_counts_once_in_each_of_several_files(tmp_path):
    def file(name, rows):
        rows = [[*HEADER, "Cost"], *rows]
        return sheet_with(tmp_path / name, rows, lambda s, _: s.merge_range("E2:E4", 70))

    claims = wc.read_claims([file("a.xlsx", ROWS[:3]), file("b.xlsx", ROWS[3:6])])
    assert claims["cost"].tolist() == [70, 0, 0] * 2


def test_beside_a_long_table_a_nearer_cell_is_a_stray():
    (grid,) = read_text(b"km,vin" + b"," * 200 + b"note\n" + b"1,2\n" * 20_000)
    assert grid.cells.shape == (20_001, 2)
    assert "not read: GT1." in str(grid.notices[0].text)


def test_merged_and_far_cells_in_xml_2003():
    cells = '<Cell MergeDown="1" MergeAcross="1"><Data>a</Data></Cell><Cell><Data>b</Data></Cell>'
    far = '<Row Index="999999"><Cell Index="16000"><Data>x</Data></Cell></Row>'
    rows = f"<Row>{cells}</Row><Row><Cell><Data>c</Data></Cell></Row>{far}"
    (grid,) = read_text(
        f"<Workbook><Worksheet><Table>{rows}</Table></Worksheet></Workbook>".encode()
    )
    assert grid.cells.tolist() == [["a", "", "b"], ["a", "", "c"]]
    assert "WQJ999999" in str(grid.notices[0].text)


@pytest.mark.parametrize(
    "headers",
    [
        [["Registration", "Repair", "", "Vehicle"], ["Date", "Date", "km", "VIN"]],
        [["Zulassung", "Reparatur", "", "FIN"], ["", "Datum", "km", ""]],
        [["EZ", "RepDat", "Laufleistung", "FIN"], ["", "", "[km]", ""]],
        [["Werk: 7", "", "", "Seite 1"], ["EZ", "RepDat", "km", "FIN"]],
    ],
)
def test_two_rows_of_headers(tmp_path, headers):
    selection = assert_clean(selected(lines(tmp_path / "a.csv", [*headers, *ROWS])))
    assert not selection.excluded
    assert selection.rows[0] == 3


@pytest.mark.parametrize(
    "headers",
    [
        [["Registration", "Repair", "", "Vehicle"], ["Date", "Date", "Mileage", "VIN"]],
        [["Zulassung", "Reparatur", "", "FIN"], ["", "Datum", "Laufleistung", ""]],
    ],
)
def test_units_under_two_rows_of_headers(tmp_path, headers):
    path = lines(tmp_path / "a.csv", [*headers, ["", "", "[km]", ""], *ROWS])
    selection = assert_clean(selected(path))
    assert not selection.excluded
    assert selection.rows[0] == 4


@pytest.mark.parametrize("marks", [("*", "**"), ("", ""), ("Summe", "Gesamtergebnis")])
def test_subtotals_are_no_claims(tmp_path, marks):
    rows = [["", *HEADER]]
    for group in (ROWS[:1], ROWS[1:50], ROWS[50:]):
        rows += [["", *row] for row in group]
        rows.append([marks[0], "", "", sum(row[2] for row in group), ""])
    rows.append([marks[1], "", "", CLEAN["mileage"].sum(), ""])
    assert not assert_clean(selected(lines(tmp_path / "a.txt", rows, "|"))).excluded


def test_a_consoles_count_of_rows_is_no_claim(tmp_path):
    rows = [HEADER, *ROWS, ["(1400 rows)"]]
    assert not assert_clean(selected(lines(tmp_path / "a.csv", rows))).excluded


def test_a_total_is_found_wherever_its_label_stands(tmp_path):
    rows = [HEADER, *ROWS, ["", "", 17_000, "Pumpe Mittelwert"]]
    assert not assert_clean(selected(lines(tmp_path / "a.csv", rows))).excluded
    rows = [["Hours", "Status", "Note"], [12, "F", ""], [30, "F", ""], [41, "", "total loss"]]
    with pytest.raises(wc.InputError, match="Row 4"):
        wc.read_life(lines(tmp_path / "b.csv", rows))


def test_lines_that_repeat_a_mileage_without_its_dates_are_no_subtotals(tmp_path):
    rows = [own for row in ROWS for own in (row, ["", "", *row[2:]])]
    assert not wc.read_claims(lines(tmp_path / "a.csv", [HEADER, *rows])).skipped


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Kühlerlüfter;Straße;€"),
        ("cp1252", "Kilométrage;Pièce;Coût"),
        ("cp1252", "Data de reparação;Peça;Número"),
        ("cp1252", "Mätarställning;Godkänd;Åtgärd"),
        ("cp1252", "km;Öl"),
        ("cp1252", "Riß [µm];N°"),
        ("cp850", "Kühlerlüfter;Schäden"),
        ("mac_roman", "Kühlerlüfter;Schäden"),
        ("cp1250", "Przebieg;Część;Wartość"),
        ("cp1250", "Przebieg;Data zgłoszenia"),
        ("cp1250", "Počet;Díl;Zamítnuto;Čerpadlo;Těsnění;Příčina"),
        ("cp1254", "Arıza tarihi;Parça;Şasi"),
        ("gbk", "车架号;里程;维修日期"),
        ("gbk", "VIN码;里程km"),
        ("cp932", "車台番号;走行距離;ポンプ"),
        ("cp932", "修理日;km"),
    ],
)
def test_windows_encodings_are_told_from_a_few_words(encoding, text):
    text += "\r\n17000;2024-01-05" * 50
    assert decode(text.encode(encoding)) == text


def test_far_cells_cost_neither_time_nor_memory(tmp_path):
    resource = pytest.importorskip("resource")

    def far(sheet, book):
        for cell in ("XFD1", "Z1000000", "XFD1048576"):
            sheet.write(cell, "x")
        for row in range(200, 700):
            sheet.write_blank(row, 3, None, book.add_format({"bg_color": "red"}))
        book.add_worksheet("Notes").write("XFD1048576", "x")

    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20,) * 2)

    wide = [row + [""] * 16_379 + ["x" * (row is HEADER)] for row in (HEADER, *ROWS)]
    paths = [
        sheet_with(tmp_path / "a.xlsx", [HEADER, *ROWS], far),
        lines(tmp_path / "a.csv", wide),
        lines(tmp_path / "b.csv", [HEADER, *ROWS, *[[""]] * 50_000, [""] * 200 + ["x"]]),
    ]
    script = (
        "import sys, weibull_core as wc\nfor path in sys.argv[1:]:\n"
        "    claims = wc.read_claims(path)\n"
        "    print(len(claims), str(claims.match.grid.notices[0].text).split(': ')[1])"
    )
    command = [sys.executable, "-c", script, *paths]
    run = subprocess.run(command, preexec_fn=capped, capture_output=True, text=True, check=False)
    cells = ["XFD1, Z1000000, XFD1048576.", "XFD1.", "GS50142."]
    assert run.stdout.splitlines() == [f"{len(ROWS)} {own}" for own in cells], run.stderr


def test_what_is_past_a_limit_is_named(tmp_path):
    with pytest.raises(wc.InputError, match="5,000 columns, and the limit is 1,000"):
        read_grids(lines(tmp_path / "a.csv", [["km"] * 5000] * 3))
    many = sheet_with(
        tmp_path / "a.xlsx", [HEADER, *ROWS], lambda s, _: s.write_row("BA900000", range(30))
    )
    with pytest.raises(
        wc.InputError, match=r"Sheet “Claims” has entries as far out as cell CD900000"
    ):
        read_grids(many)


_SPANS = st.sampled_from(["0", "2", "-1", "x", "20000", "999999999", "٣"])
_NAMES = "colspan rowspan ss:Index ss:MergeDown ss:MergeAcross ss:Type ss:Name ss:Hidden"
_ATTRIBUTES = st.dictionaries(st.sampled_from(_NAMES.split()), _SPANS, max_size=2)
_TAGS = "table tr td td th br Worksheet Table Row Cell Cell Data Comment WorksheetOptions Visible"
_SCRAPS = st.sampled_from(["<![x", "<!", "&#99999999;", "&x;", "<td", "nan", "Hidden", "17"])


def _element(tag, attributes, children, closed):
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{given}>{''.join(children)}" + f"</{tag}>" * closed


_MARKUP = st.recursive(
    _SCRAPS | st.text(max_size=3),
    lambda inner: st.builds(
        _element,
        st.sampled_from(_TAGS.split()),
        _ATTRIBUTES,
        st.lists(inner, max_size=4),
        st.sampled_from([1, 1, 1, 0]),
    ),
    max_leaves=12,
)
_FRAMES = [
    "<table><tr><td>km{}",
    "<Workbook>{}</Workbook>",
    "<Workbook><Worksheet><Table><Row><Cell><Data>1</Data></Cell>{}</Row></Table></Worksheet>"
    "</Workbook>",
    "MIME-Version: 1.0\nContent-Type: text/html; charset=none\n\n<table>{}",
    "MIME-Version: 1.0\nContent-Type: {}\n\n<table><td>1",
]


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(_FRAMES), _MARKUP, st.binary(max_size=3))
def test_markup_gives_cells_or_our_own_error(frame, markup, noise):
    with contextlib.suppress(wc.InputError):
        grids = read_text(frame.format(markup).encode() + noise * (len(markup) % 4 == 0))
        assert all(grid.cells.ndim == 2 and grid.cells.size <= 2_000_000 for grid in grids)


def test_names_cannot_steer_or_flood_the_terminal():
    text = Text("{a} and {b}", "")(a="\x1b[2JPump\x9b", b=[Text("{c}", "")(c="x" * 30_000)])
    assert terminal.printable(text, Words("en", {})) == rf"\x1b[2JPump\x9b and {'x' * 199}…"
