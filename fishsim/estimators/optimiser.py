"""Levenberg and Marquardt's method, stepping every replicate's fit together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.estimators.likelihood import Likelihood
from fishsim.kernel.arrays import Array

MAX_ITERATIONS = 200
_NUDGE = 1e-6
_GAIN_TOLERANCE = 1e-10


@dataclass
class Optimum:
    theta: Array
    value: Array
    converged: Array
    on_bound: Array
    """(parameters, replicates)."""


def starting_points(likelihood: Likelihood, rates: tuple[float, ...]) -> Array:
    """For each r, the best of a range of K: (rates, parameters, replicates)."""
    low, high = likelihood.bounds
    starts = []
    for r in rates:
        candidates = np.zeros((14, *low.shape))
        candidates[:, 0] = np.log(r)
        # MSY from a fifth of the largest catch to ten times it.
        candidates[:, 1] = low[1] + np.log(4 * np.geomspace(0.2, 10, 14) / r)[:, None]
        candidates = np.clip(candidates, low, high)
        starts.append(_best(candidates, np.array([likelihood(theta) for theta in candidates])))
    return np.array(starts)


def best_of(likelihood: Likelihood, starts: Array) -> Optimum:
    """The best optimum from several starts, given as (starts, parameters, replicates)."""
    count, _, width = starts.shape
    found = minimise(likelihood.of(np.tile(np.arange(width), count)), np.hstack(list(starts)))
    chosen = np.argmin(found.value.reshape(count, width), axis=0) * width + np.arange(width)
    return Optimum(
        found.theta[:, chosen],
        found.value[chosen],
        found.converged[chosen],
        found.on_bound[:, chosen],
    )


def minimise(likelihood: Likelihood, start: Array) -> Optimum:
    """A replicate leaves the batch once it has converged, so the others cannot affect it."""
    low, high = np.broadcast_to(likelihood.bounds, (2, *start.shape))
    theta = np.clip(start, low, high)
    value = likelihood(theta)
    damping, converged = np.full(len(value), 1e-3), np.zeros(len(value), dtype=bool)
    active = np.flatnonzero(np.isfinite(value))
    for _ in range(MAX_ITERATIONS):
        if not active.size:
            break
        own, here = likelihood.of(active), theta.take(active, -1)
        gradient, curvature = _derivatives(own, here)
        # A parameter that is pressed against its bound stays there.
        free = ~(
            ((here <= low[:, active]) & (gradient > 0))
            | ((here >= high[:, active]) & (gradient < 0))
        )
        gradient, curvature = gradient * free, curvature * free * free[:, None]
        step = _solve(curvature, gradient, damping[active])
        trial = np.clip(
            here - step / np.maximum(np.abs(step).max(axis=0), 1), low[:, active], high[:, active]
        )
        trial_value = own(trial)
        better = trial_value < value[active]
        theta[:, active[better]], value[active[better]] = trial[:, better], trial_value[better]
        damping[active] *= np.where(better, 0.2, 8)
        undamped_step = _solve(curvature, gradient, 0 * damping[active])
        still_to_gain = (gradient * undamped_step).sum(axis=0) / 2
        # Where no step however short helps, rounding or the edge of the possible has been reached.
        done = (still_to_gain < _GAIN_TOLERANCE) | (damping[active] > 1e12)
        converged[active[done]] = True
        active = active[~done]
    return Optimum(theta, value, converged, (theta <= low + 1e-6) | (theta >= high - 1e-6))


def _derivatives(likelihood: Likelihood, theta: Array) -> tuple[Array, Array]:
    """The gradient, and Gauss and Newton's stand-in for the second derivatives."""
    nudges = np.hstack([np.zeros((len(theta), 1)), _NUDGE * np.eye(len(theta))])
    residuals, _ = likelihood.residuals(likelihood.biomass(theta[:, None] + nudges[..., None]))
    here = residuals[:, :, 0]
    changes, variances = residuals[:, :, 1:], likelihood.variances(here)[:, None]
    changes -= here[:, :, None]
    gradient = (np.einsum("iypr,iyr->ipr", changes, here) / variances).sum(axis=0) / _NUDGE
    products = np.einsum("iypr,iyqr->ipqr", changes, changes)
    curvature = (products / variances[:, None]).sum(axis=0) / _NUDGE**2
    for which, median, log_sd in likelihood.priors:
        gradient[which] += (theta[which] - np.log(median)) / log_sd**2
        curvature[which, which] += 1 / log_sd**2
    return gradient, curvature


def _solve(curvature: Array, gradient: Array, damping: Array) -> Array:
    matrices = curvature.transpose(2, 0, 1).copy()
    diagonal = np.einsum("rpp->rp", matrices)
    diagonal += damping[:, None] + 1e-12 * diagonal.max(axis=1, keepdims=True) + 1e-12
    return np.linalg.solve(matrices, gradient.T[..., None])[..., 0].T


def _best(candidates: Array, values: Array) -> Array:
    return np.take_along_axis(candidates, np.argmin(values, axis=0)[None, None], axis=0)[0]
