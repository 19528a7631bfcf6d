"""Several fleets, regions, the Environment, and scheduled changes."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.kernel import cohorts
from tests.support import column, data_seen, grid, schaefer

weights = st.lists(st.floats(0.01, 1), min_size=9, max_size=9).map(lambda v: np.reshape(v, (3, 3)))
equations = st.sampled_from(["baranov", "pope", "pulse"])


def with_regions(scenario, moves):
    regions = {
        name: {"recruits": row[0], "moves_to": dict(zip("abc", row, strict=True))}
        for name, row in zip("abc", moves.tolist(), strict=True)
    }
    fleets = {
        "near": {"region": "a", "share": 0.5},
        "small": {"region": "a", "share": 0.2, "selectivity": [0.3] * 15},
        "far": {"region": "c", "share": 0.3, "price": 3000},
    }
    return scenario.set({"stock.regions": regions, "fleets": fleets})


@given(weights)
def test_movement_conserves_fish(cod, moves):
    numbers = np.random.default_rng(1).random((3, 4, 5))
    moved = cohorts.move(numbers, moves / moves.sum(axis=1, keepdims=True))
    assert moved.sum(axis=0) == approx(numbers.sum(axis=0))
    unfished = cod.set({"stock.initial_f": 0, "manager.rule.f": 0, "stock.plus_group": True})
    result = with_regions(unfished, moves).run()
    assert grid(result.timeseries, "biomass") == approx(column(unfished, "biomass"))
    by_region = result.table("regions").groupby(["replicate", "year"]).ssb.sum()
    assert by_region.to_numpy() == approx(result.timeseries.ssb)


def test_fish_move_from_the_row_to_the_column():
    movement = np.array([[0.75, 0.25], [0, 1]])
    assert cohorts.move(np.array([[[8.0]], [[1.0]]]), movement).ravel().tolist() == [6, 3]


@given(weights, equations, st.floats(10, 400))
def test_the_fleets_catches_are_what_the_stock_loses(cod, moves, fishing, tac):
    """With equal weights, biomass counts fish; and with next to no M, only fishing removes them."""
    counted = {
        "weights": [1] * 15,
        "natural_mortality": 0.001,
        "plus_group": True,
        "fishing": fishing,
    }
    rule = {"kind": "constant_catch", "catch": tac}
    result = with_regions(cod.set({"stock": counted, "manager.rule": rule}), moves).run()
    biomass, recruits = grid(result.timeseries, "biomass"), grid(result.timeseries, "recruits")
    caught = grid(
        result.table("fleets").groupby(["year", "replicate"]).catch.sum().reset_index(), "catch"
    )
    assert caught == approx(grid(result.timeseries, "catch"), rel=1e-12)
    died = biomass[:-1] - caught[:-1] - (biomass[1:] - recruits[1:])
    assert (died >= 0.001 * 0.99 * (biomass - caught)[:-1]).all()
    assert (died <= 0.001 * biomass[:-1]).all()
    assert result.events.empty


@given(
    equations,
    st.sampled_from([1, 2]),
    st.floats(0.1, 0.9),
    st.sampled_from(
        [
            {"rule.f": 0.5, "forecast": "to_start", "banking": 0.1},
            {"rule.f": 0.3, "control": "f"},
            {"rule": {"kind": "constant_effort", "effort": 400}},
            {"rule": {"kind": "constant_catch", "catch": 70}},
        ]
    ),
)
def test_splitting_a_fleet_changes_nothing(cod, fishing, seasons, share, manager):
    noisy = {
        "fleet.implementation.cv": 0.1,
        "fleet.selectivity_noise.log_sd": 0.2,
        "stock.max_harvest_rate": 0.3,
    }
    whole = cod.set({**noisy, "stock.fishing": fishing, "seasons": seasons, "manager": manager})
    parts = {
        name: {"share": s, "capacity": 1000 * s} for name, s in (("a", share), ("b", 1 - share))
    }
    split = whole.set({"fleets": parts}).run().timeseries
    pd.testing.assert_frame_equal(split, whole.run().timeseries, rtol=1e-8, atol=1e-8)


def test_splitting_the_fleet_of_a_production_stock_changes_nothing():
    whole = schaefer({"stock.signal.cv": 0.1, "manager.rule.f": 0.3, "replicates": 4})
    split = whole.set({"fleets": {"a": {"share": 0.5}, "b": {"share": 0.5}}})
    pd.testing.assert_frame_equal(split.run().timeseries, whole.run().timeseries, rtol=1e-12)


def test_adding_a_fleet_moves_no_draw(cod):
    base = cod.set({"stock.recruitment": {"kind": "constant", "number": 50}})
    joined = base.set(
        {"fleets": {"old": {"share": 0.7}, "new": {"share": 0.3, "selectivity": [1] * 15}}}
    )
    np.testing.assert_array_equal(column(joined, "recruits"), column(base, "recruits"))


def test_each_fleet_has_its_own_quota_and_books(cod):
    result = with_regions(cod.set({"fleet.capacity": 4000}), np.ones((3, 3))).run()
    fleets, tac = result.table("fleets").set_index("fleet"), result.timeseries.tac.to_numpy()
    far = fleets.loc["far"]
    assert far.catch.to_numpy() == approx(0.3 * tac)
    assert far.revenue.to_numpy() == approx(3e6 * far.catch.to_numpy())
    assert result.summary(["catch_of.far"])["catch_of.far"][0] == approx(0.3 * tac.mean())


def test_a_decision_inside_the_year_applies_at_once():
    midyear = {"seasons": 2, "manager.offset": 0.5, "assessor.offset": 0.5, "manager.rule.f": 0.1}
    assert schaefer(midyear).run().table("seasons").catch[:2].tolist() == approx(
        [50, 0.05 * 500 * 1.025], rel=0.03
    )


def test_trace_and_loops_work_on_a_seasonal_scenario_with_several_fleets(cli):
    printed = cli("trace", "bentley-adam", "--rule", "IRate", "--years", 1, "--out", "out").out
    assert sum(line.startswith("2015.25   manager") for line in printed.splitlines()) == 12
    skipjack = fs.load("bentley-adam").only("IRate")
    found = skipjack.loops()
    frame = skipjack.set({"noise": False}).run(replicates=1, years=60).timeseries
    assert found.stable
    assert found.equilibrium["ssb"] == approx(frame.ssb.iloc[-1], rel=1e-6)
    gap = (frame.ssb - found.equilibrium["ssb"]).abs().to_numpy()
    assert (gap[30:40].max() / gap[10:20].max()) ** (1 / 20) == approx(
        found.growth_per_year, abs=0.06
    )
    assert found.loops.set_index("name").sign["management via index"] == "balancing"


def test_density_dependent_weights_add_a_balancing_loop():
    sardine = fs.load("hurtado-ferro").only("CF").set({"manager.rule.f": 0.3})
    assert sardine.graph().graph["loops"]["density"].path == "stock -> stock"
    assert sardine.loops().loops.set_index("name").sign["density"] == "balancing"
    assert "environment" in sardine.graph()


def environment(years=40, replicates=2000, **settings):
    return column(
        schaefer({"environment": settings, "years": years, "replicates": replicates}), "environment"
    )


def test_regimes_switch_at_their_rate():
    values = environment(
        mean=10, regimes=[{"shift": 1}, {"shift": -1, "sd": 0.1}], switch_probability=0.2
    )
    assert values[0] == approx(11)
    assert (np.diff(values > 10, axis=0)).mean() == approx(0.2, abs=0.005)
    assert values[values < 10].std() == approx(0.1, abs=0.002)


def test_noise_cycles_trends_and_series():
    noise = environment(sd=2, autocorrelation=0.5)
    assert [noise.std(), np.corrcoef(noise[1:].ravel(), noise[:-1].ravel())[0, 1]] == approx(
        [2, 0.5], abs=0.03
    )
    years = np.arange(8)
    shaped = environment(8, 1, mean=3, trend=0.1, period=4, amplitude=2)[:, 0]
    assert shaped == approx(3 + 0.1 * years + 2 * np.sin(np.pi * years / 2))
    assert environment(2, 1, mean=5, series=[1, 2, 3], first_year=2024)[:, 0] == approx([2, 3])
    drawn, counts = np.unique(environment(series=[1, 2, 2, 7], resample=True), return_counts=True)
    assert drawn.tolist() == [1, 2, 7]
    assert counts / counts.sum() == approx([0.25, 0.5, 0.25], abs=0.01)


def test_the_environment_drives_recruits_and_is_seen_late(cod):
    driven = {
        "environment": {"mean": 5, "sd": 1},
        "stock.signal": {"cv": 0, "environment_effect": -0.5},
    }
    scenario = cod.set({**driven, "stock.recruitment": {"kind": "constant", "number": 50}})
    values = column(scenario, "environment")
    assert column(scenario, "recruits") == approx(50 * np.exp(-0.5 * (values - 5)))
    seen = data_seen(scenario.set({"assessor.sources.environment.lag": 3}), 30.0)[1999].environment
    assert seen.latest == approx(values[6])


def test_shocks_are_written_in_toml(cod):
    Path("shocks.toml").write_text(
        """
        base = "mohn-cod"
        assessor.sources.survey.missing = [1994]
        [[changes]]
        year = 1993
        years = 2
        set.stock.signal.bias = 0.1
        [[changes]]
        year = 1994
        set.fleet.price = 2000
        """
    )
    scenario = fs.load("shocks.toml").set({"replicates": 6, "years": 12})
    frame, calm = scenario.run().timeseries, cod.run().timeseries
    assert (grid(frame, "recruits") / grid(calm, "recruits"))[:6, 0] == approx(
        [1, 1, 1, 0.1, 0.1, 1], rel=0.01
    )
    assert (grid(frame, "revenue") / grid(frame, "catch"))[[3, 4, 11], 0] == approx(
        [4.5e6, 2e6, 2e6]
    )
    stepped = scenario.begin().step(4).copy().step(8).timeseries
    pd.testing.assert_frame_equal(stepped, frame.drop(columns="rule"))
    two_rules = scenario.run(vary={"manager.rule.f": [0.2, 0.3]}).timeseries
    assert two_rules.profit[: len(frame)].to_numpy() == approx(frame.profit)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"changes": [{"year": 1995, "set": {"assessor.data_lag": 3}}]}, "lags cannot change"),
        ({"changes": [{"year": 1995, "set": {"fleet.capacity": 3}}]}, "fixed once a run begins"),
        ({"changes": [{"year": 1995, "set": {"fleet.prize": 3}}]}, "Did you mean 'price'"),
        ({"changes": [{"year": 5, "set": {"fleet.price": 3}}]}, "before the run begins"),
        ({"fleets": {"a": {"share": 0.5}, "b": {"share": 0.3}}}, "add up to 0.8"),
        ({"stock.regions": {"a": {}, "b": {}}}, "fleet.region: must name a region"),
        ({"stock.regions.a.moves_to": {"a": 1, "z": 1}}, "no such region"),
        ({"stock.signal.environment_effect": 1}, r"needs an \[environment\]"),
        ({"assessor.sources.mean_length": {}}, "needs stock.growth"),
        ({"stock.ages_per_year": 4}, "Set seasons = 4"),
        (
            {"history": {"catch": [1], "depletion": 0.3, "adjust": "stock.K"}},
            "history.adjust: must be",
        ),
    ],
)
def test_parts_that_do_not_fit_are_refused(cod, changes, message):
    with pytest.raises(fs.InputError, match=message):
        cod.set(changes)


def test_a_trace_shows_each_fleet_its_own_catch_and_an_idle_fleet_stays_in_port():
    fishery = fs.load("bentley-adam").begin(replicates=1, trace=True).step()
    messages = fishery.messages
    assert not messages.duplicated().any()
    landings = messages.query("message == 'landings' and receiver != 'assessor'").content
    catches = landings.str.removeprefix("catch ").astype(float)
    assert catches.sum() == approx(fishery.timeseries.catch.item(), rel=1e-3)
    assert ((catches == 0) | (catches > 1e-9)).all()
    assert (catches == 0).any()
