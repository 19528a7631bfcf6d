"""One-dimensional searches that serve all replicates at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fishsim.kernel.arrays import TINY, Array

Curve = Callable[[Array], Array]
_HALVINGS, _SECANT_STEPS = 6, 6
_BROYDEN_STEPS, _SETTLED = 80, 1e-12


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


def crossing(curve: Curve, low: Array, high: Array | float) -> Array:
    """The last x at which a curve, kinks and all, is still positive: by halving the bracket."""
    for _ in range(56):
        middle = (low + high) / 2
        positive = curve(middle) > 0
        low, high = np.where(positive, middle, low), np.where(positive, high, middle)
    return low


def slope(curve: Curve, at: Array) -> Array:
    """The derivative by central differences, for positive `at`."""
    return (curve(at * (1 + 1e-5)) - curve(at * (1 - 1e-5))) / (2e-5 * at)


def peak(curve: Curve, scale: Array, highest: Array | float) -> Array:
    """Where a curve that rises from 0 first stops rising; `highest` if it never does."""
    return first_crossing(lambda at: slope(curve, at), scale, highest)


def fixed_point(update: Curve, start: Array) -> tuple[Array, Array]:
    """The x that `update` leaves as it is, and the replicates for which it was found.

    Broyden's method, for unknowns of a size near 1, such as logs. A replicate stops once it has
    converged, so it takes the same steps in any batch.
    """

    def dot(one: Array, other: Array) -> Array:
        return (one * other).reshape(-1, start.shape[-1]).sum(axis=0)

    def response(change: Array) -> Array:
        """The move of x that is expected to undo this much of the gap."""
        return sum((move * dot(along, change) for move, along in lessons), change)

    lessons: list[tuple[Array, Array]] = []
    x, gap = start, update(start) - start
    for _ in range(_BROYDEN_STEPS):
        unsettled = dot(gap, gap) > _SETTLED**2
        if not unsettled.any():
            break
        step = response(gap) * unsettled
        step /= np.maximum(np.sqrt(dot(step, step) / (step.size // step.shape[-1])), 1)
        x = x + step
        new_gap = update(x) - x
        closed, gap = gap - new_gap, new_gap
        lessons.append((step - response(closed), closed / (dot(closed, closed) + TINY)))
    return x, dot(gap, gap) <= (1e3 * _SETTLED) ** 2


def last_crossing(curve: Curve, grid: Array) -> Array:
    """The greatest x at which a curve falls through zero; 0 if it is nowhere positive.

    `grid` rises along its first axis, and is fine enough to show each stretch above zero.
    """
    positive = curve(grid) > 0
    last = len(grid) - 1 - np.argmax(positive[::-1], axis=0)
    low, high = (_at_rows(grid, row) for row in (last, np.minimum(last + 1, len(grid) - 1)))
    return np.where(positive.any(axis=0), crossing(curve, low, high), 0.0)


def summit(curve: Curve, grid: Array) -> Array:
    """Where a curve is highest, though it may have several peaks, or fall off a cliff."""
    best = np.argmax([curve(row) for row in grid], axis=0)
    low, high = (_at_rows(grid, np.clip(best + side, 0, len(grid) - 1)) for side in (-1, 1))
    return crossing(lambda at: slope(curve, at), low, high)


def _at_rows(grid: Array, rows: Array) -> Array:
    return np.broadcast_to(grid, (len(grid), len(rows)))[rows, np.arange(len(rows))]
