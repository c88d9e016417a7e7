"""What an export leaves out, and what the calendar does, is no change in production."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from benchmarks.compare import SPLIT, SPLIT_DAY
from benchmarks.scan import quick_scan
from benchmarks.studies_fleets import LIVES, World, read
from tests.helpers import FLEET, as_json, codes, refusal
from weibull_core.field.fleet.selection import select
from weibull_core.studies.coverage import Coverage
from weibull_core.studies.timeline import Timeline
from xlwings_addin.resources import EXAMPLES

WORLD = World(units=200_000)
LATE = replace(WORLD, days=730, cut=1094, since=730)


def failures(world, claims=1500, life="chance", seed=0):
    rng, hazard = np.random.default_rng(seed), world.hazard_for(LIVES[life], claims)
    frame = world.failures(rng, hazard)
    return frame.assign(part=rng.choice(["Blower", "Latch"], len(frame)))


def compared(claims, fleet, split=SPLIT):
    return wc.compare(claims, fleet, split=split, driver="distance")


def test_the_units_at_risk_are_those_whose_day_at_that_age_is_covered():
    rng, world = np.random.default_rng(0), World(days=30, cut=59, delay=0.1)
    line = Timeline.of(select(read(world.export(failures(world, 30)))), world.fleet())
    season, supply = rng.uniform(0.5, 2, (1, 60)), rng.uniform(0, 9, 60)
    line = line.within(replace(Coverage.whole(60).since(20), season=season))
    by_hand = [
        sum(supply[day] * line.seen[day + age] for day in range(60 - age)) for age in range(60)
    ]
    assert line.at_risk(supply)[::-1] == pytest.approx(by_hand)
    assert not line.seen[:20].any() and np.ptp(line.seen[20:] / season[0, 20:]) < 1e-9


@pytest.mark.parametrize("without", [(), ("registration_date",)])
def test_an_export_that_starts_late_is_asked_about_and_then_shows_no_change(without):
    claims = read(LATE.export(failures(LATE, 3000), without))
    for analysis in (quick_scan, wc.compare, wc.isochrones):
        with pytest.raises(wc.InputError, match="Does the export start there"):
            analysis(claims, LATE.fleet(claims_from=None))
    assert quick_scan(claims, LATE.fleet()).alerts == ()
    ratio = compared(claims, LATE.fleet(), date(2023, 1, 1)).ratio
    assert 0.7 < ratio.lower < 1 < ratio.upper < 1.4


def test_a_late_export_gives_the_whole_ones_isochrones_and_outlook():
    frame, whole = failures(LATE, 6000), replace(LATE, since=0)
    late, full = (wc.isochrones(read(w.export(frame)), w.fleet()) for w in (LATE, whole))
    assert np.isnan(late.rates[0]).all() and not late.ratios and "rates_filled_in" in codes(late)
    assert np.nanmean(late.rates[:, 3:] / full.rates[:, 3:]) == pytest.approx(1, abs=0.1)
    for scan in (wc.scan, quick_scan):
        to_come = sum(part.to_come for part in scan(read(LATE.export(frame)), LATE.fleet()).parts)
        assert to_come == pytest.approx((frame["repair_date"] > LATE.cut).sum(), rel=0.2)


def test_an_age_that_the_export_lacks_is_blank_even_if_no_claim_is_that_young():
    frame = failures(LATE).query("repair_date - registration_date > 40")
    rates = wc.isochrones(read(LATE.export(frame)), LATE.fleet()).rates
    assert np.isnan(rates[:12, 0]).all() and rates[-1, 0] == 0


def test_a_bad_batch_is_still_found_in_a_late_export():
    hazard = LATE.hazard_for(LIVES["chance"], 1000)
    batch = LATE.failures(np.random.default_rng(1), hazard, 516, 577).assign(part="Latch")
    claims = read(LATE.export(pd.concat([failures(LATE, 1000), batch])))
    (alert,) = quick_scan(claims, LATE.fleet()).alerts
    assert (alert.part, alert.first, alert.last) == ("Latch", date(2023, 6, 1), date(2023, 7, 31))
    assert alert.ratio == pytest.approx(3, rel=0.3)


def test_years_of_production_without_claims_are_named():
    period = "--produced", "2002-01-01", "2022-12-31", "--data-cut", "2023-12-31"
    said = refusal("scan", EXAMPLES / "simulated_scan.csv", "--units", "400000", *period)
    assert "2002 to 2021" in said and "--produced" in said


def test_a_campaign_is_named_and_left_out():
    frame = failures(WORLD, life="wear")
    campaign = WORLD.campaign(np.random.default_rng(1), 600, 396).assign(part="Latch")
    clean, claims = (read(WORLD.export(own)) for own in (frame, pd.concat([frame, campaign])))
    scan, comparison, lines = (
        f(claims, WORLD.fleet()) for f in (quick_scan, compared, wc.isochrones)
    )
    assert all("campaign" in codes(result) for result in (scan, comparison, lines))
    assert not scan.alerts and not lines.ratios
    assert comparison.ratio.lower < 1 < comparison.ratio.upper
    usual = wc.isochrones(clean, WORLD.fleet()).rates[:, 3]
    assert np.nanmean(lines.rates[:, 3] - usual) == pytest.approx(0, abs=0.1 * np.nanmean(usual))


@pytest.mark.parametrize("calendar", [{"drift": 0.4}, {"season": 0.7, "cut": 560}])
def test_the_calendar_is_no_difference_and_hides_no_fix(calendar):
    world = replace(WORLD, **calendar)
    frame, fleet = failures(world, 3000), world.fleet()
    same = compared(read(world.export(frame)), fleet)
    assert same.ratio.lower < 1 < same.ratio.upper
    kept = (frame["production_date"] < SPLIT_DAY) | (np.arange(len(frame)) % 2 == 0)
    fixed = compared(read(world.export(frame[kept])), fleet)
    assert fixed.verdict == "better" and fixed.ratio.estimate == pytest.approx(0.5, rel=0.25)


def test_a_parts_own_season_is_no_alert_but_a_rise_beyond_it_is():
    world = replace(WORLD, cut=750)
    summers = failures(replace(world, season=0.8), 1200, seed=1).assign(part="Heater")
    more = failures(replace(world, season=0.8), 2400, seed=2).query("repair_date > 722")
    frame = pd.concat([failures(world, 4000), summers])
    assert not quick_scan(read(world.export(frame)), world.fleet()).alerts
    said, frame = [], pd.concat([frame, more.assign(part="Heater")])
    (alert,) = quick_scan(read(world.export(frame)), world.fleet(), progress=said.append).alerts
    assert (alert.part, alert.kind) == ("Heater", "recent_weeks")
    assert alert.ratio == pytest.approx(3, rel=0.3)
    assert "period 1 of " in said[0].render("en") and said[0].values["of"] > 10


def test_a_warranty_that_the_claims_show_ends_the_outlook():
    frame = failures(WORLD).query("repair_date - registration_date < 365")
    result = quick_scan(read(WORLD.export(frame)), WORLD.fleet(warranty_months=None))
    came = (frame["repair_date"] > WORLD.cut).sum()
    assert result.months_ahead is None and "warranty_assumed" in codes(result)
    assert sum(part.to_come for part in result.parts) == pytest.approx(came, rel=0.35)


def test_a_sample_with_weights_stands_for_all_claims_and_adds_no_evidence():
    frame = WORLD.export(failures(WORLD, 3000))
    early = frame["production_date"] < "2022-07"
    sample = frame.assign(claim_weight=np.where(early, 3, 1))[~early | (frame.index % 3 == 0)]
    whole, sampled, fleet = read(frame), read(sample), WORLD.fleet()
    ratio = compared(sampled, fleet).ratio
    assert ratio.lower < 1 < ratio.upper
    scan, lines = quick_scan(sampled, fleet), wc.isochrones(sampled, fleet)
    assert not scan.alerts and not lines.ratios
    assert sum(part.claims for part in scan.parts) == pytest.approx(len(frame), rel=0.05)
    full = quick_scan(whole, fleet)
    assert scan.parts[0].to_come == pytest.approx(full.parts[0].to_come, rel=0.2)
    assert np.nanmean(lines.rates / wc.isochrones(whole, fleet).rates) == pytest.approx(1, abs=0.1)
    doubled = quick_scan(read(frame.assign(claim_weight=2)), fleet).parts[0]
    assert doubled.to_come == pytest.approx(2 * full.parts[0].to_come, rel=0.05)


def test_the_two_groups_add_up_to_the_forecast_of_the_whole():
    file = EXAMPLES / "simulated_compare.csv"
    groups = as_json("compare", file, *FLEET, "--split", "2022-07-01")["groups"]
    mean = np.average([g["probability"] for g in groups], weights=[g["units"] for g in groups])
    assert mean == pytest.approx(as_json("forecast", file, *FLEET)["probability"], rel=1e-3)
