"""Fitting all replicates at once, against a scipy fit for each."""

import math

import numpy as np
from scipy.optimize import least_squares

import fishsim as fs
from fishsim.rules.data import Data
from tests.benchmarks.timing import ratio


def received(replicates):
    """The estimator, and what an Assessor holds after ten managed years."""
    scenario = fs.fit("simulated-fishery").scenario(replicates).only("forty_ten")
    series = scenario.begin().step(10).state("assessor").series
    return scenario.assessor.estimator, series


def together(estimator, series):
    """From a cold start, which is the slower way: in a run, the last optimum is the start."""
    return estimator(Data(series, 2034, 2034, 2025, np.zeros(len(series["catch"].latest)), True))


def one_by_one(series):
    catches = series["catch"].values.T.tolist()
    logs = np.log(series["index"].values.T)
    seen = np.flatnonzero(np.isfinite(logs[0]))
    rows = seen + int(series["index"].years[0] - series["catch"].years[0])

    def residuals(theta, catch, log_index):
        r, k = math.exp(theta[0]), math.exp(theta[1])
        biomass = [k]
        for removed in catch:
            now = biomass[-1]
            biomass.append(max(now + r * now * (1 - now / k) - removed, 1e-4 * k))
        ratios = log_index - np.log(biomass)[rows]
        return ratios - ratios.mean()

    fits = [
        least_squares(
            residuals,
            np.log([0.35, 12 * max(catch)]),
            args=(catch, own[seen]),
            xtol=1e-10,
            ftol=1e-12,
        )
        for catch, own in zip(catches, logs, strict=True)
    ]
    return np.exp([fit.x for fit in fits]).T


def measures():
    estimator, series = received(1000)
    ours, (r, k) = together(estimator, series), one_by_one(series)
    same = np.isclose(ours.r, r, rtol=1e-3) & np.isclose(ours.K, k, rtol=1e-3)
    measure = ratio(
        "A scipy fit for each of 1,000 replicates, against one batch",
        lambda: one_by_one(series),
        lambda: together(estimator, series),
        target=20,
        at_least=True,
        repeats=3,
    )
    measure.detail += f"; {same.sum():,} optima agree to 0.1%"
    yield measure
