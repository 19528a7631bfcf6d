"""Nyquist's count, on loops whose poles are known."""

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fishsim.feedback.linear_model import LinearModel
from fishsim.feedback.nyquist import nyquist_curve


def ours(loop):
    return LinearModel(loop.A, loop.B, loop.C, loop.D, 1, inputs=[], outputs=[], noise={})


@pytest.mark.parametrize(
    "numerator, denominator, turns, unstable_open",
    [
        ([0.5], [1, -1], 0, 0),
        ([2.5], [1, -1], 1, 0),
        ([-1e-4], [1, -1], 1, 0),
        ([0.5], [1, -1.2], -1, 1),
        ([0.1], [1, -1.2], 0, 1),
        ([0.999], [1, -1, 0], 0, 0),
        ([1.001], [1, -1, 0], 2, 0),
        ([0.1], [1, -2, 1], 2, 0),
        ([0.5, -0.4], [1, -2, 1], 0, 0),
        ([0.1], [1, 0, 1], 2, 0),
        ([0.1], [1, 1], 1, 0),
        ([1e-3], [1, 0, 0.9999], 2, 0),
        # Closed, this has a pole at 1, which neither grows nor fades.
        ([-0.5], [1, -0.5], 0, 0),
    ],
)
def test_textbook_loops(numerator, denominator, turns, unstable_open):
    curve = nyquist_curve(ours(control.ss(control.tf(numerator, denominator, 1))))
    assert (curve.encirclements, curve.unstable_open) == (turns, unstable_open)
    roots = np.roots(np.polyadd(denominator, numerator))
    assert curve.unstable_closed == (np.abs(roots) > 1 + 1e-9).sum()


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 8), st.integers(1, 4))
def test_the_count_of_any_matrix_loop(seed, states, cuts):
    draw = np.random.default_rng(seed).normal
    A, B = draw(size=(states, states)) / states**0.5, draw(size=(states, cuts))
    C, D = draw(size=(cuts, states)), np.tril(draw(size=(cuts, cuts)), -1)
    loop = control.ss(A, B, C, D, 1)
    closed = control.feedback(loop, np.eye(cuts)).poles()
    assert nyquist_curve(ours(loop)).unstable_closed == (np.abs(closed) > 1).sum()
    assert ours(loop).gain_at(np.array([0.6 + 0.8j]))[0] == approx(loop(0.6 + 0.8j, squeeze=False))
