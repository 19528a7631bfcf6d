"""One-dimensional searches that serve all replicates at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fishsim.kernel.arrays import Array

Curve = Callable[[Array], Array]


def first_crossing(curve: Curve, low: Array, high: Array, iterations: int = 60) -> Array:
    """Where `curve`, positive at `low`, stops being so; `high` if it never does."""
    for _ in range(iterations):
        middle = (low + high) / 2
        positive = curve(middle) > 0
        low, high = np.where(positive, middle, low), np.where(positive, high, middle)
    return high


def slope(curve: Curve, at: Array) -> Array:
    """The derivative by central differences, for positive `at`."""
    gradient: Array = (curve(at * (1 + 1e-5)) - curve(at * (1 - 1e-5))) / (2e-5 * at)
    return gradient


def peak(curve: Curve, high: Array, iterations: int = 36) -> Array:
    """Where a curve that rises from 0 stops rising; `high` if it never does."""
    return first_crossing(lambda at: slope(curve, at), np.zeros_like(high), high, iterations)
