"""Repair logs as people keep them, and what `fit` makes of one."""

from datetime import date, timedelta

import pytest

from tests.helpers import as_json, refusal, weibull

LOG = {"A": [100, 350, 600, 900], "B": [250, 700, 800], "C": [500], "D": [50, 420, 420, 1000]}
MEAN_AT_650 = 6 / 4 + 1 / 3
NEW = date(2020, 1, 1)


def rows(repair="Repair", end="End"):
    for name, (*repairs, last) in LOG.items():
        yield from ((name, t, repair) for t in repairs)
        yield name, last, end


def day(name, age=0):
    return NEW + timedelta(ord(name) * 3 + age)


@pytest.fixture
def saved(tmp_path):
    def save(header, lines):
        path = tmp_path / "log.csv"
        text = [header, *(";".join(map(str, line)) for line in lines)]
        path.write_text("\n".join(text), "utf-8")
        return path

    return save


def mean(path, *flags):
    return as_json("history", path, "--at", 650, *flags)["mean_repairs"]["estimate"]


def warned(result):
    return {warning["code"] for warning in result["warnings"]}


REPAIRS = [row[:2] for row in rows() if row[2] == "Repair"]
LAYOUTS = {
    "Engine ID;Days;Event": rows("Replacement", "End"),
    "id;time;status": [(ord(name), *rest) for name, *rest in rows(1, 0)],
    "System;Age;Censored": rows(0, 1),
    "Maschine;Betriebsstunden;Ereignis": sorted(rows("Störung", "läuft noch"), key=lambda r: r[1]),
    "Pompe;Heures;Statut": rows("Panne", "Fin"),
    "Unit ID;F/S;Time to event": [(name, mark, t) for name, t, mark in rows("F", "S")],
    "Gerät;Betriebsstunden;Vorgang": rows("Reparatur", "aktueller Stand"),
    "Serial;Age;Cost": rows(120, 0),
    "Truck;Odometer;Repairs": rows(1, 0),
    "Machine;Hours;Hours at end": [*((*row, LOG[row[0]][-1]) for row in REPAIRS), ("C", "", 500)],
    "Anlage;Inbetriebnahme;Datum;Ereignis": [
        (name, day(name), day(name, t), event) for name, t, event in rows("Reparatur", "Ende")
    ],
    "Pump;Date;Event": [
        *((name, day(name), "Installed") for name in LOG),
        *((name, day(name, t), event) for name, t, event in rows("Failure", "Inspection")),
    ],
}


@pytest.mark.parametrize("header", LAYOUTS)
def test_each_layout_gives_the_same_history_and_so_does_its_workbook(saved, tmp_path, header):
    path, book = saved(header, LAYOUTS[header]), tmp_path / "out.xlsx"
    assert mean(path, "-o", book) == pytest.approx(MEAN_AT_650)
    assert mean(book) == pytest.approx(MEAN_AT_650)


def test_a_log_without_ends_is_asked_about_and_each_answer_works(saved):
    path = saved("Machine;Hours", REPAIRS)
    assert all(flag in refusal("history", path) for flag in ("--until", "--ends-at-repair"))
    assert mean(path, "--until", 1000) == pytest.approx(7 / 3)
    assert mean(path, "--until", 1000, "--units", 14) == pytest.approx(7 / 14)
    assert mean(path, "--ends-at-repair") == pytest.approx(6 / 3 + 1 / 2)


@pytest.mark.parametrize(("last", "doubted"), [("End of report", True), ("M 17", False)])
def test_a_last_row_with_only_a_name_unlike_the_others_is_doubted(saved, last, doubted):
    lines = [(f"M {ord(name)}", t) for name, t in REPAIRS]
    path = saved("Machine;Hours", [*lines, [last]])
    result = as_json("history", path, "--at", 650, "--until", 1000)
    assert result["mean_repairs"]["estimate"] == pytest.approx(7 / 4)
    assert ("last_row_is_unit" in warned(result)) == doubted


@pytest.mark.parametrize(("name", "doubted"), [("A", True), ("E", False)])
def test_a_row_without_a_time_is_named_unless_it_only_lists_its_unit(saved, name, doubted):
    path = saved("Machine;Hours", [(name, ""), *REPAIRS])
    result = as_json("history", path, "--at", 650, "--until", 1000)
    assert ("rows_without_time" in warned(result)) == doubted
    assert ("(first: row 2)" in str(result["warnings"])) == doubted


def test_dates_without_a_start_count_in_calendar_time(saved):
    path = saved("Machine;Repair date", [(name, NEW + timedelta(t)) for name, t in REPAIRS])
    result = as_json("history", path, "--log-from", NEW, "--data-cut", "2022-12-31", "--at", 99)
    assert result["mean_repairs"]["estimate"] == pytest.approx(1 / 3)
    assert "calendar_time" in warned(result)


def test_a_log_that_begins_late_is_doubted_until_it_says_so(saved):
    late = [(name, 5000 + t, event) for name, t, event in rows()]
    result = as_json("history", saved("Machine;Hours;Event", late))
    assert result["verdict"] == "worse" and "late_first_repairs" in warned(result)
    starts = [(name, 5000, "Start") for name in LOG]
    result = as_json("history", saved("Machine;Hours;Event", starts + late))
    assert result["verdict"] == "steady" and "unseen_ages" in warned(result)


def test_times_between_repairs_are_noticed_and_added_up(saved):
    gaps = [
        (name, t - before, "Repair" if i < len(own) else "End")
        for name, own in LOG.items()
        for i, (before, t) in enumerate(zip([0, *own], own, strict=False), 1)
    ]
    path = saved("Machine;Hours;Event", gaps)
    assert "--gaps" in refusal("history", path)
    assert mean(path, "--gaps") == pytest.approx(MEAN_AT_650)


def test_hours_that_fall_from_date_to_date_are_no_readings(saved):
    path = saved("Machine;Date;Hours", [(name, day(name, t), 9 - t // 100) for name, t in REPAIRS])
    assert "--column time=-" in refusal("history", path)


def test_units_under_an_unknown_header_are_known_by_their_ends_or_asked_about(saved):
    path = saved("Zq;Hours;Status", [(ord(name), *rest) for name, *rest in rows(1, 0)])
    assert mean(path) == pytest.approx(MEAN_AT_650)
    assert "--column unit=Zq" in refusal("history", saved("Zq;Hours", REPAIRS))


def test_an_unknown_word_that_each_unit_has_once_is_not_taken_for_a_repair(saved):
    path = saved("Machine;Hours;Zq", rows("csere", "ma"))
    message = refusal("history", path, "--until", 1000)
    assert "--column event=Zq" in message and "Zq:ma=…" in message
    answers = "--column", "event=Zq", "--meaning", "Zq:csere=repair", "--meaning", "Zq:ma=end"
    assert mean(path, *answers) == pytest.approx(MEAN_AT_650)


def test_an_unknown_event_is_asked_about(saved):
    path = saved("Machine;Hours;Event", rows("Q7", "End"))
    assert "--meaning" in refusal("history", path)
    assert mean(path, "--meaning", "Event:Q7=repair") == pytest.approx(MEAN_AT_650)


@pytest.mark.parametrize("header", ["Cost", "Kosten EUR"])
def test_costs_add_up_like_repairs_and_a_missing_one_is_named(saved, header):
    costs = [(*row, "" if row[1] == 250 or row[2] == "End" else 80) for row in rows()]
    result = as_json("history", saved(f"Machine;Hours;Event;{header}", costs), "--at", 650)
    assert result["mean_cost"]["estimate"] == pytest.approx(80 * MEAN_AT_650)
    assert "costs_missing" in warned(result)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (("A", 950, "Repair"), "after the unit's end"),
        (("A", -5, "Repair"), "negative"),
        (("A", 0, "Repair"), "very start"),
        (("A", "", "Repair"), "missing"),
        (("", 10, "Repair"), "missing"),
    ],
)
def test_a_bad_row_is_named(saved, line, said):
    message = refusal("history", saved("Machine;Hours;Event", [line, *rows()]))
    assert "ow 2" in message and said in message


def test_fit_takes_the_gaps_of_a_log_and_says_so(saved):
    gaps = [100, 250, 250, 250, 450, 50, 370], [300, 100, 500, 580]
    lives = [(t, int(not i)) for i, own in enumerate(gaps) for t in own]
    expected = as_json("fit", saved("Hours;Status", lives))
    path = saved("Machine;Hours;Status", rows("Failed", "Running"))
    result = as_json("fit", path)
    assert (result["shape"], result["units"]) == pytest.approx((expected["shape"], 11))
    assert "weibull history" in result["warnings"][0]["message"]
    assert "gaps between repairs" in weibull("fit", path).stdout.split("Key figures")[0]
    assert as_json("fit", path, "--times", "lives")["units"] == 12


def test_fit_asks_about_rising_times_without_ends(saved):
    path = saved("Serial;km", [(n, 100 * i + n * i * i) for n in range(11, 17) for i in (1, 2, 3)])
    assert "--times" in refusal("fit", path)
    assert as_json("fit", path, "--times", "readings")["scale"] < 200
    assert as_json("fit", path, "--times", "lives")["scale"] > 250


def test_fit_leaves_groups_and_gaps_as_they_are(saved):
    groups = [(name, t, "F") for name in "XY" for t in (120, 200, 310)]
    groups += [(name, 400, "S") for name in "XXYY"]
    gaps = [(n, t + n, mark) for n in range(11, 17) for t, mark in ((300, 1), (200, 1), (90, 0))]
    for lines in (groups, gaps):
        result = as_json("fit", saved("Machine;Hours;Status", lines))
        assert result["units"] == len(lines) and "repair_log" not in warned(result)


def test_fit_points_to_history_where_it_cannot_read_a_log(saved):
    header = "Pump;Date;Event"
    assert "weibull history" in refusal("fit", saved(header, LAYOUTS[header]))


def test_several_ends_without_a_column_of_units_are_not_taken_for_one_unit(saved):
    path = saved("Hours;Event", [row[1:] for row in rows()])
    assert "Row 8 and 2 more: a second unit ends here" in refusal("history", path)
