"""Net present value and maximum economic yield."""

import numpy as np
import pytest
from pytest import approx

from tests.agents.fisheries import TWO_GEARS, aged
from tests.scenario.casts import mixed
from tests.support import column, schaefer

COSTS = {"catchability": 0.001, "price": 1000, "variable_cost": 300}


@pytest.mark.parametrize("rate", [0, 0.05, 0.2])
def test_a_steady_profit_is_an_annuity(rate):
    result = schaefer({"fleet": COSTS, "performance.discount_rate": rate}).run()
    values = 40_000 / (1 + rate) ** np.arange(15)
    summary = result.summary(["npv", "npv@2030-2039"])
    assert [summary.npv[0], summary["npv@2030-2039"][0]] == approx([values.sum(), values[5:].sum()])


@pytest.mark.parametrize("seasons", [1, 4])
def test_gordon_and_schaefers_optimum(seasons):
    fleet = {**COSTS, "price": 1250, "crew_share": 0.2, "fixed_cost": 200, "capacity": 50}
    points = schaefer({"fleet": fleet, "seasons": seasons}).reference_points().iloc[0]
    # Open access ends at B = 500, and the optimum lies halfway from there to K.
    assert [points.biomass_mey, points.f_mey, points.mey] == approx([750, 0.1, 75])
    assert points.profit_mey == approx(25_000)


def test_a_fishery_that_never_pays_is_best_left_and_one_without_prices_has_no_mey():
    dear = schaefer({"fleet": {**COSTS, "variable_cost": 2000}}).reference_points().iloc[0]
    assert [dear.f_mey, dear.mey, dear.biomass_mey] == [0, 0, 1000]
    assert "mey" not in schaefer().reference_points()


def test_no_other_f_earns_more_from_two_gears():
    scenario = aged({"fleets": TWO_GEARS, "fleet": {**COSTS, "variable_cost": 40}, "seasons": 2})
    best = scenario.reference_points().iloc[0]

    def profit(f):
        held = {"stock.initial_f": f, "manager": {"rule.f": f, "control": "f"}}
        return column(scenario.set(held), "profit")[-1, 0]

    assert profit(best.f_mey) == approx(best.profit_mey)
    assert max(profit(0.98 * best.f_mey), profit(1.02 * best.f_mey)) < best.profit_mey


def test_a_mixed_fleet_has_one_best_effort():
    prices = {
        "fleet.on.cod.price": 2500,
        "fleet.on.haddock.price": 1200,
        "fleet.variable_cost": 700,
    }
    points = mixed(prices).reference_points()
    q, r, value = np.array([0.0008, 0.001]), np.array([0.3, 0.6]), np.array([2.5e6, 2.4e6])
    effort = (value @ q - 700) / (2 * value @ (q**2 / r))
    assert points.f_mey.to_numpy() == approx(q * effort)
    assert points.profit_mey.sum() == approx(
        value @ (q * effort * (1 - q * effort / r)) - 700 * effort
    )
