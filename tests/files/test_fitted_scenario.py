"""The scenario that a fit writes."""

import numpy as np
from pytest import approx

import fishsim as fs
from tests.support import grid


def test_the_scenario_carries_the_fit_and_starts_where_the_data_end(cli):
    assert (
        "Landings (t)"
        in cli("fit", "simulated-fishery", "--scenario", "s.toml", "--replicates", 300).err
    )
    assert "exists already" in cli("fit", "simulated-fishery", "--scenario", "s.toml", status=2).err
    fit, scenario = fs.fit("simulated-fishery"), fs.load("s.toml")
    result = scenario.run(rules=["Islope1"])
    drawn, opening = result.table("parameters"), result.timeseries.query("year == 2025")
    assert np.corrcoef(drawn["stock.r"], drawn["stock.K"])[0, 1] < -0.9
    assert np.quantile(drawn["stock.r"], [0.025, 0.975]) == approx(fit.intervals["r"], rel=0.06)
    assert opening.biomass.to_numpy() == approx(fit.biomass_draws(300)[-1], rel=1e-5)
    assert grid(result.table("history"), "catch")[:, 7] == approx(fit.catch)
