"""Multiplicative error: lognormal, possibly biased, possibly autocorrelated."""

from __future__ import annotations

import math

import numpy as np

from fishsim.engine.context import Context
from fishsim.engine.numbers import Correlation, NonNegative
from fishsim.engine.parameters import Parameters, setting
from fishsim.engine.streams import QuietStreams
from fishsim.errors import InputError
from fishsim.kernel.arrays import Values


class Noise(Parameters):
    """A random factor on a true value."""

    cv: NonNegative = setting(0.0, "Coefficient of variation of the lognormal factor.")
    log_sd: NonNegative = setting(0.0, "Standard deviation of the factor's log, in place of cv.")
    autocorrelation: Correlation = setting(0.0, "Correlation of each log factor with the last.")
    bias: NonNegative = setting(1.0, "Constant multiplier: 1 is unbiased, 1.2 is 20% high.")
    mean_one: bool = setting(True, "Centre the factor's mean on 1; if false, its median.")

    def check(self) -> None:
        super().check()
        if self.cv != 0 and self.log_sd != 0:
            raise InputError("cv and log_sd both give the size of the error. Set one to 0.", "cv")

    @property
    def sigma(self) -> Values:
        if isinstance(self.cv, float):
            return self.log_sd + math.sqrt(math.log1p(self.cv**2))
        sigma: Values = self.log_sd + np.sqrt(np.log1p(np.square(self.cv)))
        return sigma

    def factor(self, now: Context, source: str, step: int | None = None) -> Values:
        """The factor for `step`. With autocorrelation, ask once for each period, in order."""
        streams = now.simulation.streams
        if isinstance(streams, QuietStreams):
            name, step = f"{now.name}.{source}", now.step if step is None else step
            return self.bias * streams.factor(name, step, self.sigma, self.autocorrelation)
        if _is_zero(self.cv) and _is_zero(self.log_sd):
            return self.bias
        deviate = now.normal(source, step)
        if not _is_zero(self.autocorrelation):
            deviate = autoregress(now, source, deviate, self.autocorrelation)
        sigma = self.sigma
        factor: Values = np.exp(sigma * deviate - self.mean_one * sigma**2 / 2)
        return factor if isinstance(self.bias, float) and self.bias == 1 else factor * self.bias


def autoregress(now: Context, source: str, shock: Values, correlation: Values) -> Values:
    """The next value of an AR(1) series that has unit variance from its first value on."""
    previous = vars(now.state).setdefault("deviates", {})
    if source in previous:
        shock = correlation * previous[source] + np.sqrt(1 - correlation**2) * shock
    previous[source] = shock
    return shock


def _is_zero(value: Values) -> bool:
    return isinstance(value, float) and value == 0
