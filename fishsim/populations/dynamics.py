"""What every population model offers. The Stock, forecasts and reference points all use it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fishsim.engine.trees import Fixed
from fishsim.kernel import search
from fishsim.kernel.arrays import NEARLY, Array, Values, is_set, reached, rows
from fishsim.populations.fishing import Demand, Gear, Harvest
from fishsim.populations.sharing import by_catch_share


@dataclass(frozen=True)
class Equilibrium:
    """The steady state under a constant F. Catch is by the year."""

    numbers: Array
    recruits: Array
    biomass: Array
    ssb: Array
    catch: Array
    pressures: Array
    """By step of the period, fleet and replicate."""
    catches: Array
    """By fleet and replicate."""
    weights: Array | None = None
    """Where they depend on the stock's own density."""
    discards: Values = 0.0
    """The part of `catches` that is not landed."""
    f_at_age: Array | None = None
    """Over a period, by region too, where SSB depends on it."""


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
    origin: Dynamics | None = None
    """The model that the run began with, if a change has replaced it. What that one gave stands."""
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
        """One step of fishing and natural change, under quotas and limits of pressure."""

    def until_stopped(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None, enough: Values
    ) -> tuple[Array, Array | bool]:
        """The first fleet's pressure in a `harvest`, and where it then has its quota.

        To save work, a model may take a pressure of `enough` to be as good as the quota.
        """
        take = self.harvest(numbers, demands, weights).takes[0]
        return take.pressure, reached(take.catch, demands[0].quota)

    @abstractmethod
    def with_mortality(self, extra: Values) -> Dynamics:
        """The same model with a further annual rate of natural mortality."""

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

    @cached_property
    def f_scale(self) -> Values:
        """The sum of the fleets' own Fs when the overall F is 1."""
        fixed = [gear.f_share for gear in self.gears if gear.f_share is not None]
        return sum(fixed) if fixed else 1.0

    @cached_property
    def max_pressure(self) -> Values:
        """The most that the fleets may exert together in one step."""
        return self.max_f * self.f_scale / self.seasons

    @cached_property
    def by_share(self) -> bool:
        """Whether an F is divided so that the catch goes by `share`, and not by `f_share`."""
        return all(gear.f_share is None for gear in self.gears)

    def overall_f(self, harvest: Harvest) -> Array:
        return self.f_of(harvest.pressure if self.by_share else harvest.pressure / self.f_scale)

    def apportioned(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> list[Values]:
        """The pressure that each fleet's part of its overall F allows it."""
        allowed: list[Values] = [np.inf] * len(demands)
        under_f = {i: demand for i, demand in enumerate(demands) if is_set(demand.f)}
        if not under_f:
            return allowed
        totals = [self.pressure(np.minimum(d.f, self.max_f)) for d in under_f.values()]
        if self.by_share:
            parts = self._by_share(numbers, list(under_f.values()), totals, weights)
        else:
            parts = [t * d.gear.f_share for t, d in zip(totals, under_f.values(), strict=True)]  # type: ignore[operator]
        for (i, demand), part in zip(under_f.items(), parts, strict=True):
            free = np.isinf(demand.f)
            allowed[i] = np.where(free, np.inf, part) if np.count_nonzero(free) else part
        return allowed

    def regulated_harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> Harvest:
        """`harvest`, for fleets that may also be held to an overall F."""
        if not any(is_set(demand.f) for demand in demands):
            return self.harvest(numbers, demands, weights)
        allowed = list(zip(demands, self.apportioned(numbers, demands, weights), strict=True))
        held = [Demand(d.quota, np.minimum(d.pressure, most), d.gear) for d, most in allowed]
        harvest = self.harvest(numbers, held, weights)
        for take, (demand, most) in zip(harvest.takes, allowed, strict=True):
            take.at_f = (take.pressure >= most * NEARLY) & (demand.f <= self.max_f)
        return harvest

    def fish_at(
        self, numbers: Array, f: Values, weights: Array | None = None, beside: Sequence[Demand] = ()
    ) -> Harvest:
        """One step at an overall F, with the catch divided as a TAC is, `beside` other fleets."""
        if len(self.gears) == 1 and self.by_share:
            demands = [Demand(np.inf, self.pressure(f), self.gears[0]), *beside]
            return self.harvest(numbers, demands, weights)
        total = self.pressure(np.minimum(f, self.max_f)) * self.f_scale
        demands = [Demand(np.inf, np.inf, gear) for gear in self.gears]
        parts = self._by_share(numbers, demands, [total] * len(demands), weights)
        for demand, part in zip(demands, parts, strict=True):
            demand.pressure = part
        return self.harvest(numbers, [*demands, *beside], weights)

    def fish_for(
        self,
        numbers: Array,
        catch: Values,
        weights: Array | None = None,
        beside: Sequence[Demand] = (),
    ) -> Harvest:
        """One step towards an annual catch, of which each fleet takes its share."""
        each = catch / (self.total_share * self.seasons)
        demands = [Demand(each * gear.share, np.inf, gear) for gear in self.gears]
        return self.harvest(numbers, [*demands, *beside], weights)

    @cached_property
    def total_share(self) -> Values:
        """Near 1: shares are used as they were written, rounding and all."""
        return sum(gear.share for gear in self.gears)

    def reach(
        self, numbers: Array, gears: Sequence[Gear], weights: Array | None
    ) -> Callable[[Array], Array] | None:
        """From these gears' pressures to the biomass within their reach; None if all are alike."""
        return None

    def pulses(self, gears: Sequence[Gear]) -> list[int] | None:
        """The gears' regions, where each region's F comes from a pulse of its own."""
        return None

    def _by_share(
        self, numbers: Array, demands: Sequence[Demand], totals: list[Values], weights: Array | None
    ) -> list[Values]:
        if len(demands) == 1:
            return totals
        gears, groups = [d.gear for d in demands], [d.regulator for d in demands]
        shape = len(gears), max(numbers.shape[-1], *map(np.size, totals))
        shares, reach = rows([gear.share for gear in gears]), self.reach(numbers, gears, weights)
        return list(by_catch_share(rows(totals), shares, groups, reach, shape, self.pulses(gears)))

    @cached_property
    def unfished(self) -> Equilibrium:
        return self.equilibrium(0.0)

    @cached_property
    def msy(self) -> Msy:
        f = self._f_msy()
        best = self.equilibrium(f)
        return Msy(f, best.catch, best.biomass, best.ssb)

    def _f_msy(self) -> Array:
        ones = np.ones_like(self.unfished.ssb)
        return search.peak(lambda f: self.equilibrium(f).catch, ones, self.max_f)

    def reference_points(self) -> dict[str, Array]:
        return self.msy_points()

    def msy_points(self) -> dict[str, Array]:
        if self.origin is not None:
            return self.origin.msy_points()
        return {
            "unfished_biomass": self.unfished.biomass,
            "unfished_ssb": self.unfished.ssb,
            "msy": self.msy.catch,
            "f_msy": self.msy.f,
            "biomass_msy": self.msy.biomass,
            "ssb_msy": self.msy.ssb,
        }
