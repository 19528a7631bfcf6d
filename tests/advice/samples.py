"""Simulated catches and indices whose truth is known."""

import numpy as np
import pandas as pd

from fishsim.kernel import surplus

RATES = np.interp(np.arange(30), [0, 12, 16, 20, 29], [0.04, 0.3, 0.3, 0.08, 0.15])


def simulated(seed=0, sigma=0.15, p=1.0, rates=RATES, depletion=1.0, name="data.csv", **more):
    """r = 0.4, K = 1000 and q = 0.01, fished down and then rebuilt."""
    biomass = [1000.0 * depletion]
    for rate in rates:
        biomass.append(
            biomass[-1] * (1 - rate) + surplus.production(np.array(biomass[-1]), 0.4, 1000, p)
        )
    biomass, generator = np.array(biomass[:-1]), np.random.default_rng(seed)
    columns = {"year": 1990 + np.arange(len(rates)), "catch": rates * biomass}
    for heading, (q, own_sigma) in {"index": (0.01, sigma), **more}.items():
        columns[heading] = q * biomass * generator.lognormal(0, own_sigma, len(rates))
    pd.DataFrame(columns).to_csv(name, index=False)
    return name
