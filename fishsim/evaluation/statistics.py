"""Performance statistics: a score for each replicate, then one figure across replicates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.evaluation.outcome import Outcome
from fishsim.kernel.arrays import Array


@dataclass(frozen=True)
class Statistic:
    name: str
    label: str
    score: Callable[[Outcome], Any]
    unit: str = ""

    def estimate(self, scores: Array) -> tuple[float, float]:
        """The statistic and its Monte Carlo standard error."""
        if not scores.size:
            return np.nan, np.nan
        error = scores.std(ddof=1) / np.sqrt(scores.size) if scores.size > 1 else np.nan
        return float(scores.mean()), float(error)


def ratio(top: Array, bottom: Array) -> Array:
    """Zero where there is nothing to divide by: a catch that stays at zero has not varied."""
    return top / np.where(bottom > 0, bottom, np.inf)


def cv(values: Array) -> Array:
    return ratio(values.std(axis=0), values.mean(axis=0))


def variation(values: Array) -> Array:
    """Total change over total size, which stays finite through years of zero."""
    return ratio(np.abs(np.diff(values, axis=0)).sum(axis=0), values[1:].sum(axis=0))


STATISTICS = {
    statistic.name: statistic
    for statistic in (
        Statistic("mean_catch", "Mean catch", lambda o: o.catch.mean(axis=0), "{biomass}"),
        Statistic("catch_cv", "CV of catch", lambda o: cv(o.catch)),
        Statistic("catch_variation", "Yearly change of catch", lambda o: variation(o.catch)),
        Statistic("mean_f", "Mean F", lambda o: o.f.mean(axis=0), "per year"),
        Statistic("f_cv", "CV of F", lambda o: cv(o.f)),
        Statistic("mean_ssb", "Mean SSB", lambda o: o.ssb.mean(axis=0), "{biomass}"),
        Statistic(
            "risk",
            "Ever below 20% of unfished",
            lambda o: (o.closing("depletion") < 0.2).any(axis=0),
        ),
        Statistic("mean_profit", "Mean profit", lambda o: o.profit.mean(axis=0), "{money}"),
    )
}
