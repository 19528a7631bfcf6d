"""The Fleet's effort, books and implementation error."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.support import column, data_seen, grid, schaefer


def test_the_books_balance_and_profit_moves_capacity(cod):
    frame = cod.run().timeseries
    assert frame.revenue.to_numpy() == approx(4.5e6 * frame.catch)
    cost = 25_000 * frame.capacity + 65_000 * frame.effort + 0.4 * frame.revenue
    assert frame.profit.to_numpy() == approx(frame.revenue - cost)
    rate, capacity = grid(frame, "profit") / grid(frame, "cost"), grid(frame, "capacity")
    growth = 1 + 0.05 * np.vectorize(math.erf)(rate / (0.1 * math.sqrt(2)))
    assert capacity[1:] == approx(capacity[:-1] * growth[:-1])


@given(st.floats(50, 600), st.floats(0.05, 0.8))
def test_effort_is_the_lesser_of_capacity_and_the_regulation(cod, capacity, f):
    frame = cod.set({"fleet.capacity": capacity, "manager.rule.f": f}).run().timeseries
    by_tac = frame.bound == "tac"
    assert frame.catch[by_tac].to_numpy() == approx(frame.tac[by_tac])
    assert frame.effort[~by_tac].to_numpy() == approx(frame.capacity[~by_tac])
    assert (frame.effort <= frame.capacity * (1 + 1e-12)).all()
    assert (frame.catch + frame.shortfall).to_numpy() == approx(frame.tac)


def test_implementation_error_has_its_bias_and_cv():
    error = {"fleet.implementation": {"cv": 0.2, "bias": 1.1}, "replicates": 2000}
    frame = schaefer(error).run().timeseries
    ratio = frame.catch / frame.tac
    assert [ratio.mean(), ratio.std() / ratio.mean()] == approx([1.1, 0.2], abs=0.005)


def test_a_new_regulation_replaces_the_old_and_the_binding_one_is_recorded():
    def switch(data):
        return fs.Advice(effort=0.2) if data.year < 2030 else fs.Advice(tac=80)

    scenario = schaefer({"manager.rule": switch})
    frame = scenario.run().timeseries.set_index("year")
    assert (frame.bound[2029], frame.bound[2030]) == ("effort", "tac")
    assert [frame.biomass[2030], frame.catch[2030]] == approx([500, 80])
    nudged = column(scenario.set({"fleet.implementation.bias": 0.99999}), "catch")[:, 0]
    assert 0 < abs(nudged / frame.catch - 1).max() < 1e-4


@pytest.mark.parametrize(("detected", "reported"), [(True, 96), (False, 80)])
def test_overfishing_may_go_unreported(detected, reported):
    error = {"bias": 1.2, "detected": detected, "in_history": True}
    scenario = schaefer({"fleet.implementation": error, "history.catch": [80, 80]})
    assert data_seen(scenario, 80.0)[2028].catch.values == approx(reported)
    assert scenario.run().table("history").catch.to_numpy() == approx(96)
