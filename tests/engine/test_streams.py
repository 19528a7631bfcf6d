"""A random draw depends on its seed, source, date and replicate alone."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fishsim.engine.clock import Clock
from fishsim.engine.streams import Streams
from fishsim.evaluation import runner
from tests.support import column, grid, schaefer

NOISY = {"replicates": 50, "stock.signal.cv": 0.1, "assessor.sources.survey.cv": 0.3}


@given(st.lists(st.integers(0, 5000), min_size=1, max_size=8), st.integers(-50, 50))
def test_a_draw_is_the_same_in_any_batch(replicates, step):
    whole = Streams(3, np.arange(5001), Clock(2000)).normal("source", step)
    some = Streams(3, np.array(replicates), Clock(1990, 4)).normal("source", (step + 10) * 4)
    np.testing.assert_array_equal(some, whole[replicates])


def test_draws_are_standard_normal_and_unrelated():
    replicates = np.arange(20_000)
    first, second = (Streams(seed, replicates, Clock(2000, 2)) for seed in (1, 2))
    draws = [first.normal("a", step) for step in (0, 1, 2, None)]
    draws += [first.normal("b", 0), second.normal("a", 0), np.roll(draws[0], 1024)]
    assert np.cov(draws) == approx(np.eye(7), abs=0.04)
    assert np.mean(draws, axis=1) == approx(0, abs=0.03)


@pytest.mark.parametrize(
    "changes",
    [
        {"assessor.dates": [year for year in range(2025, 2040) if year != 2030]},
        {"assessor.data_lag": 3},
        {"manager.lock_years": 2},
        {"assessor.sources.cpue.cv": 0.5},
        {"seasons": 4},
    ],
)
def test_draws_survive_changes_of_schedule_and_rule(changes):
    def deviations(scenario, tac):
        truth = {}

        def rule(data):
            truth["data"] = data
            return tac

        frame = scenario.set({"manager.rule": rule}).run().timeseries
        biomass, catch = grid(frame, "biomass"), grid(frame, "catch")
        grown = biomass[:-1] + 0.4 * biomass[:-1] * (1 - biomass[:-1] / 1000)
        survey = truth["data"].survey.between(2025, 2034).values / biomass[:10]
        return np.vstack([(biomass[1:] + catch[:-1]) / grown, survey])

    base = schaefer({**NOISY, "assessor.sources.survey.autocorrelation": 0.6})
    assert deviations(base.set(changes), 20.0) == approx(deviations(base, 30.0), rel=1e-9)


def test_a_replicate_is_the_same_alone_and_in_any_batch(cod):
    batch = cod.run(replicates=50).timeseries
    alone = cod.begin(replicates=[7]).step(12).timeseries
    assert grid(alone, "catch")[:, 0] == approx(grid(batch, "catch")[:, 7], rel=1e-12)
    in_blocks = runner.run(cod.set({"replicates": 50}), block=8).timeseries
    pd.testing.assert_frame_equal(batch, in_blocks, rtol=1e-9)


def test_adding_a_fleet_moves_no_draw(cod):
    base = cod.set({"stock.recruitment": {"kind": "constant", "number": 50}})
    joined = base.set(
        {"fleets": {"old": {"share": 0.7}, "new": {"share": 0.3, "selectivity": [1] * 15}}}
    )
    np.testing.assert_array_equal(column(joined, "recruits"), column(base, "recruits"))
