"""Telling a spectrum's peak from its scatter."""

from __future__ import annotations

import numpy as np

from fishsim.kernel.arrays import TINY, Array

_FEWEST_POINTS = 8
_LEAST_RISE, _SCATTERS, _LEAST_SHARE = 1.5, 6, 0.1


def peak_of(power: Array) -> int | None:
    """The place of the highest peak that stands clear on both sides, by rising frequency.

    It must rise by half, and by six times the scatter, and reach a tenth of the greatest power.
    """
    if len(power) < _FEWEST_POINTS or not (np.isfinite(power).all() and power.max() > 0):
        return None
    logs = np.log(np.maximum(power, 1e-20 * power.max() + TINY))
    # Taking out the mean also takes power from the lowest frequency.
    logs[0] = max(logs[:2])
    # The window ties each point to its neighbours, so the scatter is taken two apart.
    bends = logs[4:] - 2 * logs[2:-2] + logs[:-4]
    scatter = np.median(np.abs(bends)) / (0.6745 * np.sqrt(6))
    smooth = np.log(_smoothed(np.exp(logs)))
    # A spectrum folds back at its highest frequency, so a two-year cycle has two sides too.
    folded = np.append(smooth, smooth[::-1])
    high = np.flatnonzero(smooth >= smooth.max() + np.log(_LEAST_SHARE))
    least = max(np.log(_LEAST_RISE), _SCATTERS * scatter)
    clear = [place for place in high.tolist() if _prominence(folded, place) >= least]
    return max(clear, key=smooth.__getitem__, default=None)


# scipy.signal and scipy.ndimage have these two, but take half a second to import.


def _smoothed(values: Array) -> Array:
    """By a Gaussian with an SD of one point."""
    weights = np.exp(-0.5 * np.arange(-4, 5) ** 2)
    return np.convolve(np.pad(values, 4, "symmetric"), weights / weights.sum(), "valid")


def _prominence(values: Array, place: int) -> float:
    """The least that one must descend from there, to reach higher ground or an end."""
    sides = values[place::-1], values[place:]
    floors = (side[np.maximum.accumulate(side) <= side[0]].min() for side in sides)
    return float(values[place] - max(floors))
