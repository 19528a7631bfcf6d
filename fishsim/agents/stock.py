"""The Stock: it recruits, shows itself to observers, and yields to the fleets."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fishsim.agents.messages import Effort, Landings, Spawners, StockStatus
from fishsim.agents.phases import Phase
from fishsim.agents.signal import RecruitmentSignal
from fishsim.engine.agent import Agent, at
from fishsim.engine.context import Context
from fishsim.engine.numbers import NonNegative, Positive
from fishsim.engine.parameters import setting
from fishsim.errors import InputError
from fishsim.populations.age_structured import AgeStructured
from fishsim.populations.dynamics import Dynamics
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
    signal: RecruitmentSignal = setting(RecruitmentSignal(), "The environment's effect.")
    extinction_threshold: Positive | None = setting(
        None, "A stock that falls below this stays at zero.", "biomass"
    )

    if TYPE_CHECKING:

        def dynamics(
            self, clock: Clock, gears: Sequence[Gear], loop_open: bool = False
        ) -> Dynamics: ...

    @property
    def spawning_lead(self) -> float:
        """Years from spawning to recruitment: the biological loop's delay."""
        return 0

    def begin(self, now: Context) -> None:
        start = now.world.dynamics.equilibrium(self.initial_f)
        if not np.all(start.ssb > 0):
            raise InputError("the stock cannot persist at this F. Lower it.", "initial_f")
        now.state.numbers = start.numbers * np.ones(now.replicates)
        now.state.recruits = now.each(start.recruits)
        now.state.alive = np.ones(now.replicates, dtype=bool)
        now.send("spawners", Spawners(now.each(start.ssb)), at_once=True)

    @at(Phase.OPEN, reads={"spawners": Spawners})
    def recruit(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        if now.step % dynamics.period:
            return
        recruits = dynamics.recruits_from(now.read("spawners").ssb)
        if self.extinction_threshold is not None:
            recruits = recruits * now.state.alive
        signal = self.signal.value(now) if now.managed or now.world.history else 1.0
        now.state.numbers = dynamics.recruit(now.state.numbers, recruits, signal)
        now.state.recruits = recruits * signal
        if dynamics.has_recruits:
            now.record(recruits=now.state.recruits)

    @at(Phase.OPEN, sends={"spawners": Spawners})
    def spawn(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        now.state.ssb = dynamics.ssb(now.state.numbers)
        if now.step % dynamics.period == 0:
            now.send("spawners", Spawners(now.state.ssb))

    @at(Phase.OPEN, sends={"status": StockStatus})
    def appear(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        numbers, ssb = now.state.numbers, now.state.ssb
        biomass, depletion = dynamics.biomass(numbers), ssb / dynamics.unfished.ssb
        now.send("status", StockStatus(biomass, ssb, depletion, now.state.recruits, numbers))
        now.record(biomass=biomass, ssb=ssb, depletion=depletion)

    @at(Phase.FISH, reads={"effort": Effort}, sends={"landings": Landings}, many=("effort",))
    def be_fished(self, now: Context) -> None:
        dynamics: Dynamics = now.world.dynamics
        efforts: list[Effort] = [message.payload for message in now.messages("effort")]
        harvest = dynamics.harvest(now.state.numbers, efforts)
        if harvest.converged is not True and not np.all(harvest.converged):
            detail = "the F that takes the quota was not found exactly; the nearest was used"
            now.log("solver limit", detail, ~np.asarray(harvest.converged))
        takes = {effort.fleet: take for effort, take in zip(efforts, harvest.takes, strict=True)}
        catch = harvest.catch
        now.send("landings", Landings(catch, takes))
        now.record(catch=catch, f=dynamics.overall_f(harvest.takes))
        numbers = dynamics.after(harvest, now.step)
        if self.extinction_threshold is not None:
            alive = now.state.alive & (dynamics.biomass(numbers) >= self.extinction_threshold)
            now.log("extinction", "biomass fell below the threshold", now.state.alive & ~alive)
            now.state.alive, numbers = alive, numbers * alive
        now.state.numbers = numbers


class Stock(AgeStructured, BaseStock):
    """An age-structured stock."""

    kind = "age"

    @property
    def spawning_lead(self) -> float:
        return self.first_age


class SchaeferStock(Production, BaseStock):
    """One pool of biomass B, which grows by r B (1 - B / K) a year."""

    kind = "schaefer"
