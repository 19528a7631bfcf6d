"""The arithmetic of an age-structured population, in one or more regions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fishsim.engine.trees import map_arrays, select
from fishsim.kernel import cohorts, search
from fishsim.kernel.arrays import Array, Values, is_set, sum_ages
from fishsim.populations.catch_equations import CatchEquation
from fishsim.populations.dynamics import Demand, Dynamics, Equilibrium, Gear, Harvest, Take
from fishsim.populations.life_history import WeightChange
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
    lengths: Array | None = None
    catch_weights: Array | None = None
    """Where fish have grown by the time that they are caught."""
    max_harvest_rate: Values | None = None
    weight_change: WeightChange | None = None

    def biomass(self, numbers: Array, weights: Array | None = None) -> Array:
        return sum_ages(self.weights if weights is None else weights, _pooled(numbers))

    def ssb(self, numbers: Array, weights: Array | None = None) -> Array:
        mature = self._mature_weights if weights is None else weights * self.maturity
        return sum_ages(mature, _pooled(numbers))

    def recruits_from(self, ssb: Array) -> Array:
        return self._curve.recruits(ssb)

    def recruit(self, numbers: Array, recruits: Array, signal: Values = 1.0) -> Array:
        recruits = recruits if isinstance(signal, float) and signal == 1 else recruits * signal
        numbers = numbers if numbers.flags.writeable else numbers.copy()
        numbers[:, 0] = recruits if len(numbers) == 1 else recruits * self.settling
        return numbers

    def harvest(
        self, numbers: Array, demands: Sequence[Demand], weights: Array | None = None
    ) -> Harvest:
        if self.max_harvest_rate is None:
            return self._harvest(numbers, demands, weights)
        most = self.biomass(numbers, weights) * (self.max_harvest_rate / self.seasons)
        if len(demands) == 1 and is_set(demands[0].quota):
            (only,) = demands
            capped = Demand(np.minimum(only.quota, most), only.pressure, only.gear)
            return self._harvest(numbers, [capped], weights)
        harvest = self._harvest(numbers, demands, weights)
        over = np.flatnonzero(harvest.catch > most)
        return self._cut_back(harvest, demands, weights, over, most) if over.size else harvest

    def _cut_back(
        self,
        harvest: Harvest,
        demands: Sequence[Demand],
        weights: Array | None,
        over: Array,
        most: Array,
    ) -> Harvest:
        """Fish the replicates that went `over` again, with all catches cut in proportion."""
        width, share = len(most), most[over] / harvest.catch[over]
        model = select(self, over, width) if self._varies else self
        numbers, demands, weights = select((harvest.numbers, demands, weights), over, width)
        quotas = [take.catch[over] * share for take in harvest.takes]
        cut = [Demand(q, d.pressure, d.gear) for q, d in zip(quotas, demands, strict=True)]
        again = model._harvest(numbers, cut, weights)
        survival = np.array(np.broadcast_to(harvest.survival, harvest.numbers.shape))
        survival[..., over] = again.survival
        for take, retake in zip(harvest.takes, again.takes, strict=True):
            for name, values in vars(take).items():
                if values is not None:
                    values[over] = getattr(retake, name)
        converged = np.full(width, harvest.converged)
        converged[over] = again.converged
        return Harvest(harvest.numbers, survival, harvest.takes, converged)

    def _harvest(self, numbers: Array, demands: Sequence[Demand], weights: Array | None) -> Harvest:
        if weights is None:
            weights = self.weights if self.catch_weights is None else self.catch_weights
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

    def per_recruit(self, f: Values, weights: Array | None = None) -> Equilibrium:
        """The steady state with one recruit in every period."""
        replicates = max(np.size(f), self._width, 1 if weights is None else weights.shape[1])
        alive = np.ones((len(self.settling), len(self.weights), replicates))
        pressures = [Demand(np.inf, self.pressure(f) * g.f_share, g) for g in self.gears]
        # No ceiling on the catch applies here, as these ones are no real population.
        for _ in range(self.period):
            alive = self._harvest(alive, pressures, weights).survivors
        numbers = cohorts.per_recruit(alive, self.settling, self._moves, self.plus_group)
        catch, alive = np.zeros(replicates), numbers
        for _ in range(self.period):
            harvest = self._harvest(alive, pressures, weights)
            catch, alive = catch + harvest.catch, harvest.survivors
        biomass, ssb = self.biomass(numbers, weights), self.ssb(numbers, weights)
        annual_catch = catch * self.seasons / self.period
        return Equilibrium(numbers, np.ones(replicates), biomass, ssb, annual_catch)

    def equilibrium(self, f: Values) -> Equilibrium:
        if self.weight_change is None:
            return self._equilibrium(f, None)
        # Weights depend on biomass, and biomass on weights.
        change, numbers = self.weight_change, self.per_recruit(f).numbers

        def excess(biomass: Array) -> Array:
            weights = change.weights(self.weights, biomass)
            ssb = np.maximum(self._curve.steady_ssb(self.ssb(numbers, weights)), 0)
            return self.biomass(numbers, weights) * self.recruits_from(ssb) - biomass

        uncrowded = excess(np.zeros(numbers.shape[-1]))
        biomass = search.first_crossing(excess, uncrowded, 1000 * uncrowded)
        return self._equilibrium(f, change.weights(self.weights, biomass))

    def _equilibrium(self, f: Values, weights: Array | None) -> Equilibrium:
        each = self.per_recruit(f, weights)
        ssb: Array = np.maximum(self._curve.steady_ssb(each.ssb), 0)
        recruits = self.recruits_from(ssb)
        biomass, catch = each.biomass * recruits, each.catch * recruits
        return Equilibrium(each.numbers * recruits, recruits, biomass, ssb, catch, weights)

    @cached_property
    def flat(self) -> AgeDynamics:
        """The same stock, as seen by someone who takes all ages to be equally fished."""
        ones = np.ones((len(self.weights), 1))
        gears = [replace(gear, selectivity=ones) for gear in self.gears]
        return replace(self, gears=gears, equation=replace(self.equation), max_harvest_rate=None)

    def with_mean_recruits(self, numbers: Array, ages: int, recruits: Array, f: Values) -> Array:
        """`numbers` with its youngest `ages` as `recruits` in every period would make them."""
        replaced = numbers.copy()
        replaced[:, :ages] = self.per_recruit(f).numbers[:, :ages] * recruits
        return replaced

    def reference_points(self) -> dict[str, Array]:
        def yield_per_recruit(f: Array) -> Array:
            return self.per_recruit(f).catch

        ones = np.ones_like(self.unfished.ssb)
        f_max = search.peak(yield_per_recruit, ones, self.max_f)
        at_origin = search.slope(yield_per_recruit, 1e-9 * ones)
        f_01 = search.first_crossing(
            lambda f: search.slope(yield_per_recruit, f) - 0.1 * at_origin, ones, f_max
        )
        f_max = np.where(f_max < self.max_f, f_max, np.nan)
        return {**super().reference_points(), "f_01": f_01, "f_max": f_max}

    @cached_property
    def max_pressure(self) -> Values:
        return self.max_f / self.seasons

    @cached_property
    def _mature_weights(self) -> Array:
        return self.weights * self.maturity

    @cached_property
    def _curve(self) -> Recruitment:
        return self.recruitment.curve(self.per_recruit(0.0).ssb)

    @property
    def _moves(self) -> Array | None:
        return None if self.movement is None else np.array(self.movement)

    @cached_property
    def _varies(self) -> bool:
        return self._width > 1

    @property
    def _width(self) -> int:
        """The batch's size if a parameter of the per-recruit arithmetic varies; otherwise 1."""
        widths = [1]

        def note(_: object, array: Array) -> Array:
            widths.append(array.shape[-1])
            return array

        parts = (self.gears, self.max_f, self.weights, self.maturity, self.equation)
        map_arrays(parts, note, fixed=None)
        return max(widths)


def _pooled(numbers: Array) -> Array:
    return numbers[0] if len(numbers) == 1 else numbers.sum(axis=0)
