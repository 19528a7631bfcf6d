"""The kinds of stock. `BaseStock` tells what they all do, and a population model does the sums."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from fishsim.agents import spawning, yearly
from fishsim.agents.base_stock import BaseStock
from fishsim.agents.messages import Signal, Spawners
from fishsim.agents.phases import Phase
from fishsim.agents.stock_reports import record_regions
from fishsim.agents.stock_settings import StockNow
from fishsim.engine.agent import Activity
from fishsim.errors import under
from fishsim.kernel.arrays import Array, Values
from fishsim.populations.age_structured import AgeStructured
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.fishing import Harvest
from fishsim.populations.life_history import most_per_ssb
from fishsim.populations.mixture import Mixture
from fishsim.populations.opening import STEADY_PAST_YEARS
from fishsim.populations.production import (
    FoxProduction,
    OwnProduction,
    PellaTomlinsonProduction,
    Production,
)


class Stock(AgeStructured, BaseStock):
    """An age-structured stock."""

    kind = "age"

    def begin(self, now: StockNow) -> None:
        super().begin(now)
        model, state = spawning.aged_model(now), now.state
        if yearly.take_as_given(now):
            ssb = model.spawned(state.numbers, state.last_f, state.weights)
            now.send("spawners", Spawners(ssb), at_once=True)
        if self.feels_density:
            now.send("density", Signal(model.biomass(state.numbers, state.weights)), at_once=True)

    def prepare(self, now: StockNow) -> None:
        """Before the recruits come, the fish take this year's biology."""
        if self.by_year:
            yearly.take_the_years_rows(now, self.by_year)
        if not yearly.take_as_given(now) and self.weight_change and now.season == 0:
            yearly.take_crowded_weights(now, self.weight_change)

    def expect_spawning(self, now: StockNow) -> None:
        """In place of `spawn`, where SSB is not simply what opens the step."""
        opens = now.step % now.brief.model.period == 0
        if opens or now.state.last_f is None:
            foreseen = spawning.foresee(now)
            if opens and self.first_age == 0:
                now.send("spawners", Spawners(foreseen[:, 1:].sum(axis=(0, 1))))

    def count(self, now: StockNow) -> None:
        if self.feels_density and now.season == 0:
            biomass = now.brief.model.biomass(now.state.numbers, now.state.weights)
            now.send("density", Signal(biomass))
        if now.simulation.recorder.wants(now.step, "biomass", "ssb"):
            record_regions(now, self.regions)

    def settle_spawning(self, now: StockNow) -> None:
        if (now.step + 1) % now.brief.model.period == 0:
            spawning.settle(now, self.regions, send=self.first_age > 0)

    def activities(self) -> list[Activity]:
        """Its own are added to the usual ones only where they are needed."""
        before, usual, after = [], super().activities(), []
        if self.feels_density or self.initial_numbers or self.by_year:
            reads: dict[str, type] = {"density": Signal} if self.feels_density else {}
            before.append(Activity("prepare", Phase.OPEN, reads, {}))
        if self.feels_density or self.regions:
            after.append(Activity("count", Phase.OPEN, {}, {"density": Signal}))
        if (later := self.spawns_within_the_year) or self.recruits_spawn:
            port: dict[str, type] = {"spawners": Spawners}
            early, late = ({}, port) if self.first_age else (port, {})
            expecting = Activity("expect_spawning", Phase.OPEN, {}, early)
            usual = [expecting if one.name == "spawn" else one for one in usual]
            after += [Activity("settle_spawning", Phase.CLOSE, {}, late)] * later
        return [*before, *usual, *after]

    def check(self) -> None:
        super().check()
        if self.initial_numbers is not None:
            self.refuse("initial_depletion", because="beside initial_numbers. Remove one of them.")
        if isinstance(self.recruitment, Mixture) and self.recruitment.heaviest.log_sd is not None:
            with under("signal"):
                self.signal.refuse("cv", "log_sd", because="as each curve has its own. Remove it.")

    @property
    def spawning_lead(self) -> float:
        return self.first_age

    @property
    def years_of_past(self) -> int:
        lifetime = max(self.ages / self.ages_per_year, self.first_age)
        return min(math.ceil(lifetime), STEADY_PAST_YEARS) if self.initial_numbers else 0

    def _add(self, now: StockNow, ssb: Array, recruits: Array, signal: Values) -> None:
        if now.step > now.brief.opening.told_until:
            recruits, own = recruits * signal, self.first_age == 0 and self.recruits_spawn
            if own:
                recruits = spawning.own_offspring(now, ssb, recruits, partial(self._capped, now))
            elif self.recruit_caps:
                recruits = self._capped(now, recruits, ssb)
            super()._add(now, ssb, recruits, 1.0)
            if own:
                spawning.foresee(now)
        now.record(recruits=now.state.recruits)

    def _capped(self, now: StockNow, recruits: Array, ssb: Array) -> Array:
        biomass = now.read("density").value if self.feels_density else 0.0
        return np.minimum(recruits, most_per_ssb(self.recruit_caps, biomass) * ssb)

    def _leave(self, now: StockNow, model: Dynamics, harvest: Harvest) -> None:
        if now.state.last_f is not None or (now.step < 0 and now.brief.opening.parts_at_start):
            harvest = yearly.with_deaths_counted(now, model, harvest)
        now.state.numbers = model.after(harvest, now.step)


class SchaeferStock(Production, BaseStock):
    """One pool of biomass B, which grows by r B (1 - B / K) a year."""

    kind = "schaefer"


class FoxStock(FoxProduction, BaseStock):
    """One pool of biomass B, which grows by r B ln(K / B) a year."""

    kind = "fox"


class PellaTomlinsonStock(PellaTomlinsonProduction, BaseStock):
    """One pool of biomass B, which grows by (r / p) B (1 - (B / K)^p) a year."""

    kind = "pella_tomlinson"


class ProductionStock(OwnProduction, BaseStock):
    """One pool of biomass B, which grows by your own function of B a year."""

    kind = "production"
