"""A loop's gain round the unit circle, and Nyquist's count of the turns that it makes round -1.

Where several decisions are cut at once the gain is a matrix, and its eigenvalues are the curves.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fishsim.feedback.linear_model import LinearModel
from fishsim.kernel.arrays import Array

# Rounding splits a double pole of the open loop by about 1e-5.
_OPEN_ON_CIRCLE, _CLOSED_ON_CIRCLE = 5e-5, 1e-6
_WIDEST_DETOUR = 2e-3
_LONGEST_STEP = 0.08
"""Between points of a curve, as a share of their distance from -1."""
_MOST_HALVINGS, _MOST_POINTS = 40, 20_000


@dataclass(frozen=True)
class NyquistCurve:
    loci: Array
    """As (points, curves), from frequency 0 up. Negative frequencies give the mirror image."""
    on_detour: Array
    """The points at which the path goes outside a pole on the unit circle, to count it stable."""
    unstable_open: int
    """P: the open loop's poles outside the path."""

    @property
    def encirclements(self) -> int:
        """N: the clockwise turns of all the curves round -1, with their mirror images."""
        seen = 1 + self.loci
        return round(-np.angle(seen[1:] / seen[:-1]).sum() / np.pi)

    @property
    def unstable_closed(self) -> int:
        """Z = N + P."""
        return self.encirclements + self.unstable_open


def nyquist_curve(loop: LinearModel) -> NyquistCurve:
    feedback = np.linalg.solve(np.eye(len(loop.D)) + loop.D, loop.C)
    opened, closed = _rates(loop.A), _rates(loop.A - loop.B @ feedback)
    outward = _detours(opened, closed)

    def gains(angles: Array) -> Array:
        return np.linalg.eigvals(loop.gain_at(np.exp(outward(angles) + 1j * angles)))

    angles = _first_angles(np.concatenate([opened, closed]))
    values = gains(angles)
    for _ in range(_MOST_HALVINGS):
        coarse = _too_far_apart(values)
        if not coarse.any() or len(angles) > _MOST_POINTS:
            break
        between = (angles[:-1] + angles[1:])[coarse] / 2
        places = np.flatnonzero(coarse) + 1
        values = np.insert(values, places, gains(between), axis=0)
        angles = np.insert(angles, places, between)
    unstable = int((opened.real > outward(np.abs(opened.imag))).sum())
    return NyquistCurve(followed(values), outward(angles) > 0, unstable)


def followed(eigenvalues: Array) -> Array:
    """Each eigenvalue, followed from one frequency to the next, but for any that stay at zero."""
    from scipy.optimize import linear_sum_assignment

    loci = np.take_along_axis(eigenvalues, np.argsort(-np.abs(eigenvalues), axis=1), axis=1)
    sizes = np.abs(loci)
    loci = loci[:, (sizes > 1e-6 * np.maximum(sizes[:, :1], np.median(sizes[:, 0]))).any(axis=0)]
    for before, now in pairwise(loci) if loci.shape[1] > 1 else ():
        now[:] = now[linear_sum_assignment(np.abs(before[:, None] - now) ** 2)[1]]
    return loci


def _rates(transition: Array) -> Array:
    """The logs of the poles, so that the unit circle is the imaginary axis."""
    poles = np.linalg.eigvals(transition).astype(complex)
    return np.log(poles[np.abs(poles) > 1e-3])


def _detours(opened: Array, closed: Array) -> Callable[[Array], Array]:
    """How far outside the unit circle the path runs at each angle.

    It makes a half circle round each pole that is on it, too small to take in any other pole.
    """
    rates = np.concatenate([opened, closed])
    near = np.repeat([_OPEN_ON_CIRCLE, _CLOSED_ON_CIRCLE], [len(opened), len(closed)])
    on_circle = np.abs(rates.real) < near
    centres = np.abs(rates[on_circle].imag)
    gaps = np.abs(rates[~on_circle, None] - 1j * centres)
    radii = np.minimum(gaps.min(axis=0, initial=np.inf) / 2, _WIDEST_DETOUR)

    def outward(angles: Array) -> Array:
        return np.sqrt((radii**2 - (angles[:, None] - centres) ** 2).max(axis=1, initial=0))

    return outward


def _first_angles(rates: Array) -> Array:
    """A pole near the circle makes a turn so quick that it could slip between even points."""
    sharp = rates[np.abs(rates.real) < 0.05]
    sides = np.geomspace(1e-7, 0.05, 18)
    beside = np.abs(sharp.imag)[:, None] + np.concatenate([-sides, sides])
    return np.unique(np.clip(np.append(np.linspace(0, np.pi, 301), beside), 0, np.pi))


def _too_far_apart(eigenvalues: Array) -> Array:
    """The steps over which some eigenvalue has no close successor, or no close forerunner."""
    before, after = eigenvalues[:-1, :, None], eigenvalues[1:, None, :]
    steps = np.abs(after - before) / np.minimum(np.abs(1 + before), np.abs(1 + after))
    return np.maximum(steps.min(axis=1), steps.min(axis=2)).max(axis=1) > _LONGEST_STEP
