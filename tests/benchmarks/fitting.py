"""Fitting all replicates at once, against a scipy fit for each."""

import math
from functools import partial

import numpy as np
from scipy.optimize import least_squares

import fishsim as fs
from fishsim.rules.data import Data
from tests.benchmarks.timing import ratio


def received(replicates):
    """The estimator, an Assessor's data after ten managed years, and its optima a year before."""
    scenario = fs.fit("simulated-fishery").scenario(replicates).only("forty_ten")
    fishery = scenario.begin().step(9)
    earlier = fishery.state("assessor").memory["theta"]
    return scenario.assessor.estimator, fishery.step().state("assessor").series, earlier


def together(estimator, series, start=None):
    no_tac, memory = (
        np.zeros(len(series["catch"].latest)),
        {} if start is None else {"theta": start},
    )
    return estimator(Data(series, 2034, 2034, 2025, no_tac, True, memory))


def one_by_one(series, start=None):
    catches = series["catch"].values.T.tolist()
    starts = np.log([[0.35, 12 * max(catch)] for catch in catches]) if start is None else start.T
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
            first,
            args=(catch, own[seen]),
            xtol=1e-10,
            ftol=1e-12,
        )
        for catch, own, first in zip(catches, logs, starts, strict=True)
    ]
    return np.exp([fit.x for fit in fits]).T


def measures():
    estimator, series, earlier = received(1000)
    for what, start in (("from last year's optima", earlier), ("from nothing", None)):
        ours, theirs = (
            partial(together, estimator, series, start),
            partial(one_by_one, series, start),
        )
        found, (r, k) = ours(), theirs()
        same = np.isclose(found.r, r, rtol=1e-3) & np.isclose(found.K, k, rtol=1e-3)
        name = f"1,000 scipy fits against one batch, {what}"
        measure = ratio(name, theirs, ours, target=20, at_least=True, repeats=3)
        measure.detail += f"; {same.sum():,} optima agree to 0.1%"
        yield measure
