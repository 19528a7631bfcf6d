"""Fitting a production model to one real data set, with its uncertainty."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.errors import InputError
from fishsim.estimators.estimator import LEAST_POINTS, ProductionFit
from fishsim.estimators.observations import Observations
from fishsim.estimators.optimiser import best_of, starting_points
from fishsim.formatting import number
from fishsim.kernel import surplus
from fishsim.kernel.arrays import Array

if TYPE_CHECKING:
    import pandas as pd

_RATES = (0.03, 0.1, 0.2, 0.35, 0.6, 1.0, 1.6)
_WALKERS, _STEPS, _SETTLING = 192, 400, 150
_CLEAR_RISE = 1.25
_TOO_WIDE = 8
"""A 95% interval of r or K whose ends differ by this factor says that the data cannot fix it."""


class Fitting:
    def __init__(self, data: Observations, estimator: ProductionFit, seed: int = 1) -> None:
        self.data, self.estimator, self._seed = data, estimator, seed
        self.years, self.catch, self.indices = _usable(data)
        self._likelihood = estimator.likelihood(self.catch[:, None], self.indices[..., None])
        unknowns = self._likelihood.parameters + len(self.indices)
        self._points = int(self._likelihood.counts.sum())
        if self._points < max(LEAST_POINTS, unknowns + 2) or self._likelihood.counts.min() < 3:
            raise InputError(
                f"has {self._points} index values in the years with catches. A fit needs "
                f"{max(LEAST_POINTS, unknowns + 2)}, and 3 of each index.",
                file=data.file,
            )
        self._freedom = self._points - unknowns
        self._optimum = best_of(self._likelihood, starting_points(self._likelihood, _RATES))
        if not np.isfinite(self._optimum.value[0]):
            raise InputError(
                "no stock that starts so depleted could give these catches. Raise it.",
                "initial_depletion",
            )
        self.estimates = {
            name: values.item() for name, values in self._derived(self._optimum.theta).items()
        }
        """The best values of r, K, q and sigma, and what follows from them, by name."""
        self.biomass: Array = self._likelihood.biomass(self._optimum.theta)[:, 0]
        """The fitted biomass at the opening of each of `years`."""
        residuals, _ = self._likelihood.residuals(self.biomass[:, None])
        self.residuals: Array = np.where(np.isfinite(self.indices), residuals[..., 0], np.nan)
        """Log residuals, with a row for each index."""

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """95% profile intervals: extremes among the parameters that fit nearly as well."""
        from scipy.stats import f

        # With sigma estimated from few points, chi-squared would give intervals that are too short.
        margin = self._points * np.log1p(f.ppf(0.95, 1, self._freedom) / self._freedom) / 2
        return self._extremes(margin)

    @property
    def table(self) -> pd.DataFrame:
        """Each quantity's estimate and 95% interval."""
        import pandas as pd

        rows = [
            (name, value, *self.intervals.get(name, (np.nan, np.nan)))
            for name, value in self.estimates.items()
        ]
        return pd.DataFrame(rows, columns=["quantity", "estimate", "low", "high"])

    @cached_property
    def warnings(self) -> list[str]:
        """Reasons to doubt the fit, in words."""
        names, (low, high) = ("r", "K", "p"), np.exp(self._likelihood.bounds[..., 0])
        found = []
        if self.estimator.initial_depletion == 1 and self._index_rises():
            found.append(
                "The index rises from its first years, which a stock that starts unfished cannot "
                "do. Give a starting depletion below 1, with --initial-depletion."
            )
        found += [
            f"The best {name} is on its bound ({number(self.estimates[name])}), "
            "so it is no estimate. Give a prior, or check the data and the starting depletion."
            for name, bound in zip(names, self._optimum.on_bound[:, 0], strict=False)
            if bound
        ]
        (r_low, r_high), (k_low, k_high) = self.intervals["r"], self.intervals["K"]
        if (
            max(r_high / r_low, k_high / k_low) > _TOO_WIDE
            or r_low < 1.1 * low[0]
            or k_high > 0.9 * high[1]
        ):
            found.append(
                f"These data cannot tell r from K: r from {r_low:.2g} to {r_high:.2g} and K from "
                f"{number(k_low)} to {number(k_high)} fit about as well. "
                "That takes an index that both falls and recovers. "
                "Give a prior on r, or use a rule that needs no fit."
            )
        if not self._optimum.converged[0]:
            found.append(
                "The search for the best fit did not converge. Treat the numbers as rough."
            )
        return found

    def draws(self, count: int) -> dict[str, Array]:
        """Joint draws from the posterior, under priors that are flat in the logs unless given."""
        generator = np.random.default_rng(self._seed)
        settled = self._chain[0][_SETTLING:].reshape(-1, self._likelihood.parameters)
        theta = settled[generator.choice(len(settled), count, replace=count > len(settled))].T
        drawn = self._derived(theta)
        for name, points in zip(self._index_names, self._likelihood.counts[:, 0], strict=True):
            sigma = drawn[f"sigma{name}"] * np.sqrt(points / generator.chisquare(points - 1, count))
            drawn[f"q{name}"] = drawn[f"q{name}"] * np.exp(
                generator.normal(0, sigma / np.sqrt(points))
            )
            drawn[f"sigma{name}"] = sigma
        return drawn

    def biomass_draws(self, count: int = 1000) -> Array:
        """The biomass at each of `years` under each of `draws`, as (years, draws)."""
        drawn = self.draws(count)
        names = ("r", "K", "p")[: self._likelihood.parameters]
        return self._likelihood.biomass(np.log([drawn[name] for name in names]))

    def to_dict(self) -> dict[str, Any]:
        """What `fishsim fit --json` prints."""
        intervals = {name: list(ends) for name, ends in self.intervals.items()}
        about = {
            "model": self.estimator.model,
            "first_year": int(self.years[0]),
            "last_year": int(self.years[-2]),
        }
        return {**about, **self.estimates, "intervals": intervals, "warnings": self.warnings}

    def _index_rises(self) -> bool:
        """Whether the first third of some index lies well below one of the other thirds."""
        for index in self.indices:
            first, *later = np.array_split(np.log(index[np.isfinite(index)]), 3)
            if max(part.mean() for part in later) - first.mean() > np.log(_CLEAR_RISE):
                return True
        return False

    @property
    def _index_names(self) -> list[str]:
        return ["", *(f"_{place}" for place in range(2, len(self.indices) + 1))]

    def _derived(self, theta: Array) -> dict[str, Array]:
        likelihood = self._likelihood
        r, k, *free = np.exp(theta)
        p: Any = free[0] if free else likelihood.exponent
        biomass = likelihood.biomass(theta)
        residuals, log_q = likelihood.residuals(biomass)
        f_msy = r / (1 + p)
        biomass_msy = surplus.steady_biomass(f_msy, r, k, p)
        derived = {"r": r, "K": k, **({"p": p} if free else {})}
        for name, own_q, variance in zip(
            self._index_names, log_q, likelihood.variances(residuals), strict=True
        ):
            derived |= {f"q{name}": np.exp(own_q), f"sigma{name}": np.sqrt(variance)}
        derived |= {"msy": f_msy * biomass_msy, "biomass_msy": biomass_msy, "f_msy": f_msy}
        derived |= {
            "biomass": biomass[-1],
            "depletion": biomass[-1] / k,
            "b_bmsy": biomass[-1] / biomass_msy,
        }
        return derived | {"f_fmsy": self.catch[-1] / biomass[-2] / f_msy}

    def _extremes(self, margin: float) -> dict[str, tuple[float, float]]:
        points, values = self._chain
        near = points[values <= self._optimum.value[0] + margin]
        derived = self._derived(np.hstack([near.T, self._optimum.theta]))
        return {
            n: (float(v.min()), float(v.max()))
            for n, v in derived.items()
            if not n.startswith("sigma")
        }

    @cached_property
    def _chain(self) -> tuple[Array, Array]:
        """Points from an ensemble sampler, as (steps, walkers, parameters), and their fits."""
        import emcee

        likelihood, generator = self._likelihood, np.random.default_rng(self._seed)
        low, high = likelihood.bounds
        # Integrating q out costs each index one of its points.
        tempering = 1 - len(self.indices) / self._points

        def log_posterior(walkers: Array) -> Array:
            inside = ((low <= walkers.T) & (high >= walkers.T)).all(axis=0)
            return np.where(inside, -tempering * likelihood(np.clip(walkers.T, low, high)), -np.inf)

        scatter = generator.normal(size=(50 * _WALKERS, len(low))) * 0.01
        candidates = self._optimum.theta.T + scatter
        start = candidates[np.argsort(-log_posterior(candidates), kind="stable")[:_WALKERS]]
        sampler = emcee.EnsembleSampler(_WALKERS, len(low), log_posterior, vectorize=True)
        state = emcee.State(
            start, random_state=np.random.RandomState(self._seed % 2**32).get_state()
        )
        with np.errstate(invalid="ignore"):
            sampler.run_mcmc(state, _STEPS, skip_initial_state_check=True)
        return sampler.get_chain(), -sampler.get_log_prob() / tempering


def _usable(data: Observations) -> tuple[Array, Array, Array]:
    """The years with catches and the one after, the catches, and the indices of those years."""
    if data.catch is None or not data.indices:
        lacking = "catch" if data.catch is None else "index"
        raise InputError(
            f"has no {lacking}, and a fit needs one. Name its column with --{lacking}.",
            file=data.file,
        )
    indices = np.array(list(data.indices.values()))
    caught, indexed = (
        np.flatnonzero(known)
        for known in (np.isfinite(data.catch), np.isfinite(indices).any(axis=0))
    )
    first, last = min(caught[0], indexed[0]), max(caught[-1], indexed[-1] - 1)
    catch = data.catch[first : last + 1]
    for year in data.years[first : last + 1][np.isnan(catch)][:1]:
        raise data.problem(
            year,
            f"the catch of {year} is missing, and a fit needs every year's. "
            "Fill it in, with 0 if there was none.",
        )
    if not catch.any():
        raise InputError(
            "every catch is zero, so nothing shows how large the stock is.", file=data.file
        )
    padded = np.pad(indices, ((0, 0), (0, 1)), constant_values=np.nan)
    return data.years[0] + np.arange(first, last + 2), catch, padded[:, first : last + 2]
