"""F is the sum of the fleets' own, and `share` is a share of the catch, wherever they appear."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import fishsim as fs
from tests.agents.fisheries import TWO_GEARS, WEIGHTS, aged
from tests.support import column, schaefer

EQUATIONS = ["baranov", "pope", "pulse"]
IMPOSSIBLE = {"manager.rule": {"kind": "constant_catch", "catch": 1e5}, "years": 1}


def catches(result):
    return result.table("fleets").pivot(index="year", columns="fleet", values="catch")


@pytest.mark.parametrize("fishing", EQUATIONS)
@pytest.mark.parametrize(("control", "seasons"), [("tac", 1), ("f", 1), ("f", 4)])
def test_a_stock_fished_at_its_f_msy_stays_at_its_msy(fishing, control, seasons):
    scenario = aged({"fleets": TWO_GEARS, "stock.fishing": fishing, "seasons": seasons})
    best = scenario.reference_points().iloc[0]
    held = {"stock.initial_f": best.f_msy, "manager": {"rule.f": best.f_msy, "control": control}}
    result = scenario.set(held).run()
    for name, steady in (("f", best.f_msy), ("catch", best.msy), ("ssb", best.ssb_msy)):
        assert result.timeseries[name].to_numpy() == approx(steady, rel=1e-8)
    assert catches(result).young.to_numpy() == approx(0.3 * best.msy, rel=1e-8)


def test_the_catch_at_an_f_by_hand():
    numbers = np.array([200, 90, 120, 40, 110.0])
    young, old = (np.array(gear["selectivity"]) for gear in TWO_GEARS.values())

    def taken(f_young):
        rates = np.array([f_young * young, (0.5 - f_young) * old])
        z = 0.2 + rates.sum(axis=0)
        return rates @ (numbers * WEIGHTS * -np.expm1(-z) / z)

    expected = taken(brentq(lambda f: taken(f) @ [0.7, -0.3], 0, 0.5, xtol=1e-14))
    given = {"fleets": TWO_GEARS, "stock.initial_numbers": numbers, "manager.rule.f": 0.5}
    for control in ("tac", "f"):
        first = catches(aged({**given, "manager.control": control}).run()).iloc[0]
        assert [first.young, first.old] == approx(expected, rel=1e-9)


@given(st.floats(0.02, 0.98), st.floats(0.01, 4), st.sampled_from(EQUATIONS))
def test_any_f_is_divided_so_that_the_catch_goes_by_share(share, f, fishing):
    shares = {"fleets.young.share": share, "fleets.old.share": 1 - share}
    steady = {"stock.recruitment": {"kind": "constant", "number": 100}, "stock.initial_f": f}
    rule = {"manager.rule.f": f, "manager.control": "f", "stock.fishing": fishing, "years": 2}
    result = aged({"fleets": TWO_GEARS, **shares, **steady, **rule}).run()
    assert catches(result).young.to_numpy() == approx(share * result.timeseries.catch, rel=1e-8)
    assert result.timeseries.f.to_numpy() == approx(f)
    assert result.timeseries.ssb[1] == approx(result.timeseries.ssb[0], rel=1e-8)


def test_f_share_fixes_each_fleets_f_and_a_tac_still_hits_its_target():
    fixed = {"fleets": TWO_GEARS, "fleets.young.f_share": 0.5, "fleets.old.f_share": 1.5}
    fleets = aged({**fixed, "manager.control": "f"}).run().table("fleets")
    assert fleets.groupby("fleet").f.mean().to_dict() == approx({"young": 0.05, "old": 0.15})
    assert column(aged(fixed), "f") == approx(0.1)


def test_shares_that_miss_1_by_rounding_still_hit_the_target():
    thirds = {name: {"share": 0.333} for name in "abc"}
    assert column(aged({"fleets": thirds}), "f") == approx(0.1, rel=1e-9)


@pytest.mark.parametrize("fishing", EQUATIONS)
@pytest.mark.parametrize("shares", [[1], [0.9, 0.1], [0.25] * 4])
@pytest.mark.parametrize("seasons", [1, 3])
def test_the_stocks_f_stops_at_max_f(fishing, shares, seasons):
    fleets = {f"f{i}": {"share": share} for i, share in enumerate(shares)}
    limited = {"stock.max_f": 0.5, "stock.fishing": fishing, "seasons": seasons}
    result = aged({**IMPOSSIBLE, **limited, "fleets": fleets}).run()
    at_f = aged({**limited, "manager": {"rule.f": 0.5, "control": "f"}, "years": 1})
    assert result.timeseries.f.item() == approx(0.5, rel=1e-12)
    assert result.timeseries.bound.item() == "stock"
    assert result.timeseries.catch.item() == approx(column(at_f, "catch").item())
    if len(shares) > 1:
        assert catches(result).iloc[0].to_numpy() == approx(
            np.array(shares) * result.timeseries.catch.item()
        )


def test_max_f_holds_under_a_capped_pulse_and_with_f_shares():
    capped = {"stock": {"fishing": "pulse", "max_removal": 0.6, "max_f": 0.8}}
    assert column(aged({**IMPOSSIBLE, **capped}), "f") == approx(0.8)
    halved = {"fleet.f_share": 0.5, "stock.max_f": 0.4, **IMPOSSIBLE}
    assert [column(make(halved), "f").item() for make in (aged, schaefer)] == approx([0.4, 0.4])


def test_a_fleet_that_finds_no_fish_does_not_stop_the_others():
    regions = {"full": {"recruits": 1}, "bare": {"recruits": 0.001}}
    fleets = {name: {"share": 0.5, "region": name} for name in regions}
    rule = {"kind": "constant_catch", "catch": 40}
    result = aged(
        {"stock.regions": regions, "fleets": fleets, "manager.rule": rule, "stock.initial_f": 0}
    ).run()
    assert catches(result).full.to_numpy() == approx(20)
    assert result.timeseries.f.to_numpy() == approx(5)


@pytest.mark.parametrize("make", [aged, schaefer])
def test_the_steady_past_keeps_under_max_f_and_says_so(make):
    limited = make({"stock.max_f": 0.05, "assessor.data_lag": 3}).run()
    at_most = make({"stock.max_f": 0.05, "stock.initial_f": 0.05}).run()
    assert limited.timeseries.ssb[0] == approx(at_most.timeseries.ssb[0])
    assert limited.events.event.tolist() == ["start limited"]
    assert at_most.events.empty


def test_a_pulses_f_is_summed_over_regions():
    apart = {
        "stock": {"fishing": "pulse", "regions": {"a": {}, "b": {}}},
        "fleets": {name: {"share": 0.5, "region": name} for name in "ab"},
    }
    hard = {"manager.rule": {"kind": "constant_catch", "catch": 400}, "years": 1}
    split = aged({**apart, **hard, "stock.initial_f": 0.2}).run().timeseries
    whole = aged({"stock.fishing": "pulse", **hard}).run().timeseries
    assert [split.catch[0], split.f[0]] == approx([400, 2 * whole.f[0]])
    assert whole.f[0] > np.log(2)
    for control in ("tac", "f"):
        held = aged({**apart, "manager": {"rule.f": 1.5, "control": control}})
        assert column(held, "f") == approx(1.5)
    assert column(aged({**apart, **IMPOSSIBLE, "stock.max_f": 3}), "f") == approx(3)


def test_drawn_shares_are_scaled_and_listed_ones_are_checked():
    fleets = {"a": {"share": fs.Uniform(0.8, 0.9)}, "b": {"share": 0.9}}
    tac = {"manager.rule": {"kind": "constant_catch", "catch": 60}, "replicates": 5}
    with pytest.warns(UserWarning, match="scaled to add up to 1"):
        result = schaefer({**tac, "fleets": fleets}).run()
    assert result.timeseries.catch.to_numpy() == approx(60)
    drawn = result.table("parameters")
    assert (drawn["fleets.a.share"] + drawn["fleets.b.share"]).to_numpy() == approx(1)
    assert drawn["fleets.a.share"].between(0.8 / 1.7, 0.5).all()
    listed = {"a": {"share": fs.PerReplicate([0.5, 0.7])}, "b": {"share": 0.5}}
    with pytest.raises(fs.InputError, match=r"add up to 1\.2 in replicate 1"):
        schaefer({"fleets": listed})


@pytest.mark.parametrize(("independent", "correlation"), [(False, 1), (True, 0)])
def test_fleets_share_their_errors_unless_told_otherwise(independent, correlation):
    fleets = {n: {"share": 0.5, "implementation.cv": cv} for n, cv in (("a", 0.1), ("b", 0.2))}
    rule = {"kind": "constant_catch", "catch": 40}
    changes = {"fleet.independent_errors": independent, "replicates": 300}
    table = schaefer({**changes, "fleets": fleets, "manager.rule": rule}).run().table("fleets")
    logs = np.log(table.pivot(index=["replicate", "year"], columns="fleet", values="catch"))
    assert logs.corr().iloc[0, 1] == approx(correlation, abs=0.04)


def test_what_a_fleet_inherits_is_drawn_once_even_beside_keys_of_its_own():
    fleets = {"a": {"share": 0.5}, "b": {"share": 0.5, "implementation": {"detected": False}}}
    biased = {"fleet.implementation.bias": fs.Uniform(0.5, 1), "replicates": 4}
    table = schaefer({**biased, "fleets": fleets}).run().table("fleets").set_index("fleet")
    assert table.catch["a"].to_numpy() == approx(table.catch["b"].to_numpy())


def test_more_fleets_than_ages_each_take_their_quota():
    gears = np.random.default_rng(1).random((8, 5))
    fleets = {f"f{i}": {"share": 1 / 8, "selectivity": gear} for i, gear in enumerate(gears)}
    short = {"fleets.f0.capacity": 0.01, "manager.rule.f": 0.9, "years": 3}
    result = aged({"fleets": fleets, **short}).run()
    table = result.table("fleets").set_index("fleet")
    assert table.f["f0"].to_numpy() == approx(0.01)
    assert table.catch.drop("f0").to_numpy() == approx(table.tac.drop("f0").to_numpy(), rel=1e-11)
    assert result.events.empty
