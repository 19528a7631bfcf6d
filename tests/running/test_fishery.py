"""Stepping, copying and changing a running fishery."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.support import column, grid, schaefer


@given(st.integers(0, 11), st.sampled_from([1, 2]), st.integers(0, 3), st.integers(1, 4))
def test_a_copy_continues_to_the_same_numbers(cod, pause, seasons, lag, lock):
    def remembering(data):
        data.memory["f"] = 0.5 * data.memory.get("f", 0.2) + 0.15 * data.depletion.latest
        return fs.Advice(f=data.memory["f"])

    timing = {"seasons": seasons, "manager.management_lag": lag, "manager.lock_years": lock}
    memory = {"stock.signal.autocorrelation": 0.5, "manager.forecast": "over_lock"}
    scenario = cod.set({**timing, **memory, "manager.rule": remembering})
    original = scenario.begin().step(pause + (seasons - 1) / 2)
    twin, left = original.copy(), 2002 - original.year
    original.state("stock").numbers *= 0.5
    original.step(left)
    whole = scenario.run().timeseries.drop(columns="rule")
    pd.testing.assert_frame_equal(twin.step(left).timeseries, whole, check_exact=True)
    assert not original.timeseries.equals(whole)


def test_a_running_fishery_can_change_its_rule_but_not_its_lags():
    fishery = schaefer().begin().step(5)
    assert grid(fishery.set({"manager.rule.f": 0.1}).step().timeseries, "tac")[4:, 0] == approx(
        [100, 50]
    )
    with pytest.raises(fs.InputError, match="lags cannot change"):
        fishery.set({"assessor.data_lag": 2})
    with pytest.raises(fs.InputError, match="ends when 2040 opens"):
        fishery.step(11)


def test_a_change_that_could_not_act_is_refused(cod):
    with pytest.raises(fs.InputError, match=r"fleet\.capacity: is fixed"):
        cod.begin().step().set({"fleet.capacity": 10})
    history = {"catch": 50, "years": 10, "depletion": 0.5, "adjust": "stock.K"}
    solved = schaefer({"stock.initial_f": 0, "history": history})
    with pytest.raises(fs.InputError, match=r"stock\.K: is fixed"):
        solved.set({"changes": [{"year": 2026, "set": {"stock.K": 5000}}]})


def test_a_change_by_hand_equals_a_scheduled_one():
    by_hand = schaefer().begin().step().set({"stock.K": 2000}).step(14)
    scheduled = schaefer({"changes": [{"year": 2026, "set": {"stock.K": 2000}}]})
    assert grid(by_hand.timeseries, "depletion") == approx(column(scheduled, "depletion"))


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
