"""Errors by resampling the replicates. Every case is resampled alike, so differences are paired.

A sampled number is an array: its value, and then its value in each resample.
"""

from __future__ import annotations

import numpy as np

from fishsim.evaluation.scores import Scores
from fishsim.evaluation.statistics import Statistic
from fishsim.kernel.arrays import Array

RESAMPLES = 400
# Beyond so many, replicates are resampled in batches, which bounds the time and the memory.
_MOST_BATCHES = 1000


class Resampler:
    def __init__(self, replicates: int) -> None:
        self._batches = batches = min(replicates, _MOST_BATCHES)
        even = np.full(batches, 1 / batches)
        self._counts = np.random.default_rng(0).multinomial(batches, even, RESAMPLES)
        self._weights = self._counts.astype(float)

    def sampled(self, statistic: Statistic, scores: Scores) -> Array:
        values = scores.by_name[statistic.score_name]
        found = np.full(1 + RESAMPLES, np.nan)
        if len(scores.replicates):
            found[0] = statistic.value(values)
        if len(scores.replicates) > 1:
            found[1:] = self._resampled(statistic, values, scores.replicates % self._batches)
        return found

    def _resampled(self, statistic: Statistic, values: Array, batch: Array) -> Array:
        if statistic.percentile is not None:
            picks = (np.repeat(values, counts[batch]) for counts in self._counts)
            return np.array([statistic.value(pick) if len(pick) else np.nan for pick in picks])
        sums = [np.bincount(batch, row, self._batches) for row in np.atleast_2d(values)]
        sizes = self._weights @ np.bincount(batch, minlength=self._batches)
        with np.errstate(invalid="ignore"):
            # A statistic of the worst year has a row for each year; any other has one row.
            means: Array = (np.array(sums) @ self._weights.T).max(axis=0) / sizes
        return means


def value_and_error(sampled: Array) -> tuple[float, float]:
    known = sampled[1:][np.isfinite(sampled[1:])]
    has_error = len(known) > 1 and np.isfinite(sampled[0])
    return float(sampled[0]), float(known.std(ddof=1)) if has_error else np.nan
