"""What fishing and natural mortality remove, and the ceilings on it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.kernel import baranov
from tests.populations.stocks import TWO_AGES


@pytest.mark.parametrize(
    ("fishing", "removed"),
    [("pope", 1 - np.exp([-0.3, -0.6])), ("pulse", np.array([0.5, 1]) * (1 - np.exp(-0.6)))],
)
def test_a_pulse_by_hand(fishing, removed):
    frame = TWO_AGES.set({"stock.fishing": fishing, "stock.pulse_timing": 0.25}).run().timeseries
    assert frame.catch[0] == approx(100 * removed.sum() * np.exp(-0.1))
    assert frame.ssb[1] == approx(2 * np.exp(-0.4) * ([100, 50] @ (1 - removed)))
    assert frame.f[0] == approx(0.6)


@pytest.mark.parametrize(
    ("cap", "tac", "catch"), [(None, 500, 150), (0.6, 500, 120), (0.6, 110, 110)]
)
def test_a_pulse_takes_no_more_than_there_is(cap, tac, catch):
    pulse = {"fishing": "pulse", "pulse_timing": 0, "max_removal": cap, "max_f": 30}
    manager = fs.Manager(rule={"kind": "constant_catch", "catch": tac})
    assert TWO_AGES.set({"stock": pulse, "manager": manager}).run().timeseries.catch[0] == approx(
        catch
    )


@given(st.sampled_from(["baranov", "pope", "pulse"]), st.floats(0.05, 0.3))
def test_the_ceiling_on_the_harvest_rate_holds(fishing, rate):
    frame = (
        TWO_AGES.set({"stock.fishing": fishing, "stock.max_harvest_rate": rate / 2})
        .run()
        .timeseries
    )
    assert (frame.catch / frame.biomass).to_numpy() == approx(rate / 2)
    assert set(frame.bound) == {"stock"}


def test_mortality_may_differ_by_age():
    frame = (
        TWO_AGES.set({"stock.natural_mortality": [0.1, 0.7], "manager.rule.f": 0}).run().timeseries
    )
    assert frame.ssb[1] == approx(2 * (100 * np.exp(-0.1) + 50 * np.exp(-0.7)))


def test_a_solver_at_its_cap_leaves_a_row(cod, monkeypatch):
    monkeypatch.setattr(baranov, "MAX_ITERATIONS", 0)
    assert set(cod.run().events.event) == {"solver limit"}
