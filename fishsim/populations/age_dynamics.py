"""The arithmetic of an age-structured population, in one or more regions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishsim.engine.trees import map_arrays
from fishsim.kernel import cohorts, search
from fishsim.kernel.arrays import Array, Values, sum_ages
from fishsim.populations.catch_equations import CatchEquation
from fishsim.populations.dynamics import Demand, Dynamics, Equilibrium, Gear, Harvest, Take
from fishsim.populations.recruitment import Recruitment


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

    def biomass(self, numbers: Array, weights: Array | None = None) -> Array:
        return sum_ages(self.weights if weights is None else weights, _pooled(numbers))

    def ssb(self, numbers: Array, weights: Array | None = None) -> Array:
        mature = self._mature_weights if weights is None else weights * self.maturity
        return sum_ages(mature, _pooled(numbers))

    def recruits_from(self, ssb: Array) -> Array:
        return self._curve.recruits(ssb)

    def recruit(self, numbers: Array, recruits: Array, signal: Values = 1.0) -> Array:
        numbers = numbers if numbers.flags.writeable else numbers.copy()
        numbers[:, 0] = recruits * signal * self.settling
        return numbers

    def harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> Harvest:
        weights = self.weights if weights is None else weights
        if len(numbers) == 1:
            survival, takes, converged = self.equation.fish(
                numbers[0], weights, demands, self.max_pressure
            )
            return Harvest(numbers, survival, takes, converged)
        by_fleet: dict[int, Take] = {}
        survival, converged = np.empty_like(numbers), True
        for region, present in enumerate(numbers):
            here = {i: demand for i, demand in enumerate(demands) if demand.gear.region == region}
            survival[region], takes, settled = self.equation.fish(
                present, weights, list(here.values()), self.max_pressure
            )
            by_fleet.update(zip(here, takes, strict=True))
            converged = converged & settled
        return Harvest(numbers, survival, [by_fleet[i] for i in range(len(demands))], converged)

    def after(self, harvest: Harvest, step: int) -> Array:
        if (step + 1) % self.period:
            return harvest.survivors
        older = cohorts.grow_older(harvest.numbers, harvest.survival, self.plus_group)
        return cohorts.move(older, self._moves)

    def pressure(self, f: Values) -> Values:
        return self.equation.pressure(f / self.seasons)

    def f_of(self, pressure: Array) -> Array:
        return self.equation.mortality_of(pressure) * self.seasons

    def per_recruit(self, f: Values) -> Equilibrium:
        """The steady state with one recruit in every period."""
        replicates = max(np.size(f), self._width)
        alive = np.ones((len(self.settling), len(self.weights), replicates))
        for _ in range(self.period):
            alive = self.fish_at(alive, f).survivors
        numbers = cohorts.per_recruit(alive, self.settling, self._moves, self.plus_group)
        catch, alive = np.zeros(replicates), numbers
        for _ in range(self.period):
            harvest = self.fish_at(alive, f)
            catch, alive = catch + harvest.catch, harvest.survivors
        annual_catch = catch * self.seasons / self.period
        return Equilibrium(
            numbers, np.ones(replicates), self.biomass(numbers), self.ssb(numbers), annual_catch
        )

    def equilibrium(self, f: Values) -> Equilibrium:
        each = self.per_recruit(f)
        ssb: Array = np.maximum(self._curve.steady_ssb(each.ssb), 0)
        recruits = self.recruits_from(ssb)
        return Equilibrium(
            each.numbers * recruits, recruits, each.biomass * recruits, ssb, each.catch * recruits
        )

    def with_mean_recruits(self, numbers: Array, ages: int, recruits: Array, f: Values) -> Array:
        """`numbers` with its youngest `ages` as `recruits` in every period would make them."""
        replaced = numbers.copy()
        replaced[:, :ages] = self.per_recruit(f).numbers[:, :ages] * recruits
        return replaced

    def reference_points(self) -> dict[str, Array]:
        def yield_per_recruit(f: Array) -> Array:
            return self.per_recruit(f).catch

        highest = self.max_f * np.ones_like(self.unfished.ssb)
        f_max = search.peak(yield_per_recruit, highest)
        at_origin = search.slope(yield_per_recruit, np.full_like(highest, 1e-9))
        f_01 = search.first_crossing(
            lambda f: search.slope(yield_per_recruit, f) - 0.1 * at_origin, 0 * f_max, f_max, 36
        )
        f_max = np.where(f_max < highest, f_max, np.nan)
        return {**super().reference_points(), "f_01": f_01, "f_max": f_max}

    @cached_property
    def max_pressure(self) -> Values:
        return self.pressure(self.max_f)

    @cached_property
    def _mature_weights(self) -> Array:
        mature: Array = self.weights * self.maturity
        return mature

    @cached_property
    def _curve(self) -> Recruitment:
        return self.recruitment.curve(self.per_recruit(0.0).ssb)

    @property
    def _moves(self) -> Array | None:
        return None if self.movement is None else np.array(self.movement)

    @cached_property
    def _width(self) -> int:
        """The batch's size if a parameter of the per-recruit arithmetic varies; otherwise 1."""
        widths = [1]

        def note(_: object, array: Array) -> Array:
            widths.append(array.shape[-1])
            return array

        map_arrays((self.gears, self.max_f, self.weights, self.maturity, self.equation), note)
        return max(widths)


def _pooled(numbers: Array) -> Array:
    pooled: Array = numbers[0] if len(numbers) == 1 else numbers.sum(axis=0)
    return pooled
