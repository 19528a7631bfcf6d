"""A production model's likelihood, for many sets of parameters or of data at once.

There is no process error. Each index is q times opening biomass with lognormal error, and q and
sigma take their best values in closed form. Parameters are the logs of r, K and, if free, p.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishsim.kernel import surplus
from fishsim.kernel.arrays import Array

R_BOUNDS = (0.01, 2.0)
K_BOUNDS = (1.0, 1000.0)
"""As multiples of the largest catch."""
P_BOUNDS = (0.01, 10.0)
_LEAST_SHARE = 1e-4
_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Likelihood:
    catch: Array
    """(years, 1 or replicates)."""
    log_index: Array
    """(indices, years + 1, 1 or replicates), with NaN for a gap."""
    exponent: float | None = 1.0
    """Pella and Tomlinson's p; None to estimate it."""
    initial_depletion: float = 1.0
    priors: tuple[tuple[int, float, float], ...] = ()
    """Lognormal priors as (which parameter, median, log-sd)."""
    relative_sd: Array | None = None
    """(indices, years + 1, 1): each value's log-sd over its index's sigma; None if all are 1."""

    @property
    def parameters(self) -> int:
        return 2 + (self.exponent is None)

    @cached_property
    def seen(self) -> Array:
        return np.isfinite(self.log_index)

    @cached_property
    def counts(self) -> Array:
        return self.seen.sum(axis=1)

    @cached_property
    def bounds(self) -> Array:
        """(2, parameters, 1 or replicates)."""
        largest = np.maximum(self.catch.max(axis=0), 1e-100)
        scales = np.array([np.ones_like(largest), largest, np.ones_like(largest)])
        bounds = np.array([R_BOUNDS, K_BOUNDS, P_BOUNDS]).T[..., None] * scales
        return np.log(bounds)[:, : self.parameters]

    def of(self, positions: Array) -> Likelihood:
        if self.catch.shape[-1] == 1:
            return self
        catch, log_index = (data.take(positions, -1) for data in (self.catch, self.log_index))
        return replace(self, catch=catch, log_index=log_index)

    def biomass(self, theta: Array) -> Array:
        """At each opening, and after the last catch. `theta` is (parameters, ..., replicates)."""
        r, k = np.exp(theta[:2])
        p = np.exp(theta[2]) if self.exponent is None else self.exponent
        return surplus.trajectory(self.initial_depletion * k, self.catch, r, k, p, _LEAST_SHARE * k)

    def residuals(self, biomass: Array) -> tuple[Array, Array]:
        """Log residuals over `relative_sd`, zero in a gap, and log q.

        Their shapes are (indices, years + 1, ...) and (indices, ...).
        """
        extra = (slice(None), slice(None), *[None] * (biomass.ndim - 2))
        # In place, since fresh arrays of this size cost more than the arithmetic.
        ratios = np.empty((len(self.log_index), *biomass.shape))
        ratios[1:] = np.log(biomass, out=ratios[0])
        np.subtract(self._filled[extra], ratios, out=ratios)
        ratios *= self._seen_as_numbers[extra]
        weighted = ratios if self.relative_sd is None else ratios * self._weights[extra]
        log_q = weighted.sum(axis=1, keepdims=True) / self.total_weights[:, None][extra]
        ratios -= log_q
        ratios *= self._root_weights[extra]
        return ratios, log_q[:, 0]

    def variances(self, residuals: Array) -> Array:
        """Each index's sigma squared, with divisor n."""
        return (
            np.einsum("iyr,iyr->ir", residuals, residuals) / np.maximum(self.counts, 1)
            + _LEAST_VARIANCE
        )

    def __call__(self, theta: Array) -> Array:
        """Minus the log likelihood and log priors, less a constant, for (parameters, replicates).

        It is infinite where the stock could not have given the catches.
        """
        biomass = self.biomass(theta)
        value = (self.counts * np.log(self.variances(self.residuals(biomass)[0]))).sum(axis=0) / 2
        for which, median, log_sd in self.priors:
            value = value + ((theta[which] - np.log(median)) / log_sd) ** 2 / 2
        possible = biomass.min(axis=0) > 1.001 * _LEAST_SHARE * np.exp(theta[1])
        possible &= (self.catch <= biomass[:-1]).all(axis=0)
        return np.where(possible & np.isfinite(value), value, np.inf)

    @cached_property
    def total_weights(self) -> Array:
        """For each index; 1 if it has no values."""
        return np.where(self.counts > 0, self._weights.sum(axis=1), 1)

    @cached_property
    def _seen_as_numbers(self) -> Array:
        return self.seen.astype(float)

    @cached_property
    def _root_weights(self) -> Array:
        return self._seen_as_numbers if self.relative_sd is None else self.seen / self.relative_sd

    @cached_property
    def _weights(self) -> Array:
        return self._root_weights**2

    @cached_property
    def _filled(self) -> Array:
        return np.where(self.seen, self.log_index, 0)
