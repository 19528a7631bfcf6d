"""Stock-recruit curves. S is spawning biomass."""

from __future__ import annotations

from abc import abstractmethod
from typing import Annotated, Any, ClassVar

import numpy as np

from fishsim.engine.numbers import Positive, Range
from fishsim.engine.parameters import REQUIRED, Family, setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array, Values

Steepness = Annotated[Values, Range(0.2, 1, open_low=True, open_high=True)]


class Recruitment(Family):
    kinds: ClassVar[dict[str, Any]] = {}

    def curve(self, unfished_ssb_per_recruit: Array) -> Recruitment:
        """The curve itself, for kinds whose parameters refer to the unfished stock."""
        return self

    @abstractmethod
    def recruits(self, ssb: Array) -> Array: ...

    @abstractmethod
    def steady_ssb(self, ssb_per_recruit: Array) -> Values:
        """The S that exactly replaces itself; zero or less if none can."""


class Constant(Recruitment):
    """The same recruits whatever S is."""

    kind = "constant"
    number: Positive = setting(REQUIRED, "Recruits in each period.", "numbers")

    def recruits(self, ssb: Array) -> Array:
        return self.number * np.ones_like(ssb)

    def steady_ssb(self, ssb_per_recruit: Array) -> Values:
        return self.number * ssb_per_recruit


class Shepherd(Recruitment):
    """a S / (1 + (S / k)^shape)."""

    kind = "shepherd"
    a: Positive = setting(REQUIRED, "Recruits per unit of S at low S.", "numbers per biomass")
    k: Positive = setting(REQUIRED, "The S at which crowding halves recruits per S.", "biomass")
    shape: Positive = setting(REQUIRED, "1 is Beverton-Holt; above 1 the curve is domed.")

    def recruits(self, ssb: Array) -> Array:
        return self.a * ssb / (1 + (ssb / self.k) ** self.shape)

    def steady_ssb(self, ssb_per_recruit: Array) -> Values:
        return self.k * np.maximum(self.a * ssb_per_recruit - 1, 0) ** (1 / self.shape)


class BevertonHolt(Recruitment):
    """a S / (1 + S / k), from a and k, or from steepness and unfished_ssb."""

    kind = "beverton_holt"
    a: Positive | None = setting(None, "Recruits per unit of S at low S.", "numbers per biomass")
    k: Positive | None = setting(None, "The S that gives half the most recruits.", "biomass")
    steepness: Steepness | None = setting(None, "Share of unfished recruits at 20% of unfished S.")
    unfished_ssb: Positive | None = setting(None, "S without fishing.", "biomass")

    def check(self) -> None:
        given = {key for key, value in self if value is not None}
        if given not in ({"a", "k"}, {"steepness", "unfished_ssb"}):
            raise InputError("give either a and k, or steepness and unfished_ssb.")

    def curve(self, unfished_ssb_per_recruit: Array) -> Recruitment:
        if self.steepness is None or self.unfished_ssb is None:
            return self
        compensation = 4 * self.steepness / (1 - self.steepness)
        a, k = compensation / unfished_ssb_per_recruit, self.unfished_ssb / (compensation - 1)
        return self.model_copy(update={"a": a, "k": k})

    def recruits(self, ssb: Array) -> Array:
        assert self.a is not None and self.k is not None
        return self.a * ssb / (1 + ssb / self.k)

    def steady_ssb(self, ssb_per_recruit: Array) -> Values:
        assert self.a is not None and self.k is not None
        return self.k * (self.a * ssb_per_recruit - 1)


class Ricker(Recruitment):
    """a S exp(-b S)."""

    kind = "ricker"
    a: Positive = setting(REQUIRED, "Recruits per unit of S at low S.", "numbers per biomass")
    b: Positive = setting(REQUIRED, "Recruitment peaks at S = 1 / b.", "per biomass")

    def recruits(self, ssb: Array) -> Array:
        return self.a * ssb * np.exp(-self.b * ssb)

    def steady_ssb(self, ssb_per_recruit: Array) -> Values:
        return np.log(np.maximum(self.a * ssb_per_recruit, 1)) / self.b
