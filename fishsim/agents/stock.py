"""The Stock: it recruits, shows itself to observers, and yields to the fleets."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fishsim.agents.messages import Conditions, Effort, Landings, Signal, Spawners, StockStatus
from fishsim.agents.phases import Phase
from fishsim.agents.signal import RecruitmentSignal
from fishsim.agents.world import World
from fishsim.engine.agent import Activity, Agent, at
from fishsim.engine.context import Context
from fishsim.engine.numbers import Depletion, NonNegative, Positive
from fishsim.engine.parameters import REQUIRED, setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import NEARLY, Array, Values, is_zero
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.age_structured import AgeStructured
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.life_history import by_age
from fishsim.populations.opening import STEADY_PAST_YEARS, GivenOpening, Opening
from fishsim.populations.production import Production

if TYPE_CHECKING:
    from collections.abc import Sequence

    from fishsim.engine.clock import Clock
    from fishsim.populations.dynamics import Gear


class BaseStock(Agent):
    """What all stocks do. The population model supplies the arithmetic."""

    kinds: ClassVar[dict[str, Any]] = {}
    default_kind = "age"

    initial_f: NonNegative = setting(0.0, "The stock starts in equilibrium at this F.", "per year")
    initial_depletion: Depletion | None = setting(
        None, "The stock starts in equilibrium at this depletion, in place of initial_f."
    )
    signal: RecruitmentSignal = setting(RecruitmentSignal(), "The environment's effect.")
    extinction_threshold: Positive | None = setting(
        None, "A stock that falls below this stays at zero.", "biomass"
    )

    if TYPE_CHECKING:

        def dynamics(
            self, clock: Clock, gears: Sequence[Gear], loop_open: bool = ..., measured: bool = ...
        ) -> Dynamics: ...

    @property
    def spawning_lead(self) -> float:
        """Years from spawning to recruitment: the biological loop's delay."""
        return 0

    def check(self) -> None:
        super().check()
        if self.initial_depletion is not None:
            self.refuse("initial_f", because="beside initial_depletion. Remove one of them.")

    def opening(self, dynamics: Dynamics) -> Opening:
        if self.initial_depletion is None:
            return Opening(dynamics, self.initial_f)
        opening = Opening(dynamics, dynamics.f_for_depletion(self.initial_depletion))
        too_high = opening.steady.ssb > 1.001 * self.initial_depletion * dynamics.unfished.ssb
        if np.any(too_high):
            raise InputError(
                "no F up to max_f depletes the stock so far.", "stock.initial_depletion"
            )
        return opening

    def begin(self, now: Context) -> None:
        opening: Opening = now.world.opening
        start = opening.steady
        if not np.all(start.ssb > 0) and not isinstance(opening, GivenOpening):
            raise InputError("the stock cannot persist at this F. Lower it.", "initial_f")
        if now.world.history is None and np.any(
            opening.pressures.sum(axis=1) * NEARLY > now.world.dynamics.max_pressure
        ):
            raise InputError("is below the F that holds the stock at its start. Raise it.", "max_f")
        ones = np.ones(now.replicates)
        now.state.numbers = start.numbers * ones
        now.state.weights = None if opening.weights is None else opening.weights * ones
        now.state.recruits = now.each(start.recruits)
        now.state.alive = np.ones(now.replicates, dtype=bool)
        now.send("spawners", Spawners(now.each(start.ssb)), at_once=True)

    @at(
        Phase.OPEN,
        reads={"spawners": Spawners, "environment": Conditions},
        optional=("environment",),
    )
    def recruit(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        if now.step % dynamics.period:
            return
        ssb = now.read("spawners").ssb
        recruits = dynamics.recruits_from(ssb)
        if self.extinction_threshold is not None:
            recruits = recruits * now.state.alive
        signal = self.signal.value(now) if now.world.is_real(now.step) else 1.0
        self._add(now, ssb, recruits, signal)

    @at(Phase.OPEN, sends={"spawners": Spawners})
    def spawn(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        now.state.ssb = dynamics.ssb(now.state.numbers, now.state.weights)
        if now.step % dynamics.period == 0:
            now.send("spawners", Spawners(now.state.ssb))

    @at(Phase.OPEN, sends={"status": StockStatus})
    def appear(self, now: Context) -> None:
        world: World = now.world
        state = now.state
        biomass = world.dynamics.biomass(state.numbers, state.weights)
        depletion = state.ssb / world.unfished_ssb
        status = StockStatus(
            biomass, state.ssb, depletion, state.recruits, state.numbers, state.weights
        )
        if isinstance(world.opening, GivenOpening) and not world.is_real(now.step):
            status.leads_to = world.opening.numbers() * np.ones(now.replicates)
        now.send("status", status)
        now.record(biomass=biomass, ssb=state.ssb, depletion=depletion)
        if now.season == 0 and world.needs_mean_biomass:
            state.opening_biomass = biomass

    @at(
        Phase.FISH,
        reads={"effort": Effort},
        sends={"landings": Landings, "mean_biomass": Signal},
        many=("effort",),
    )
    def be_fished(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        state = now.state
        efforts: list[Effort] = [message.payload for message in now.messages("effort")]
        harvest = dynamics.regulated_harvest(state.numbers, efforts, state.weights)
        if harvest.converged is not True and not np.all(harvest.converged):
            detail = "the F that takes the quota was not found exactly; the nearest was used"
            now.log("solver limit", detail, ~np.asarray(harvest.converged))
        takes = {effort.fleet: take for effort, take in zip(efforts, harvest.takes, strict=True)}
        catch, f = harvest.catch, dynamics.overall_f(harvest)
        now.send("landings", Landings(catch, takes, f, now.world.gears))
        now.record(catch=catch, f=f)
        if now.world.needs_mean_biomass and now.season == now.clock.seasons - 1:
            mean = (state.opening_biomass + dynamics.biomass(harvest.survivors, state.weights)) / 2
            now.send("mean_biomass", Signal(mean), about=now.step - now.season)
        numbers = dynamics.after(harvest, now.step)
        if self.extinction_threshold is not None:
            alive = state.alive & (
                dynamics.biomass(numbers, state.weights) >= self.extinction_threshold
            )
            now.log("extinction", "biomass fell below the threshold", state.alive & ~alive)
            state.alive, numbers = alive, numbers * alive
        state.numbers = numbers

    def _add(self, now: Context, ssb: Array, recruits: Array, signal: Values) -> None:
        now.state.numbers = now.world.dynamics.recruit(now.state.numbers, recruits, signal)
        now.state.recruits = recruits


class Stock(AgeStructured, BaseStock):
    """An age-structured stock."""

    kind = "age"

    @property
    def spawning_lead(self) -> float:
        return self.first_age

    def check(self) -> None:
        super().check()
        if self.initial_numbers is not None:
            self.refuse("initial_depletion", because="beside initial_numbers. Remove one of them.")

    def opening(self, dynamics: Dynamics) -> Opening:
        if self.initial_numbers is None:
            return super().opening(dynamics)
        assert isinstance(dynamics, AgeDynamics)
        return GivenOpening(
            dynamics,
            self.initial_f,
            by_age(self.initial_numbers),
            by_age(self.initial_weights) if self.initial_weights else None,
            self.previous_biomass,
            f_is_given=not is_zero(self.initial_f),
        )

    @property
    def years_of_past(self) -> int:
        """How long before given numbers the past was steady."""
        lifetime = max(self.ages / self.ages_per_year, self.first_age)
        return min(math.ceil(lifetime), STEADY_PAST_YEARS) if self.initial_numbers else 0

    def activities(self) -> list[Activity]:
        """The optional activities go before and after the opening, and only where needed."""
        before, after = [], []
        if self.feels_density or self.initial_numbers:
            reads: dict[str, type] = {"density": Signal} if self.feels_density else {}
            before.append(Activity("prepare", Phase.OPEN, reads, {}))
        if self.feels_density or self.regions:
            after.append(Activity("count", Phase.OPEN, {}, {"density": Signal}))
        return [*before, *super().activities(), *after]

    def begin(self, now: Context) -> None:
        super().begin(now)
        if self.initial_numbers:
            self._set_as_given(now)
            ssb = now.world.dynamics.ssb(now.state.numbers, now.state.weights)
            now.send("spawners", Spawners(ssb), at_once=True)
        if self.feels_density:
            biomass = now.world.dynamics.biomass(now.state.numbers, now.state.weights)
            now.send("density", Signal(biomass), at_once=True)

    def prepare(self, now: Context) -> None:
        if self._is_given(now):
            if now.step % now.world.dynamics.period == 0:
                self._set_as_given(now)
        elif self.weight_change and now.season == 0:
            error: Values = 0.0
            if self.weight_change.sd and now.world.is_real(now.step):
                error = now.normals("weight", self.ages) * by_age(self.weight_change.sd)
            crowding = now.read("density").value
            now.state.weights = self.weight_change.weights(
                now.world.dynamics.weights, crowding, error
            )

    def count(self, now: Context) -> None:
        dynamics, state = now.world.dynamics, now.state
        if self.feels_density and now.season == 0:
            now.send("density", Signal(dynamics.biomass(state.numbers, state.weights)))
        for name, numbers in zip(self.regions, state.numbers[:, None], strict=False):
            biomass, ssb = (
                dynamics.biomass(numbers, state.weights),
                dynamics.ssb(numbers, state.weights),
            )
            now.record(**{f"biomass@{name}": biomass, f"ssb@{name}": ssb})

    def _add(self, now: Context, ssb: Array, recruits: Array, signal: Values) -> None:
        if not self._is_given(now):
            recruits = recruits * signal
            if self.recruit_caps:
                recruits = np.minimum(recruits, self._most_per_ssb(now) * ssb)
            super()._add(now, ssb, recruits, 1.0)
        now.record(recruits=now.state.recruits)

    def _most_per_ssb(self, now: Context) -> Values:
        most: Values = 1e100
        for cap in reversed(self.recruit_caps):
            if cap.below_biomass is None:
                most = cap.per_ssb
            else:
                most = np.where(now.read("density").value < cap.below_biomass, cap.per_ssb, most)
        return most

    def _is_given(self, now: Context) -> bool:
        return self.initial_numbers is not None and now.step <= now.world.first_real_step

    def _set_as_given(self, now: Context) -> None:
        world, state = now.world, now.state
        before = (world.first_real_step - now.step) // world.dynamics.period
        state.numbers = world.opening.numbers(before) * np.ones(now.replicates)
        state.recruits = state.numbers[:, 0].sum(axis=0)


class SchaeferStock(Production, BaseStock):
    """One pool of biomass B, which grows by r B (1 - B / K) a year."""

    kind = "schaefer"


class FoxStock(Production, BaseStock):
    """One pool of biomass B, which grows by r B ln(K / B) a year."""

    kind = "fox"

    @property
    def exponent(self) -> Values:
        return 0.0


class PellaTomlinsonStock(Production, BaseStock):
    """One pool of biomass B, which grows by (r / p) B (1 - (B / K)^p) a year."""

    kind = "pella_tomlinson"
    p: Positive = setting(REQUIRED, "Shape: 1 is Schaefer's, and near 0 is Fox's.")

    @property
    def exponent(self) -> Values:
        return self.p
