"""The arithmetic of an age-structured population, in one or more regions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fishsim.engine.trees import map_arrays
from fishsim.kernel import cohorts, search
from fishsim.kernel.arrays import Array, Values, is_set, lesser, sum_ages
from fishsim.populations.age_equilibria import steady_state, yield_per_recruit_points
from fishsim.populations.catch_equations import CatchEquation, PulseEquation
from fishsim.populations.ceilings import under_max_catch, under_max_f
from fishsim.populations.dynamics import Dynamics, Equilibrium
from fishsim.populations.fishing import Demand, Gear, Harvest
from fishsim.populations.life_history import WeightChange
from fishsim.populations.per_recruit import alike, steady_per_recruit
from fishsim.populations.recruitment import Curve, Depensatory, Recruitment
from fishsim.populations.spawning import Deaths, SpawningTime


@dataclass(eq=False, repr=False)
class AgeDynamics(Dynamics):
    """Numbers have shape (regions, ages, replicates); vectors by age, (ages, 1 or replicates)."""

    seasons: int
    period: int
    gears: Sequence[Gear]
    max_f: Values
    weights: Array
    maturity: Array
    plus_group: bool
    recruitment: Recruitment
    equation: CatchEquation
    settling: Array = field(default_factory=lambda: np.ones((1, 1)))
    """The share of recruits that starts in each region."""
    movement: tuple[tuple[float, ...], ...] | None = None
    lengths: Array | None = None
    catch_weights: Array | None = None
    """Where fish have grown by the time that they are caught."""
    max_harvest_rate: Values | None = None
    weight_change: WeightChange | None = None
    tipping_point: Values | None = None
    origin: AgeDynamics | None = None
    fecundity: Array | None = None
    """What a mature fish adds to SSB, where that is not its weight."""
    spawning_time: SpawningTime | None = None
    """Unless the fish spawn as a period opens."""

    def biomass(self, numbers: Array, weights: Array | None = None) -> Array:
        return sum_ages(self.weights if weights is None else weights, _pooled(numbers))

    def ssb(self, numbers: Array, weights: Array | None = None) -> Array:
        """As if no fishing came before spawning."""
        if self.spawning_time is not None:
            return self.spawned(numbers, 0.0, weights)
        mature = self._mature_weights if weights is None else self.spawning_output(weights)
        return sum_ages(mature, _pooled(numbers))

    def spawned(self, numbers: Array, f_at_age: Values | None, weights: Array | None) -> Array:
        """The SSB of a period that opens with these numbers, and has this F by region and age."""
        if self.spawning_time is None or f_at_age is None:
            return self.ssb(numbers, weights)
        alive = numbers * self.spawning_time.survival(f_at_age, self.period_mortality)
        return sum_ages(self.spawning_output(weights), _pooled(alive))

    def spawning_output(self, weights: Array | None = None) -> Array:
        """What a fish of each age that is alive at spawning adds to SSB."""
        if weights is None or self.fecundity is not None:
            return self._mature_weights
        return weights * self.maturity

    def deaths(self, harvest: Harvest) -> Deaths:
        return Deaths.behind(harvest.survival, self.equation.mortality, harvest.numbers.shape)

    @property
    def period_mortality(self) -> Array:
        return self.equation.mortality * self.period

    def with_biology(self, rows: Mapping[str, Array]) -> AgeDynamics:
        """The model in a year that has other values of some keys. Its curve stays as it is."""
        changes: dict[str, Any] = {
            key: rows[key] for key in ("weights", "maturity", "fecundity") if key in rows
        }
        if "natural_mortality" in rows:
            mortality = rows["natural_mortality"] / self.seasons
            changes["equation"] = replace(self.equation, mortality=mortality)
        if usual := self.spawning_time:
            changes["spawning_time"] = SpawningTime(
                rows.get("f_before_spawning", usual.f_before),
                rows.get("m_before_spawning", usual.m_before),
            )
        model = replace(self, **changes)
        vars(model)["curve"] = self.curve
        return model

    def recruits_from(self, ssb: Array) -> Array:
        return self.curve.recruits(ssb)

    def recruit(self, numbers: Array, recruits: Array, signal: Values = 1.0) -> Array:
        recruits = recruits if isinstance(signal, float) and signal == 1 else recruits * signal
        numbers = numbers if numbers.flags.writeable else numbers.copy()
        numbers[:, 0] = recruits if len(numbers) == 1 else recruits * self.settling
        return numbers

    def harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> Harvest:
        most = None
        if self.max_harvest_rate is not None:
            most = self.biomass(numbers, weights) * (self.max_harvest_rate / self.seasons)
            if len(demands) == 1 and is_set(demands[0].quota):
                (only,) = demands
                demands = [Demand(np.minimum(only.quota, most), only.pressure, only.gear)]
                most = None
        harvest = self.unchecked_harvest(numbers, demands, weights)
        if len(demands) > 1 or self._most_for_one is not self.max_pressure:
            harvest = under_max_f(self, harvest, demands, weights)
        return harvest if most is None else under_max_catch(self, harvest, demands, weights, most)

    def until_stopped(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None, enough: Values
    ) -> tuple[Array, Array | bool]:
        own = demands[0]
        if len(demands) == len(numbers) == 1 and self.max_harvest_rate is None:
            most = lesser(self._most_for_one, own.pressure)
            limit = np.minimum(most, enough)
            found = self.equation.pressure_for(numbers[0], self._caught_at(weights), own, limit)
            if found is not None:
                return found, found < most
        return super().until_stopped(numbers, demands, weights, enough)

    def _caught_at(self, weights: Array | None) -> Array:
        """The weights of the catch, unless a gear has its own."""
        if weights is None:
            return self.weights if self.catch_weights is None else self.catch_weights
        return weights

    def unchecked_harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None
    ) -> Harvest:
        """Without the ceilings on the fleets together."""
        weights = self._caught_at(weights)
        if len(numbers) == 1:
            survival, takes, converged = self.equation.fish(
                numbers[0], weights, demands, self._most_for_one
            )
            return Harvest(numbers, survival, takes, converged)
        by_region: list[list[Demand]] = [[] for _ in range(len(numbers))]
        for demand in demands:
            by_region[demand.gear.region].append(demand)
        survival, converged, taken = np.empty_like(numbers), True, []
        for region, here in enumerate(by_region):
            survival[region], takes, settled = self.equation.fish(
                numbers[region], weights, here, self._most_for_one
            )
            taken.append(iter(takes))
            converged = converged & settled
        gears = [demand.gear for demand in demands]
        takes = [next(taken[gear.region]) for gear in gears]
        return Harvest(numbers, survival, takes, converged, gears)

    def with_mortality(self, extra: Values) -> AgeDynamics:
        mortality = self.equation.mortality + extra / self.seasons
        return replace(self, equation=replace(self.equation, mortality=mortality))

    def counting_ages(self) -> AgeDynamics:
        """The same model, whose takes have their numbers at age."""
        return replace(self, equation=replace(self.equation, counts_ages=True))

    def after(self, harvest: Harvest, step: int) -> Array:
        if (step + 1) % self.period:
            return harvest.survivors
        older = cohorts.grow_older(harvest.numbers, harvest.survival, self.plus_group)
        return cohorts.move(older, self.moves)

    def pressure(self, f: Values) -> Values:
        return self.equation.pressure(f / self.seasons)

    def f_of(self, pressure: Array) -> Array:
        return self.equation.mortality_of(pressure) * self.seasons

    def overall_f(self, harvest: Harvest) -> Array:
        if len(harvest.numbers) == 1 or not (regions := self.pulses(harvest.gears)):
            return super().overall_f(harvest)
        by_region: dict[int, Array] = {}
        for region, take in zip(regions, harvest.takes, strict=True):
            by_region[region] = by_region.get(region, 0) + take.pressure
        return np.sum([self.f_of(pressure) for pressure in by_region.values()], axis=0)

    def pulses(self, gears: Sequence[Gear]) -> list[int] | None:
        if not (self.by_share and isinstance(self.equation, PulseEquation)):
            return None
        regions = [gear.region for gear in gears]
        return regions if len(set(regions)) > 1 else None

    def reach(
        self, numbers: Array, gears: Sequence[Gear], weights: Array | None
    ) -> Callable[[Array], Array] | None:
        if alike(gears):
            return None

        def reach(pressures: Array) -> Array:
            present = np.broadcast_to(numbers, (*numbers.shape[:-1], pressures.shape[-1]))
            takes = self.at_pressures(present, gears, pressures, weights).takes
            return np.array([take.vulnerable for take in takes])

        return reach

    def per_recruit(self, f: Values, weights: Array | None = None) -> Equilibrium:
        """The steady state with one recruit in every period."""
        return steady_per_recruit(self, f, weights)

    def at_pressures(
        self, numbers: Array, gears: Sequence[Gear], pressures: Array, weights: Array | None
    ) -> Harvest:
        demands = [Demand(np.inf, own, gear) for own, gear in zip(pressures, gears, strict=True)]
        return self.unchecked_harvest(numbers, demands, weights)

    def equilibrium(self, f: Values) -> Equilibrium:
        return steady_state(self, f)

    @cached_property
    def flat(self) -> AgeDynamics:
        """The same stock, as seen by someone who takes all ages to be equally fished."""
        ones = np.ones((len(self.weights), 1))
        gears = [replace(gear, selectivity=ones) for gear in self.gears]
        equation, origin = replace(self.equation), self.origin and self.origin.flat
        return replace(self, gears=gears, equation=equation, max_harvest_rate=None, origin=origin)

    def with_mean_recruits(self, numbers: Array, ages: int, recruits: Array, f: Values) -> Array:
        """`numbers` with its youngest `ages` as `recruits` in every period would make them."""
        replaced = numbers.copy()
        replaced[:, :ages] = self.per_recruit(f).numbers[:, :ages] * recruits
        return replaced

    def _f_msy(self) -> Array:
        if self.curve.is_smooth:
            return super()._f_msy()
        grid = np.geomspace(1e-3, 1, 80)[:, None] * np.minimum(self.max_f, 20)
        return search.summit(lambda f: self.equilibrium(f).catch, grid)

    def reference_points(self) -> dict[str, Array]:
        return super().reference_points() | yield_per_recruit_points(self)

    @cached_property
    def max_pressure(self) -> Values:
        return self.equation.ceiling(self.max_f / self.seasons) * self.f_scale

    @cached_property
    def _most_for_one(self) -> Values:
        return self.equation.hardest(self.max_pressure)

    @cached_property
    def _mature_weights(self) -> Array:
        return (self.weights if self.fecundity is None else self.fecundity) * self.maturity

    @cached_property
    def curve(self) -> Curve:
        first = self.origin or self
        per_recruit = first.per_recruit(0.0).ssb
        curve = self.recruitment.curve(per_recruit)
        if self.tipping_point is None:
            return curve
        usual = first.recruitment.curve(per_recruit)
        return Depensatory.of(curve, self.tipping_point, usual, per_recruit)

    @property
    def moves(self) -> Array | None:
        return None if self.movement is None else np.array(self.movement)

    @cached_property
    def varies(self) -> bool:
        return self.width > 1

    @property
    def width(self) -> int:
        """The batch's size if a parameter of the per-recruit arithmetic varies; otherwise 1."""
        widths = [1]

        def note(_: object, array: Array) -> Array:
            widths.append(array.shape[-1])
            return array

        parts: list[Any] = [self.gears, self.max_f, self.weights, self.maturity, self.equation]
        if self.spawning_time or self.fecundity is not None:
            parts += [self.spawning_time, self.fecundity]
        map_arrays(parts, note, fixed=None)
        return max(widths)


def _pooled(numbers: Array) -> Array:
    return numbers[0] if len(numbers) == 1 else numbers.sum(axis=0)
