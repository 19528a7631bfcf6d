"""Stocks that collapse or die out."""

import numpy as np
import pytest
from pytest import approx

from tests.support import column, grid, schaefer


def test_collapse_is_defined():
    greedy = {"stock.initial_f": 0.36, "manager.rule": {"kind": "constant_catch", "catch": 5000}}
    result = schaefer({**greedy, "replicates": 2}).run()
    first = result.timeseries.iloc[0]
    assert [first.biomass, first.catch, first.shortfall] == approx([100, 100, 4900])
    assert first.bound == "stock"
    assert (result.timeseries.biomass >= 0).all()
    assert np.isfinite(result.summary().drop(columns="rule").to_numpy(float)).all()


@pytest.mark.parametrize("seasons", [1, 4])
def test_a_collapsed_age_structured_stock_gives_finite_numbers(cod, seasons):
    ruin = {"fleet.selectivity": [1] * 15, "fleet.capacity": 1e6, "stock.max_f": 40}
    rule = {"kind": "constant_catch", "catch": 5000}
    result = cod.set({**ruin, "manager.rule": rule, "seasons": seasons, "years": 200}).run()
    numbers = result.timeseries.drop(columns=["rule", "bound"]).to_numpy(float)
    assert np.isfinite(numbers).all()
    assert result.timeseries.biomass.iloc[-1] < 1e-100
    assert result.events.empty


def test_an_extinct_stock_stays_at_zero(cod):
    def raid(data):
        return 5000.0 if data.year < 1994 else 0.0

    scenario = cod.set({"manager.rule": raid, "fleet.capacity": 5000, "years": 30})
    assert column(scenario, "biomass")[-1].min() > 100
    result = scenario.set({"stock.extinction_threshold": 130}).run()
    assert (grid(result.timeseries, "biomass")[6:] == 0).all()
    assert list(result.events.event) == ["extinction"] * 6
