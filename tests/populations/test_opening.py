"""The past of a stock that is given by its numbers."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import SELECTIVITY, TWO_GEARS, WEIGHTS, aged, by_year
from tests.support import data_seen

NUMBERS = np.array([1000, 700, 560, 250, 420.0])
GIVEN = {
    "stock.initial_numbers": NUMBERS,
    "stock.initial_f": None,
    "stock.recruitment": {"kind": "constant", "number": 1000},
}


def baranov(numbers, f):
    z = 0.2 + f * np.array(SELECTIVITY)
    return (numbers * WEIGHTS * (z - 0.2) / z * -np.expm1(-z)).sum(), numbers * np.exp(-z)


@pytest.mark.parametrize("lag", [0, 1, 2, 7])
def test_exact_data_and_a_forecast_hit_the_target_at_any_lag(lag):
    manager = {"rule.f": 0.3, "forecast": "to_start"}
    frame = by_year(aged({**GIVEN, "assessor.data_lag": lag, "manager": manager}))
    assert frame.tac[2000] == approx(baranov(NUMBERS, 0.3)[0], rel=1e-12)
    assert frame.f.to_numpy() == approx(0.3, rel=1e-9)


@pytest.mark.parametrize("past_f", [None, 0.15])
@pytest.mark.parametrize("plus_group", [True, False])
def test_each_past_year_and_its_catch_lead_to_the_next(past_f, plus_group):
    seen = {}

    class Watcher(fs.Agent):
        @fs.at(fs.Phase.RECORD, reads={"status": fs.StockStatus, "landings": fs.Landings})
        def watch(self, now):
            seen[now.year] = now.read("status").numbers.ravel(), now.read("landings")

    links = [{"source": f"stock.{n}", "target": f"watcher.{n}"} for n in ("status", "landings")]
    stock = {"stock.initial_f": past_f, "stock.plus_group": plus_group}
    aged({**GIVEN, **stock, "agents.watcher": Watcher(), "links": links}).begin().step()
    assert seen[2000][0] == approx(NUMBERS)
    for year in range(1995, 2000):
        numbers, landings = seen[year]
        catch, survivors = baranov(numbers, landings.f.item())
        survivors[-2] += survivors[-1] * plus_group
        assert landings.catch == approx(catch)
        assert seen[year + 1][0][1:] == approx(survivors[:-1])
        assert landings.f == approx(past_f) if past_f else landings.f > 0.1


@pytest.mark.parametrize("more", [{}, {"fleets": TWO_GEARS}, {"seasons": 2, "stock.first_age": 3}])
def test_the_numbers_of_an_equilibrium_have_that_equilibrium_as_their_past(more):
    steady = aged({**more, "stock.initial_f": 0.25, "assessor.data_lag": 2})
    numbers = steady.begin(trace=True).step(1)._simulation.trace
    opening = next(m.payload for _, m in numbers if isinstance(m.payload, fs.StockStatus))
    given = steady.set({"stock.initial_numbers": opening.numbers.ravel(), "stock.initial_f": None})
    assert_frame_equal(by_year(given), by_year(steady), rtol=1e-7)


def test_previous_biomass_sets_the_size_of_the_past():
    data = data_seen(aged({**GIVEN, "stock.previous_biomass": 900, "assessor.data_lag": 1}))[2000]
    assert data.biomass.values == approx(900)


def test_the_past_that_is_worked_back_cannot_make_a_stock_extinct():
    young = {**GIVEN, "stock.initial_numbers": [500, 400, 40, 10, 3], "stock.initial_f": 0.01}
    assert_frame_equal(
        by_year(aged({**young, "stock.extinction_threshold": 50})), by_year(aged(young))
    )


def test_each_replicate_has_its_own_past():
    lagged = {**GIVEN, "assessor.data_lag": 2, "replicates": 2}
    both = by_year(aged({**lagged, "stock.initial_f": fs.PerReplicate([0, 0.3])})).tac[2000]
    alone = [by_year(aged({**lagged, "stock.initial_f": f})).tac[2000].iloc[0] for f in (0, 0.3)]
    assert both.tolist() == approx(alone)


def test_given_numbers_and_a_long_interval_get_the_verdict_of_any_other_start():
    rare = {"assessor.interval": 3, "assessor.data_lag": 1}
    given = aged({**rare, "stock.initial_numbers": [200, 90, 120, 40, 110]})
    assert given.loops().growth_per_year == approx(aged(rare).loops().growth_per_year)
