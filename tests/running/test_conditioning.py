"""Conditioning each replicate on a history."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from fishsim.evaluation import runner
from tests.populations.stocks import GROWN
from tests.support import grid, schaefer


def test_each_replicate_is_conditioned_under_its_own_deviations():
    result = GROWN.run()
    opening = result.timeseries.query("year == 2010").depletion.to_numpy()
    assert opening == approx(result.table("parameters")["history.depletion"], abs=2e-6)
    assert opening.std() > 0.04
    assert result.events.empty
    in_blocks = runner.run(GROWN, block=7).timeseries
    pd.testing.assert_frame_equal(in_blocks, result.timeseries, rtol=1e-9)


def test_a_depletion_that_cannot_be_reached_is_counted():
    history = {"catch": [10, 10], "depletion": fs.PerReplicate([0.6, 1.5]), "adjust": "stock.K"}
    events = schaefer({"history": history, "replicates": 2}).run().events
    assert events[["replicate", "event"]].to_numpy().tolist() == [[1, "not conditioned"]]


def test_a_history_can_follow_a_straight_line():
    scenario = fs.load("ohshimo-naya").set(
        {"history.straight": True, "noise": False, "replicates": 3}
    )
    biomass = grid(scenario.run(rules=["set-3"]).table("history"), "biomass")
    assert biomass[:, 2] == approx(np.linspace(7500, 2500, 21)[:-1])


def test_rejection_keeps_only_histories_that_meet_the_requirements():
    history = {"catch": [60] * 10, "require": [{"quantity": "depletion", "min": 0.6}]}
    start = {"stock.initial_f": 0, "stock.K": fs.Uniform(200, 1000), "replicates": 600}
    scenario = schaefer({**start, "history": history})
    result, free = scenario.run(), scenario.set({"history.require": None}).run()
    assert result.table("history").depletion.min() >= 0.6
    passing = (free.table("history").groupby("replicate").depletion.min() >= 0.6).to_numpy()
    attempts = result.table("parameters").attempts.to_numpy()
    np.testing.assert_array_equal(attempts == 1, passing)
    assert 1 / attempts.mean() == approx(passing.mean(), abs=0.04)
    pd.testing.assert_frame_equal(runner.run(scenario, block=250).timeseries, result.timeseries)
    with pytest.raises(fs.InputError, match=r"history.require: .* met these in none"):
        scenario.set({"stock.K": 200, "replicates": 2}).run()


def test_a_requirement_may_name_the_only_fleet():
    require = [{"quantity": "f", "fleets": ["trawl"], "max": 1}]
    history = {"catch": 50, "years": 5, "require": require}
    result = schaefer({"fleets": {"trawl": {"share": 1}}, "history": history}).run()
    assert result.table("parameters").attempts.tolist() == [1]
