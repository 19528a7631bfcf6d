"""What a long series does: whether it lies still, fades or repeats, and with what period."""

from __future__ import annotations

import numpy as np

from fishsim.kernel.arrays import Array

STILL, FAINT = 1e-5, 1e-3
"""Ranges, as shares of the greatest value."""
_UNEVEN = 3


def is_flat(values: Array, tolerance: float) -> bool:
    return bool(np.ptp(values) <= tolerance * values.max())


def range_of(values: Array) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def period_of(values: Array) -> float | None:
    """The mean time between upward crossings of the mean."""
    return time_between_rises(values - values.mean())


def time_between_rises(values: Array) -> float | None:
    gaps = _gaps_between_rises(values)
    return float(gaps.mean()) if len(gaps) > 1 else None


def uneven_beats(values: Array) -> tuple[float, float] | None:
    """A quick ripple on a slow wave has a mean period that is like neither."""
    # Interpolation can bring two rises nearer than yearly values could show.
    gaps = np.maximum(_gaps_between_rises(values - values.mean()), 2)
    return range_of(gaps) if len(gaps) > 1 and gaps.max() > _UNEVEN * gaps.min() else None


def _gaps_between_rises(values: Array) -> Array:
    """Between upward crossings of zero, which are interpolated."""
    before = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    return np.diff(before + values[before] / (values[before] - values[before + 1]))


def repeats(ssb: Array) -> bool:
    """Whether its two halves have the same range and period."""
    first, second = np.array_split(ssb, 2)
    periods = period_of(first), period_of(second)
    if periods[0] is None or periods[1] is None or is_flat(second, STILL):
        return False
    moved = np.abs(np.subtract(range_of(first), range_of(second))).max()
    return bool(moved < 2e-3 * np.ptp(second) and abs(periods[0] / periods[1] - 1) < 5e-3)


def keeps_swinging(ssb: Array) -> bool:
    """A swing that is a tenth smaller in each third of the years than in the last is dying away."""
    swings = [np.ptp(part) for part in np.array_split(ssb, 3)]
    shrinks = swings[2] < 0.9 * swings[1] < 0.81 * swings[0]
    return period_of(ssb) is not None and not shrinks and not is_flat(ssb, STILL)


def is_fading(ssb: Array) -> bool:
    """Whether what movement is left is faint, and less than it was."""
    first, second = np.array_split(ssb, 2)
    return is_flat(second, FAINT) and bool(np.ptp(second) < 0.8 * np.ptp(first))
