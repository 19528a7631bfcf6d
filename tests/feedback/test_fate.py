"""Where a kicked run goes, and what is said when no pole can say it."""

import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.feedback.fate import KICKED
from fishsim.feedback.headline import headline
from tests.feedback.scenarios import COD, pool, slope, target_f, two_over_three
from tests.support import ROOT


def hockey_stick(f):
    return {"kind": "hockey_stick", "f": f, "limit": 200, "trigger": 500}


def relay(data):
    return np.where(data.biomass.latest > 500, 120.0, 60.0)


def dead_band(rate):
    def rule(data):
        wanted = rate * data.biomass.latest
        return np.where(np.abs(wanted / data.tac - 1) < 0.1, data.tac, wanted)

    return rule


def rounded(f, step):
    return lambda data: np.round(data.catch_at(f) / step) * step


@pytest.mark.parametrize(
    ("rule", "lag", "ssb", "tac", "catch", "period"),
    [
        (hockey_stick(0.3), 2, (310.4, 527.3), (34.3, 158.2), 95.0, 10.71),
        (
            {"kind": "escapement", "escapement": 400, "share": 0.5},
            3,
            (351, 799),
            (0, 199),
            88.4,
            13,
        ),
        (relay, 1, (460.6, 579.4), (60, 120), 99.7, 5.99),
        (dead_band(0.25), 1, (327, 418), (82.8, 103.8), 93.5, 34.6),
    ],
)
def test_the_range_and_period_of_a_cycle(rule, lag, ssb, tac, catch, period):
    found, tolerance = pool(600, rule, lag).loops(), 0.03 if period > 30 else 0.01
    assert found.verdict.startswith("Unstable. Without noise, SSB cycles between")
    assert [found.cycle["ssb_low"], found.cycle["ssb_high"]] == approx(ssb, rel=tolerance)
    assert found.cycle["period_years"] == approx(period, rel=tolerance)
    tacs = found._run.run.stocks["stock"]["tac"][found._run.run.years // 3 :, KICKED]
    assert (tacs.min(), tacs.max()) == approx(tac, rel=tolerance)
    assert found._run.final_values["catch"] == approx(catch, rel=tolerance)


def test_a_pole_gives_a_cycles_period_only_roughly():
    found = pool(600, hockey_stick(0.3), 2).loops()
    assert (found.growth_per_year, found.period_years) == approx((1.02537, 10.32), rel=5e-4)


def test_a_ripple_on_a_slow_wave_is_given_no_one_period():
    """Years of fishing and of closure alternate, on a wave of about 19 years."""
    found = fs.load("ohshimo-naya").loops()
    assert "in swings of uneven length: it rises through its mean every 2 to 10 years." in headline(
        found
    )
    assert 2 < found.cycle["period_years"] < 10


def test_with_no_equilibrium_the_cycles_means_stand_for_one():
    found = pool(600, relay).loops()
    assert found.equilibrium["catch"] == approx(99.7, rel=0.01)
    assert found.growth_per_year is None and "threshold" in found.problem


@pytest.mark.parametrize(
    ("rule", "start", "ssb", "catch"),
    [
        (hockey_stick(0.3), 600, 428.571, 97.959),
        (dead_band(0.15), 600, 600, 96),
        (dead_band(0.15), 400, 656.4, 90.21),
    ],
)
def test_where_a_fishery_settles(rule, start, ssb, catch):
    found = pool(start, rule).loops()
    assert (found.outcome, found.cycle, found.stable) == ("settles", None, True)
    assert (found.equilibrium["ssb"], found.equilibrium["catch"]) == approx((ssb, catch), rel=1e-3)
    assert ("dead band" in found.verdict) == callable(rule)


@pytest.mark.parametrize(
    ("lag", "sides", "growth"),
    [
        (1, (0.7236, 0.7303), 0.7236),
        (2, (0.7249, 0.9582), 0.7975),
        (3, (0.8507, 1.0380), 0.9215),
        (4, (0.9169, 1.0712), 0.9794),
    ],
)
def test_growth_on_a_kink_is_that_of_neither_side(lag, sides, growth):
    for gain, side in zip((0.2, 8 / 15), sides, strict=True):
        straight = pool(500, lambda d, gain=gain: 100 + gain * (d.ssb.latest - 500), lag)
        assert straight.loops().growth_per_year == approx(side, abs=2e-4)
    found = pool(500, hockey_stick(0.2), lag).loops()
    assert found.growth_per_year == approx(growth, abs=1e-3)
    assert found.stable and "kink" in found.problem and not len(found.poles)
    with pytest.raises(fs.FishsimError, match="kink"):
        found.state_space()


def test_a_kink_has_a_longest_lag_and_a_place_on_a_map():
    scenario = pool(500, hockey_stick(0.2))
    assert scenario.loops().max_stable_lag == 4
    table = fs.feedback.stability_map(scenario, {"assessor.data_lag": [3], "manager.rule.f": [0.2]})
    assert table.growth_per_year.item() == approx(0.9215, abs=5e-3)


def test_a_ratchet_that_cuts_faster_than_it_raises_is_measured_across_its_line():
    def uneven(data):
        trend = data.index.last(5).log().slope()
        return data.tac * (1 + np.where(trend < 0, 0.41, 0.4) * trend)

    found = pool(700, uneven).loops()
    assert "kink" in found.problem
    assert found.growth_per_year == approx(0.72825, abs=0.02)


def test_a_stable_rule_can_collapse_from_its_start():
    near, far = (pool(start, target_f(0.3), 3).loops() for start in (400, 600))
    assert (near.outcome, near.equilibrium["ssb"]) == ("settles", approx(250))
    assert (far.outcome, far.growth_per_year) == ("collapses", approx(0.957, abs=5e-4))
    ssb = pool(600, target_f(0.3), 3).run().timeseries.set_index("year").ssb
    assert far.collapse_year == ssb.index[ssb < 100][0]
    assert far.verdict.startswith("Collapses.") and "starts far from it" in far.verdict


def test_a_stock_that_comes_back_from_a_plunge_is_said_to():
    found = pool(600, target_f(0.28), changes={"assessor.interval": 5}).loops()
    assert (found.outcome, found.stable) == ("collapses", True)
    assert "the stock recovers to it" in found.verdict


def test_a_rule_that_changes_with_the_years_is_not_said_to_start_far_away():
    found = pool(600, {"kind": "tac_schedule", "tacs": [96] * 40 + [130]}).loops()
    assert found.outcome == "collapses" and "The rule changes with the years" in found.verdict


@pytest.mark.parametrize("noise", [0, 0.05])
def test_losses_from_a_scheduled_change_are_not_blamed_on_noise(noise):
    poorer = {"changes": [{"year": 2005, "set": {"stock.r": 0.1}}], "stock.signal.cv": noise}
    first, second, *_ = pool(600, target_f(0.16), changes=poorer).loops().verdict.splitlines()
    assert "Without noise or dated changes, SSB settles" in first
    assert first.count("dated changes") == 2 and second.endswith("includes: changes.")


def test_a_low_level_that_lasts_is_no_collapse():
    found = pool(100, target_f(0.37), 0).loops()
    assert (found.outcome, found.equilibrium["ssb"]) == ("settles", approx(75))
    assert found.verdict.startswith("Stable, but depleted.")
    assert pool(600, target_f(0.45), 0).loops().outcome == "collapses"


def test_a_start_on_an_unstable_equilibrium_is_kicked_off_it():
    found = pool(400, {"kind": "constant_catch", "catch": 96}).loops()
    assert (found.outcome, found.growth_per_year) == ("collapses", approx(1.08))


@pytest.mark.parametrize(
    "scenario",
    [
        pool(500, {"kind": "escapement", "escapement": 400}),
        pool(500, target_f(0.2), 2, {"manager.lock_years": 14}),
    ],
)
def test_a_pole_on_the_unit_circle_is_neutral(scenario):
    found = scenario.loops()
    assert found.verdict.startswith("Neutral.") and "halves" not in found.verdict
    assert (found.stable, found.growth_per_year) == (False, approx(1))
    if scenario.manager.lock_years == 14:
        assert found.max_stable_lock == 13
    else:
        assert found.max_stable_lag == 0


def test_rounding_does_not_hide_an_unstable_loop():
    late = COD.set({"assessor.data_lag": 3, "fleet.max_change": 0, "stock.initial_f": 0.2})
    for step in (0.1, 1):
        found = late.set({"manager.rule": rounded(0.2, step)}).loops()
        assert (found.stable, found.growth_per_year) == (False, approx(1.0308, abs=0.005))
    assert found.loops.set_index("name").sign["management"] == "balancing"


def test_rounding_does_not_hide_a_stable_loop():
    found = pool(600, rounded(0.25, 1)).loops()
    exact = pool(600, target_f(0.25)).loops()
    assert (found.outcome, found.stable) == ("settles", True)
    assert found.growth_per_year == approx(exact.growth_per_year, abs=0.02)
    assert found.max_stable_lag == exact.max_stable_lag
    assert "ripple" in found.verdict


def test_a_rounded_rule_is_followed_as_far_back_as_it_reads():
    def average(data):
        return 0.2 * data.biomass.last(8).mean()

    found, exact = (pool(600, r).loops() for r in (lambda d: np.round(average(d)), average))
    assert found.growth_per_year == approx(exact.growth_per_year, abs=0.01)


def test_a_cap_or_a_threshold_nearby_is_not_taken_for_rounding():
    def capped(data):
        return np.clip(0.2 * data.biomass.latest, 0.98 * data.tac, 1.02 * data.tac)

    def until_a_threshold(data):
        return np.where(data.biomass.latest > 590, 96.0, 0.0)

    assert pool(500, capped).loops().growth_per_year == approx(0.7236, abs=2e-4)
    assert pool(600, until_a_threshold).loops().growth_per_year == approx(0.92)


def test_a_rule_that_reads_its_whole_history_is_measured():
    found = pool(750, lambda data: 0.1 * data.ssb.mean()).loops()
    assert (found.outcome, found.stable) == ("settles", True)
    assert 0.8 <= found.growth_per_year < 1
    assert found.equilibrium["ssb"] == approx(750, rel=1e-3)
    assert "whole history" in found.verdict and found.least_shock > 0


def test_a_rule_that_fails_once_the_stock_is_gone_is_not_blamed():
    def greedy(data):
        return 150 * data.index.latest / data.index.latest

    assert pool(600, greedy).loops().outcome == "collapses"
    with pytest.raises(fs.FishsimError, match="Mend the rule"):
        pool(600, lambda data: -data.tac).loops()


def test_the_worst_stock_decides():
    own = {"stocks": {"safe": {}, "doomed": {"r": 0.15, "initial_depletion": 0.6}}}
    apart = {"fleets": {name: {"on": {name: {}}} for name in own["stocks"]}}
    found = pool(600, target_f(0.2), changes=own | apart).loops()
    assert found.outcome == "collapses" and "the SSB of doomed falls below" in found.verdict


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("scenarios/*.toml")))
def test_every_rule_of_every_shipped_scenario_has_an_outcome(name):
    scenario = fs.load(name)
    outcomes = {rule: scenario.loops(rule).outcome for rule in scenario.rule_names}
    unsettled = {
        "collapses": ("CF", "ABC", *(f"LstepCC{number}" for number in range(1, 6))),
        "cycles": ("lock", "set-1", "set-2", "set-6"),
    }
    for rule, outcome in outcomes.items():
        assert outcome == next((k for k, rules in unsettled.items() if rule in rules), "settles")


RULES = st.one_of(
    st.floats(0.05, 0.45).map(target_f),
    st.floats(0.1, 0.5).map(hockey_stick),
    st.floats(40, 110).map(lambda catch: {"kind": "constant_catch", "catch": catch}),
    st.floats(0.1, 0.3).map(dead_band),
    st.builds(rounded, st.floats(0.1, 0.3), st.sampled_from([1, 5])),
    st.floats(0.2, 3).map(slope),
    st.sampled_from([two_over_three, relay]),
)


@settings(phases=[Phase.generate])
@given(RULES, st.integers(250, 900), st.integers(0, 4), st.integers(1, 4), st.booleans())
def test_no_long_run_contradicts_a_verdict(rule, start, lag, lock, capped):
    cap = {"manager.max_increase": 0.15, "manager.max_decrease": 0.15} if capped else {}
    scenario = pool(start, rule, lag, {"manager.lock_years": lock, **cap})
    found = scenario.loops()
    kick = {"stock.signal.series": [0.99], "stock.signal.last_year": 2000}
    long = scenario.set({"years": 1500, "manager.on_error": "hold", **kick})
    ssb = long.run().timeseries.ssb.to_numpy()
    end = ssb[-600:]
    if found.outcome == "collapses":
        assert ssb[: found.collapse_year - 2000].min() >= 100 > ssb[found.collapse_year - 2000]
    elif found.outcome == "cycles":
        low, high = found.cycle["ssb_low"], found.cycle["ssb_high"]
        assert (end.min(), end.max()) == approx((low, high), abs=0.1 * (high - low))
    else:
        assert np.ptp(end) < 0.02 * end.mean()
        said = float(re.search(r"at ([\d.]+)% of unfished", headline(found))[1])
        assert said == approx(end.mean() / 10, abs=1)
    assert headline(found).count(". ") <= 3
