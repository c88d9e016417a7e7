"""Each way of writing the same units gives the same units."""

from datetime import date

import pandas as pd
import pytest

from tests.life.cases import written
from weibull_core import InputError
from weibull_core.studies.life import life_data
from weibull_core.tables.life.reading import read_life


def units(source, **options):
    """How many failed at a time, ran until a time (+), failed within two, or entered late (>)."""
    data, found = life_data(read_life(source, **options)), {}
    for form, part in (("{}", data.failures), ("{}+", data.suspensions), (">{}", data.entries)):
        for t, count in zip(part.t, part.count, strict=True):
            key = form.format(f"{t:g}")
            found[key] = found.get(key, 0) + count
    spans = zip(data.since, data.intervals.t, data.intervals.count, strict=True)
    return found | {f"{since:g}-{t:g}": count for since, t, count in spans}


SINGLE = {"12": 1, "30": 1, "41+": 1, "77": 1}
COUNTED = {"12": 2, "30": 1, "41+": 9, "77": 3, "90+": 40}
INSPECTED = {"0-100": 2, "100-200": 7, "250": 1, "300+": 80}
LAYOUTS = [
    *(
        (SINGLE, f"{header}|12,{yes}|30,{yes}|41,{no}|77,{yes}")
        for header, yes, no in (
            ("T,E", 1, 0),
            ("duration,observed", "True", "False"),
            ("futime,delta", 1, 0),
            ("Schaltspiele,Ausgefallen", "ja", "nein"),
            ("Temps,Défaillant", "VRAI", "FAUX"),
            ("Tempo,Guasto", "VERO", "FALSO"),
            ("Tiempo,Fallo", "VERDADERO", "FALSO"),
            ("Lastspielzahl N,Durchläufer", "", "x"),
            ("Laufzeit [h],Defekt?", "x", ""),
            ("Hours,Right censored", 0, 1),
            ("Hours,Not failed", 0, 1),
            ("Hours,Uncensored", 1, 0),
            ("Hours,Status (1=censored)", 0, 1),
            ("Hours,Censor (0 = failed)", 0, 1),
            ("Hours,Zensierung (Ausfall=1)", 1, 0),
            ("Hours,Censor", "F", "C"),
            ("Hours,Censoring", "Exact", "Right"),
            ("Kilocycles,Result", "Failed", "Survived"),
            ("Prüfdauer,Befund", "Bruch", "Durchläufer"),
            ("Ciclos,Xyz", "F", "S"),
            ("Time to F or S,State F or S", "F", "S"),
            ("Hours,Failure mode", "Seal", "No failure"),
            ("Hours,Ausfallart", "Lager", ""),
            ("Hours,What", "Seal", "Suspended"),
            ("Hours,Failure date", "2021-03-04", ""),
        )
    ),
    (SINGLE, "Year,Voltage,Revs,Status|2019,5,12,F|2020,5,30,F|2019,7,41,S|2021,7,77,F"),
    ({"1": 2, "2": 5, "4": 3, "4+": 90}, "Month,Failures,Survivors|1,2,|2,5,|3,0,|4,3,90"),
    ({"1": 2, "2": 5, "2+": 43}, "Hours,Number failed,On test,Suspensions|1,2,50,|2,5,48,43"),
    ({"1": 2, "2": 5, "2+": 43}, "Stunden,Anzahl Ausfälle,Geprüft,Anzahl intakt|1,2,50,|2,5,48,43"),
    ({"0-100": 2, "100-200": 7}, "Start,End,Freq|*,100,2|100,200,7|Total,,9"),
    (SINGLE, "12,F|30,F|41,S|77,F"),
    (SINGLE, "F,12|F,30|S,41|F,77"),
    (
        SINGLE,
        "Nr,Revs,Status,Temperature,Operator|1,12,F,85,Al|2,30,F,85,Bo|3,41,S,90,Al|4,77,F,85,Al",
    ),
    (SINGLE, "Serial number,Hours,Status,Cost|8812,12,F,950|7101,30,F,120|9313,41,S,0|55,77,F,80"),
    (SINGLE, "Failures,Suspensions|12,41|30,|77,"),
    (SINGLE, "Right censored,Failure times|41,12|*,30|*,77"),
    (SINGLE, "Ausfallzeit;Laufzeit ohne Ausfall|12;|30;|;41|77;"),
    (SINGLE, "Time,Failed,Censored|12,1,0|30,1,0|41,0,1|77,1,0"),
    (SINGLE, "left,right|12,12|30,30|41,NA|77,77"),
    *(({"12": 1, "30": 1, "77": 1}, f"{h}|12|30|77") for h in ("Xyz", "Failures", "n", "Status")),
    ({"12": 1, "30": 1, "77": 1}, "12|30|77"),
    *(
        (COUNTED, f"{header}|2,F,12|1,F,30|9,S,41|3,F,77|40,S,90")
        for header in (
            "Number in State,State F or S,State End Time",
            "Stückzahl,Zustand,Laufleistung",
            "FREQ,STATUS,HOURS",
            "n,category,time",
        )
    ),
    (COUNTED, "Failure time,Qty,Suspension time,Qty|12,2,41,9|30,1,90,40|77,3,,"),
    (COUNTED, "Suspensions,Count,Failures,Count|41,9,12,2|90,40,30,1|,,77,3"),
    (
        COUNTED,
        "Ausfallzeit;Anzahl Ausfälle;Laufzeit intakt;Anzahl intakt|12;2;41;9|30;1;90;40|77;3",
    ),
    (COUNTED, "Hours,Failures,Suspensions|12,2,0|30,1,|41,0,9|77,3,0|90,,40"),
    (COUNTED, "time,n.risk,n.event,n.censor|12,55,2,0|30,53,1,0|41,52,0,9|77,43,3,0|90,40,0,40"),
    ({"12": 1, "12+": 5, "30": 1, "41+": 3}, "Time,Failed,Suspended|12,1,5|30,1,0|41,0,3"),
    (
        {"12": 1, "30": 1, "40+": 2, "50+": 1, "130+": 1},
        "Failures,Suspensions|12,40|30,40|,50|,130",
    ),
    *(
        (INSPECTED, f"{header}|{first},100,2|100,200,7|250,250,1|300,{last},80")
        for header, first, last in (
            ("Start,End,Frequency", "*", "*"),
            ("Start,End,Freq", "", "Inf"),
            ("StartTime,EndTime,Count", 0, ""),
            ("left,right,n", "-Inf", "Inf"),
            ("von,bis,Anzahl", "-", "∞"),
            ("Time,Upper,Count", "", ""),
            ("Klasse von,Klasse bis,Häufigkeit", 0, ""),
            ("xl,xr,n", 0, "inf"),
            ("Last inspected,Failure time,Count", 0, ""),
        )
    ),
    (INSPECTED, "Lower,Upper,Type,Qty|,100,Left,2|100,200,Interval,7|250,,Exact,1|300,,Right,80"),
    (INSPECTED, "Time,End,Censoring,Qty|100,,L,2|100,200,I,7|250,,F,1|300,,R,80"),
    (
        INSPECTED,
        "Qty,Last Inspected,State,Time to F or S|2,0,F,100|7,100,F,200|1,250,F,250|80,200,S,300",
    ),
    ({"1-5": 1, "4": 1, "9+": 1, "0-3": 1}, "time1,time2,event|1,5,3|4,4,1|9,9,0|3,3,2"),
    ({"0-12": 1, "30": 1, "41+": 1}, "Time,Status|12,Left censored|30,Failed|41,Right censored"),
    ({"12": 1, "41+": 1, ">5": 1}, "Entry age,Exit age,Event|5,12,1|,41,0"),
    ({"12": 1, "41+": 1, ">5": 1}, "Alter,Status,Alter bei Eintritt|12,F,5|41,S,0"),
]


@pytest.mark.parametrize(("expected", "table"), LAYOUTS, ids=[table for _, table in LAYOUTS])
def test_a_layout_is_read_without_a_question(tmp_path, expected, table):
    assert units(written(tmp_path, table)) == expected


@pytest.mark.parametrize(
    "table",
    [
        "Asset,Install date,Failure date|A,2020-01-01,2020-01-13|B,2020-01-20,",
        "Inbetriebnahme;Ausfall am|01.01.2020;13.01.2020|20.01.2020;",
        "Ship date,Return date|2020-01-01,2020-01-13|2020-01-20,",
        "Installed,Removed,Status|2020-01-01,2020-01-13,F|2020-01-20,,S",
        "START_DT,FAIL_DT,Last seen|2020-01-01,2020-01-13,|2020-01-01,,2020-02-11",
    ],
)
def test_lives_follow_from_dates(tmp_path, table):
    path, cut = written(tmp_path, table), date(2020, 3, 1)
    assert units(path, data_cut=cut) == {"12": 1, "41+": 1}
    assert units(path, data_cut=cut, unit="h") == {"288": 1, "984+": 1}


def test_a_tally_stays_one_when_its_failures_are_picked(tmp_path):
    path = written(tmp_path, "Hours,Failures,Suspensions|12,2,20|30,1,40")
    assert units(path, columns={"count": "Failures"}) == {"12": 2, "30": 1, "12+": 20, "30+": 40}


def test_a_frame_may_hold_infinity():
    frame = pd.DataFrame({"lower": [0, 100, 300], "upper": [100, 200, float("inf")]})
    assert units(frame) == {"0-100": 1, "100-200": 1, "300+": 1}


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("Time,Status|12,F|*,F|30,S", {}, "Row 3: Time or distance is missing"),
        ("Time,Status|-12,F|30,S", {"negative_suspended": True}, "Row 2: the time is negative"),
        ("Time,Status|12,Interval|30,Right", {}, "Row 2: the unit failed within an interval"),
        ("Time,Status|12,F|30,S", {"failed": "G"}, "does not hold all of that"),
        ("Hours,Cumulative failures|100,2|200,7|300,16", {}, "holds running totals"),
        ("Hours,Number failed,Tested|100,2,50|200,5,50", {}, "inspected once at that age"),
        ("Hours,Cause|12,Running noise|30,Leak", {}, "“Running noise” may be a failure mode"),
        ("Last inspected,State|50,F|200,S", {}, "Row 2: the unit failed within an interval"),
        ("Time,Qty,Suspended|120,2,0|300,1,5", {}, r"\(suspension_count\): C"),
        ("Time,Remarks|12,|30,still running|41,", {}, r"\(status\): B \(Remarks\)"),
        *(
            (f"Hours,{header}|12,kyllä|30,ei|41,kyllä", {}, rf"\(status\): B \({header}\)")
            for header in ("Guasto", "Fallo", "Broken", "Kaputt", "Dead", "Survived", "Bestanden")
        ),
        ("Time,Failure mode|12,Wear|30,Test stopped", {}, "“Test stopped” may be a failure mode"),
        ("Time,Status,Xyz|12,F,4|30,F,5|41,S,12", {}, r"\(count\): C \(Xyz\)"),
        ("Time|12|30", {"failed": "1"}, "no status column was found"),
        ("Time,Status|12,F|30,S", {"by": "Time"}, "holds the data themselves"),
        ("Time,Status|12,F|30,S", {"by": "Plant"}, "no column “Plant”"),
        ("dates", {"data_cut": date(2021, 12, 31)}, "Row 3: a date lies after"),
        ("dates", {"data_cut": date(2022, 12, 31), "unit": "cycles"}, "cannot be in “cycles”"),
        ("Install date,Failure date|2020-05-01,2020-01-13", {}, "Row 2: the end lies before"),
    ],
)
def test_a_contradiction_is_named(tmp_path, table, options, message):
    with pytest.raises(InputError, match=message):
        units(written(tmp_path, table), **options)
