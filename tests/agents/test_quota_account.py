"""Banking and borrowing move quota between years, and never make it."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import schaefer

TACS = [40, 80, 80, 80, 20]


def run(rule, **manager):
    changes = {"seasons": 4, "stock.initial_f": 0.04, "manager.rule": rule, "manager": manager}
    return schaefer(changes).run().timeseries


@pytest.mark.parametrize("lag", [0, 0.25, 0.5, 1.75])
def test_a_tac_that_changes_in_mid_year_makes_no_debt(lag):
    frame = run({"kind": "tac_schedule", "tacs": TACS}, banking=0.1, management_lag=lag)
    banked = frame.banked.fillna(0).to_numpy()
    assert banked.min() >= -1e-9
    assert banked.max() > 4
    assert banked[1:] == approx(np.cumsum(frame.tac - frame.catch)[:-1], abs=1e-9)
    assert frame.catch.sum() == approx(frame.tac.sum())


def test_a_year_without_a_tac_makes_no_debt():
    def rule(data):
        return fs.Advice(effort=0.3) if data.year == 2027 else 36.0

    frame = run(rule, banking=0.1)
    assert frame.catch[2] > 200
    assert frame.banked.to_numpy() == approx(0, abs=1e-9)
    assert frame.catch[3:].to_numpy() == approx(36)
