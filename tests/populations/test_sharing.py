"""One stock divided among regions and fleets."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fishsim.kernel import cohorts
from tests.support import column, grid, schaefer

weights = st.lists(st.floats(0.01, 1), min_size=9, max_size=9).map(lambda v: np.reshape(v, (3, 3)))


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


equations = st.sampled_from(["baranov", "pope", "pulse"])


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


def test_each_fleet_has_its_own_quota_and_books(cod):
    result = with_regions(cod.set({"fleet.capacity": 4000}), np.ones((3, 3))).run()
    fleets, tac = result.table("fleets").set_index("fleet"), result.timeseries.tac.to_numpy()
    far = fleets.loc["far"]
    assert far.catch.to_numpy() == approx(0.3 * tac)
    assert far.revenue.to_numpy() == approx(3e6 * far.catch.to_numpy())
    assert result.summary(["catch_of.far"])["catch_of.far"][0] == approx(0.3 * tac.mean())
