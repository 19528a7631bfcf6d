"""One-dimensional searches that serve all replicates at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fishsim.kernel.arrays import Array

Curve = Callable[[Array], Array]
_HALVINGS, _SECANT_STEPS = 6, 6


def first_crossing(curve: Curve, scale: Array, highest: Array | float = np.inf) -> Array:
    """The least x at which a curve that starts positive stops being so; `highest` if it never does.

    The search walks up from a small fraction of `scale`, since far out a curve may be flat, and
    its sign mere rounding. Each replicate takes the same steps in any batch.
    """
    low, high = scale * 1e-9, np.minimum(scale / 4, highest)
    at_low, at_high = curve(low), curve(high)
    while (rising := (at_high > 0) & (high < highest)).any():
        low, at_low = np.where(rising, high, low), np.where(rising, at_high, at_low)
        high = np.where(rising, np.minimum(3 * high, highest), high)
        at_high = curve(high)
    never, at_once = at_high > 0, at_low <= 0
    # Halving first, to get clear of flat stretches; then the secant, kept inside the bracket.
    last, at_last, guess, at_guess = low, at_low, high, at_high
    best, least = high, np.full(at_high.shape, np.inf)
    for iteration in range(_HALVINGS + _SECANT_STEPS):
        point = (low + high) / 2
        if iteration >= _HALVINGS:
            rise = at_guess - at_last
            secant = guess - at_guess * (guess - last) / np.where(rise == 0, np.inf, rise)
            point = np.where((secant >= low) & (secant <= high), secant, point)
        last, at_last, guess, at_guess = guess, at_guess, point, curve(point)
        low, high = np.where(at_guess > 0, guess, low), np.where(at_guess > 0, high, guess)
        if iteration >= _HALVINGS:
            # Once at the root, a secant is all rounding, so the last point need not be the best.
            best = np.where(np.abs(at_guess) < least, guess, best)
            least = np.fmin(least, np.abs(at_guess))
    return np.where(never, highest, np.where(at_once, 0, best))


def slope(curve: Curve, at: Array) -> Array:
    """The derivative by central differences, for positive `at`."""
    return (curve(at * (1 + 1e-5)) - curve(at * (1 - 1e-5))) / (2e-5 * at)


def peak(curve: Curve, scale: Array, highest: Array | float) -> Array:
    """Where a curve that rises from 0 first stops rising; `highest` if it never does."""
    return first_crossing(lambda at: slope(curve, at), scale, highest)
