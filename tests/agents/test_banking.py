"""Carrying quota from one year to another."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import column, grid, schaefer


@given(st.floats(0, 0.3), st.floats(0, 0.3), st.sampled_from([1, 2]))
def test_banking_and_borrowing_move_quota_but_never_make_it(cod, banking, borrowing, seasons):
    banking += 0.001
    flexible = {"manager.banking": banking, "manager.borrowing": borrowing, "seasons": seasons}
    frame = cod.set({**flexible, "manager.max_tac": 45}).run().timeseries
    tac, catch, banked = (grid(frame, name) for name in ("tac", "catch", "banked"))
    assert banked[1:] == approx(np.cumsum(tac - catch, axis=0)[:-1], abs=1e-9)
    assert (banked[1:] <= banking * tac[:-1] + 1e-9).all()
    assert (banked[1:] >= -borrowing * tac[:-1] - 1e-9).all()


def test_banking_steadies_the_catch_and_yields_to_a_closure(cod):
    flexible = {"banking": 0.2, "borrowing": 0.2}
    rigid, smooth = cod.run(rules={"a": {}, "b": flexible}, replicates=50).summary().catch_variation
    assert smooth < 0.8 * rigid
    shut = schaefer({"manager": {**flexible, "rule": lambda data: 130.0 * (data.year != 2026)}})
    assert column(shut, "catch")[:2, 0] == approx([115, 0])
