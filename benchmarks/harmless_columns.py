"""How often a column that has no bearing on the claims stops a run, or changes its result;
and what becomes of rejections that look like the other claims, under words that are not known.

python -m benchmarks.harmless_columns [FLEETS]
"""

import sys
from collections import Counter

import numpy as np
import pandas as pd

import weibull_core as wc
from weibull_core.field.fleet.selection import select

# A header, and the values that are drawn below it. Model-written.
NAMED = """Dealer: Autohaus Nord, Müller, Süd GmbH, City Motors; Händlernr.: 1021, 1377, 2210, 4711
Colour: red, black, silver, white; Farbe: rot, schwarz, blau; Lackcode: LY9B, LC9X, LA7W
Werk: 11, 12, 31; Plant: A, B, C; Schicht: F, S, N; Line: 1, 2, 3; Getriebe: DSG, Hand
Fuel: Diesel, Petrol, BEV; Drive: 2WD, 4WD; Doors: 3, 5; Hubraum: 1.4, 1.6, 2.0; Trim: Base, Sport
Lenkung: LL, RL; Klima: ja, nein; Sunroof: Y, N; Towed: 0, 1; Loaner car: yes, no; Mietwagen: x, -
Kundengruppe: privat, Gewerbe, Flotte; Customer type: Retail, Fleet, Rental; Priority: 1, 2, 3
Technician: AK, BM, CS; Sachbearbeiter: Meier, Schulz; Created by: BATCH, JDOE; Mandant: 100
Buchungskreis: 1000, 2000; Sales org: DE01, AT01; Sparte: 01, 02; Source system: DMS, Portal
Symptom: noise, leak, warning light; Fehlerort: vorn, hinten; Side: left, right; Lage: L, R
Failure mode: crack, wear, short; Schadensart: undicht, gebrochen; Complaint code: C10, C22, C31
Labour op: 1140, 1182, 2010; AW: 4, 8, 12, 20; Labor rate: 95, 110, 125; MwSt: 19, 20; VAT %: 19, 7
Repair type: Mechanical, Electrical; Maßnahme: getauscht, eingestellt; Part returned: Y, N
Teil eingesandt: ja, nein; Language: DE, EN, FR; Emission class: Euro 6, Euro 5; Zone: N, S, E, W
Model year: 2022, 2023; SW version: 1.2, 1.3, 2.0; Index: A, B; Kavität: 1, 2, 3, 4; Tool: T1, T2
Lieferant: Alpha, Beta; State: TX, CA, OK, MI; Vehicle status: sold, demo; Contact: phone, mail
Kleur: rood, zwart; Kolor: czarny, biały; Barva: černá, bílá; Cor: preto, branco; Färg: svart, vit
Renk: siyah, beyaz; 颜色: 黑, 白; 販売店: 東京, 大阪; Concession: Lyon, Lille; Officina: Roma, Bari
Szín: piros, kék; Väri: musta, punainen; Kereskedő: 12, 17, 31; Motorméret: 1.6, 2.0; Χρώμα: α, β
ZZ_ATTR1: A, B, C; FIELD7: 0, 1; UDF_03: 10, 20, 30; Code: K1, K2; Category: A, B; Gruppe: 1, 2"""
# A header, the code of the claims that count, and that of the rejected ones. Model-written.
HIDDEN = """Kz: A, R; ZZ_F07: 1, 2; BEW: 01, 09; Flag: N, Y; Code: Z001, Z004; RSLT: P, D
ADJ: AP, DN; Ruling: U, O; Prüfvermerk: , X; UDF_12: 10, 90; Merkmal 3: G, K; CDE2: 0, 7
Döntés: I, E; Sp. 14: +, /; Honoured: Y, N; Päätös: hyväksytty, hylätty
Votum: getragen, verworfen; Sperre: 0, 1"""
SPREADS = ("at random", "drifting with production", "with one usual value")


def entries(listed: str) -> dict[str, list[str]]:
    pairs = (entry.split(":") for entry in listed.replace("\n", ";").split(";"))
    return {header.strip(): [*map(str.strip, values.split(","))] for header, values in pairs}


def claims(random: np.random.Generator, size: int) -> pd.DataFrame:
    built = pd.Timestamp("2022-01-01") + pd.to_timedelta(random.integers(0, 365, size), "D")
    start = built + pd.to_timedelta(random.integers(5, 90, size), "D")
    days = (random.power(1.6, size) * (pd.Timestamp("2024-06-30") - start).days).to_numpy().round()
    columns = {"Build date": built, "In-service date": start}
    columns |= {"Repair date": start + pd.to_timedelta(days, "D")}
    columns |= {"km": (days * random.lognormal(3.7, 0.5, size)).round() + 5}
    return pd.DataFrame(columns | {"Cost": random.lognormal(6, 0.3, size).round(2)})


def outcome(frame: pd.DataFrame) -> tuple[tuple[float, ...] | None, bool]:
    """The figures, None after a question; and whether a warning names an unread column."""
    try:
        selection = select(read := wc.read_claims(frame))
    except wc.InputError:
        return None, False
    named = any(notice.code == "columns_not_understood" for notice in read.notices)
    return (selection.km.sum(), selection.weights.sum(), selection.costs.sum()), named


def places(spread: str, frame: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
    """Each row's place among the values, from 0 to 1."""
    place = random.random(len(frame))
    if spread == "drifting with production":  # as a software version does
        return 0.4 * place + 0.59 * frame["Build date"].rank(pct=True).to_numpy()
    return place if spread == "at random" else place * (random.random(len(frame)) < 0.4)


def main(fleets: int = 10) -> None:
    random = np.random.default_rng(21)
    frames = [claims(random, (100, 400)[number % 2]) for number in range(fleets)]
    for number, frame in enumerate(frames):
        if number % 4 < 2:
            frame["VIN"] = [f"WXXZZZ1KZNW{i:06}" for i in range(len(frame))]
    for spread in (*SPREADS, "rejections"):
        ends = {end: Counter() for end in ("stopped", "changed", "named", "silent")}
        for frame in frames:
            clean, rejected = outcome(frame)[0], random.uniform(0.05, 0.3)
            for header, values in entries(NAMED if spread in SPREADS else HIDDEN).items():
                if spread in SPREADS:
                    chosen = places(spread, frame, random) * len(values)
                else:
                    chosen = random.random(len(frame)) < rejected
                own, named = outcome(frame.assign(**{header: np.array(values)[chosen.astype(int)]}))
                end = "changed" if own != clean else "named" if named else "silent"
                ends["stopped" if own is None else end][header] += 1
        print(spread, sum(counts.total() for counts in ends.values()), "runs")
        for end, counts in ends.items():
            listed = end in ("stopped", "changed") or spread not in SPREADS
            print(f"  {end}: {counts.total()}", dict(counts) if listed else "")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
