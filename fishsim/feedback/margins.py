"""Gain and phase margins at the link from the Manager to the fleet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.feedback.linear_model import LinearModel
from fishsim.kernel.arrays import Array

_GAINS = np.concatenate([[0], np.geomspace(0.01, 1000, 61)])


@dataclass(frozen=True)
class Margins:
    stable_gains: tuple[float, float] | None = None
    """The range of factors on the regulation's deviations, nearest to 1, that is stable."""
    phase_degrees: float | None = None

    @property
    def gain(self) -> float | None:
        """The factor at which stability is lost; below 1 if less gain would restore it."""
        if self.stable_gains is None or self.stable_gains[0] > 1 or np.isinf(self.stable_gains[1]):
            return None
        return self.stable_gains[1]


def carries_feedback(loop: LinearModel | None) -> bool:
    return loop is not None and bool(np.abs(loop.response(np.array([0.013, 0.071]))).max() > 1e-7)


def margins_of(loop: LinearModel) -> Margins:
    gains = _stable_gains(loop)
    stable = gains is not None and gains[0] < 1 < gains[1]
    return Margins(gains, _phase_margin(loop) if stable and len(loop.inputs) == 1 else None)


def _stable_gains(loop: LinearModel) -> tuple[float, float] | None:
    from scipy.optimize import brentq

    def excess(gain: float) -> float:
        feedback = np.linalg.solve(np.eye(len(loop.D)) + gain * loop.D, gain * loop.C)
        return float(np.abs(np.linalg.eigvals(loop.A - loop.B @ feedback)).max() - 1)

    one = int(np.argmin(np.abs(_GAINS - 1)))
    outward = sorted(range(len(_GAINS)), key=lambda index: abs(index - one))
    seed = next((index for index in outward if excess(_GAINS[index]) < 0), None)
    if seed is None:
        return None

    def edge(direction: int, beyond: float) -> float:
        for index in range(seed + direction, len(_GAINS) if direction > 0 else -1, direction):
            if excess(_GAINS[index]) >= 0:
                return float(brentq(excess, _GAINS[index - direction], _GAINS[index], xtol=1e-9))
        return beyond

    return edge(-1, 0.0), edge(1, np.inf)


def _phase_margin(loop: LinearModel) -> float | None:
    """The least change of phase that would put the loop's gain on -1."""
    from scipy.optimize import brentq

    def gain(frequency: Array | float) -> Array:
        return loop.response(np.atleast_1d(frequency))[:, 0, 0]

    # A sharp resonance could slip between the points of a plain grid.
    resonances = np.abs(np.angle(np.linalg.eigvals(loop.A))) / (2 * np.pi)
    grid = np.unique(np.concatenate([np.geomspace(1e-4, 0.5, 150), resonances[resonances > 0]]))
    grid /= loop.years
    above = np.abs(gain(grid)) > 1
    crossings = [
        brentq(lambda f: abs(gain(f)[0]) - 1, grid[index], grid[index + 1], xtol=1e-10)
        for index in np.flatnonzero(above[:-1] != above[1:])
    ]
    return min((180 - abs(float(np.angle(gain(f)[0], deg=True))) for f in crossings), default=None)
