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


def steady_biomass(
    harvest_rate: Array | float, r: Array | float, K: Array | float, p: Array | float
) -> Array:
    """The biomass whose surplus is `harvest_rate` of it; zero if the rate is too high."""
    p = np.maximum(p, _LEAST_EXPONENT)
    strain = p * harvest_rate / r
    return np.where(strain < 1, K * np.exp(np.log1p(-np.minimum(strain, 1 - 1e-16)) / p), 0.0)
