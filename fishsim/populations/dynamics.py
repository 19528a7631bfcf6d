"""What every population model offers. The Stock, forecasts and reference points all use it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fishsim.engine.trees import Fixed
from fishsim.kernel import search
from fishsim.kernel.arrays import TINY, Array, Values


@dataclass(frozen=True)
class Gear(Fixed):
    """How a fleet meets the stock, and its part in a given overall F."""

    selectivity: Array | None = None
    region: int = 0
    f_share: Values = 1.0
    by_length: tuple[tuple[float, ...], tuple[float, ...]] | None = None
    """The lengths and values that `selectivity` was read from, if it was."""


@dataclass
class Demand:
    """What a fleet sets out to do in one step: fish until either limit stops it."""

    quota: Values
    pressure: Values
    """Catchability times effort, over the step."""
    gear: Gear


@dataclass
class Take:
    """What one fleet got in one step."""

    catch: Array
    pressure: Array
    vulnerable: Array
    """The biomass that the gear could reach: catch = pressure x vulnerable."""
    number: Array | None = None
    mean_length: Array | None = None


@dataclass
class Harvest:
    numbers: Array
    survival: Array
    takes: list[Take]
    converged: Array | bool = True

    @property
    def survivors(self) -> Array:
        return self.numbers * self.survival

    @property
    def catch(self) -> Array:
        return sum((take.catch for take in self.takes[1:]), self.takes[0].catch)


@dataclass(frozen=True)
class Equilibrium:
    """The steady state under a constant F. Catch is by the year."""

    numbers: Array
    recruits: Array
    biomass: Array
    ssb: Array
    catch: Array
    weights: Array | None = None
    """Where they depend on the stock's own density."""


@dataclass(frozen=True)
class Msy:
    f: Array
    catch: Array
    biomass: Array
    ssb: Array


class Dynamics(Fixed, ABC):
    """A population model with its parameters filled in for one batch of replicates."""

    seasons: int
    gears: Sequence[Gear]
    max_f: Values
    lengths: Array | None = None
    period: int
    """Steps from one recruitment to the next."""
    has_recruits: ClassVar[bool] = True
    """False where `recruits` stands for surplus production, which a forecast can work out."""

    @abstractmethod
    def biomass(self, numbers: Array, weights: Array | None = None) -> Array: ...

    @abstractmethod
    def ssb(self, numbers: Array, weights: Array | None = None) -> Array: ...

    @abstractmethod
    def recruits_from(self, ssb: Array) -> Array:
        """What the biological loop returns, before any environmental signal."""

    @abstractmethod
    def recruit(self, numbers: Array, recruits: Array, signal: Values = 1.0) -> Array:
        """The population once a period has opened."""

    @abstractmethod
    def harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> Harvest:
        """One step of fishing and natural change."""

    @abstractmethod
    def after(self, harvest: Harvest, step: int) -> Array:
        """The population that `step` leaves, aged if it ends a period."""

    @abstractmethod
    def equilibrium(self, f: Values) -> Equilibrium: ...

    def f_for_depletion(self, depletion: Values) -> Array:
        """The F whose equilibrium is at `depletion`."""
        wanted = depletion * self.unfished.ssb
        return search.first_crossing(
            lambda f: self.equilibrium(f).ssb - wanted, np.ones_like(wanted), self.max_f
        )

    def scaled(self, numbers: Array, factor: Values) -> Array:
        """The population as an assessment sees it, if it is out by `factor`."""
        return numbers * factor

    def expected_recruits(self, numbers: Array, mean_recruits: Array | None) -> Array:
        """What a forecast assumes: the recent mean, where there is one."""
        return self.recruits_from(self.ssb(numbers)) if mean_recruits is None else mean_recruits

    def pressure(self, f: Values) -> Values:
        """The pressure over one step that the annual rate `f` exerts."""
        return f / self.seasons

    def f_of(self, pressure: Array) -> Array:
        return pressure * self.seasons

    def overall_f(self, takes: Sequence[Take]) -> Array:
        """The F that, shared out as usual, would put the same total pressure on the stock."""
        total = sum((take.pressure for take in takes[1:]), takes[0].pressure)
        shares = sum(gear.f_share for gear in self.gears)
        return self.f_of(total if isinstance(shares, float) and shares == 1 else total / shares)

    def fish_at(self, numbers: Array, f: Values, weights: Array | None = None) -> Harvest:
        pressure = self.pressure(f)
        demands = [Demand(np.inf, pressure * gear.f_share, gear) for gear in self.gears]
        return self.harvest(numbers, demands, weights)

    def fish_for(self, numbers: Array, catch: Values, weights: Array | None = None) -> Harvest:
        """One step towards an annual catch, which the fleets share as they would under an F."""
        shares: Sequence[Values] = [1.0]
        if len(self.gears) > 1:
            trial = self.fish_at(numbers, 1e-3, weights)
            shares = [take.catch / (trial.catch + TINY) for take in trial.takes]
        demands = [
            Demand(catch * share / self.seasons, np.inf, gear)
            for gear, share in zip(self.gears, shares, strict=True)
        ]
        return self.harvest(numbers, demands, weights)

    @cached_property
    def unfished(self) -> Equilibrium:
        return self.equilibrium(0.0)

    @cached_property
    def msy(self) -> Msy:
        f = search.peak(
            lambda f: self.equilibrium(f).catch, np.ones_like(self.unfished.ssb), self.max_f
        )
        best = self.equilibrium(f)
        return Msy(f, best.catch, best.biomass, best.ssb)

    def reference_points(self) -> dict[str, Array]:
        return self.msy_points()

    def msy_points(self) -> dict[str, Array]:
        return {
            "unfished_biomass": self.unfished.biomass,
            "unfished_ssb": self.unfished.ssb,
            "msy": self.msy.catch,
            "f_msy": self.msy.f,
            "biomass_msy": self.msy.biomass,
            "ssb_msy": self.msy.ssb,
        }
