"""Pella and Tomlinson's surplus production, (r / p) B (1 - (B / K)^p).

p = 1 is Schaefer's model, and the limit at p = 0 is Fox's, r B ln(K / B).
"""

from __future__ import annotations

import numpy as np

from fishsim.kernel.arrays import TINY, Array

# Below this, expm1 and log1p give Fox's limit to full precision.
_LEAST_EXPONENT = 1e-30


def production(biomass: Array, r: Array | float, K: Array | float, p: Array | float) -> Array:
    if isinstance(p, float) and p == 1:
        return r * biomass * (1 - biomass / K)
    p = np.maximum(p, _LEAST_EXPONENT)
    return -r * biomass * np.expm1(p * np.log(biomass / K + TINY)) / p


def trajectory(
    first: Array, catches: Array, r: Array, K: Array, p: Array | float, least: Array
) -> Array:
    """Biomass at each opening and after the last catch, never below `least`."""
    biomass = np.empty((len(catches) + 1, *first.shape))
    biomass[0], gain, crowding = first, 1 + r, r / K
    for now, catch, after in zip(biomass, catches, biomass[1:], strict=False):
        if isinstance(p, float) and p == 1:
            # In place, since a fit spends most of its time here.
            np.subtract(gain, np.multiply(crowding, now, out=after), out=after)
            after *= now
        else:
            np.add(now, production(now, r, K, p), out=after)
        after -= catch
        np.maximum(after, least, out=after)
    return biomass


def steady_biomass(
    harvest_rate: Array | float, r: Array | float, K: Array | float, p: Array | float
) -> Array:
    """The biomass whose surplus is `harvest_rate` of it; zero if the rate is too high."""
    p = np.maximum(p, _LEAST_EXPONENT)
    strain = p * harvest_rate / r
    return np.where(strain < 1, K * np.exp(np.log1p(-np.minimum(strain, 1 - 1e-16)) / p), 0.0)
