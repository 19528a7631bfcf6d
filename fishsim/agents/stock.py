"""The kinds of stock. `BaseStock` tells what they all do, and a population model does the sums."""

from __future__ import annotations

import math

import numpy as np

from fishsim.agents.base_stock import BaseStock
from fishsim.agents.messages import Signal, Spawners
from fishsim.agents.phases import Phase
from fishsim.agents.stock_reports import record_regions
from fishsim.agents.stock_settings import StockNow
from fishsim.engine.agent import Activity
from fishsim.engine.numbers import Positive
from fishsim.engine.parameters import REQUIRED, setting
from fishsim.kernel.arrays import Array, Values
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.age_structured import AgeStructured
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.life_history import by_age, most_per_ssb
from fishsim.populations.opening import STEADY_PAST_YEARS, GivenOpening, Opening
from fishsim.populations.production import OwnProduction, Production


class Stock(AgeStructured, BaseStock):
    """An age-structured stock."""

    kind = "age"

    def begin(self, now: StockNow) -> None:
        super().begin(now)
        model, state = now.brief.model, now.state
        if self._take_as_given(now):
            now.send("spawners", Spawners(model.ssb(state.numbers, state.weights)), at_once=True)
        if self.feels_density:
            now.send("density", Signal(model.biomass(state.numbers, state.weights)), at_once=True)

    def prepare(self, now: StockNow) -> None:
        """Before the recruits come, the fish take this year's weights."""
        if not self._take_as_given(now) and self.weight_change and now.season == 0:
            error: Values = 0.0
            if self.weight_change.sd and now.real:
                error = now.normals("weight", self.ages) * by_age(self.weight_change.sd)
            model, crowding = now.brief.model, now.read("density").value
            assert isinstance(model, AgeDynamics)
            now.state.weights = self.weight_change.weights(model.weights, crowding, error)

    def count(self, now: StockNow) -> None:
        if self.feels_density and now.season == 0:
            biomass = now.brief.model.biomass(now.state.numbers, now.state.weights)
            now.send("density", Signal(biomass))
        record_regions(now, self.regions)

    def activities(self) -> list[Activity]:
        """`prepare` and `count` go before and after the opening, and only where needed."""
        before, after = [], []
        if self.feels_density or self.initial_numbers:
            reads: dict[str, type] = {"density": Signal} if self.feels_density else {}
            before.append(Activity("prepare", Phase.OPEN, reads, {}))
        if self.feels_density or self.regions:
            after.append(Activity("count", Phase.OPEN, {}, {"density": Signal}))
        return [*before, *super().activities(), *after]

    def check(self) -> None:
        super().check()
        if self.initial_numbers is not None:
            self.refuse("initial_depletion", because="beside initial_numbers. Remove one of them.")

    @property
    def spawning_lead(self) -> float:
        return self.first_age

    @property
    def years_of_past(self) -> int:
        lifetime = max(self.ages / self.ages_per_year, self.first_age)
        return min(math.ceil(lifetime), STEADY_PAST_YEARS) if self.initial_numbers else 0

    def opening(self, model: Dynamics, has_history: bool) -> Opening:
        if self.initial_numbers is None:
            return super().opening(model, has_history)
        assert isinstance(model, AgeDynamics)
        weights = by_age(self.initial_weights) if self.initial_weights else None
        given = by_age(self.initial_numbers), weights, self.previous_biomass
        return GivenOpening(model, self.initial_f, *given)

    def _add(self, now: StockNow, ssb: Array, recruits: Array, signal: Values) -> None:
        if self.initial_numbers is None or now.step > now.clock.first_real_step:
            recruits = recruits * signal
            if self.recruit_caps:
                biomass = now.read("density").value if self.feels_density else 0.0
                recruits = np.minimum(recruits, most_per_ssb(self.recruit_caps, biomass) * ssb)
            super()._add(now, ssb, recruits, 1.0)
        now.record(recruits=now.state.recruits)

    def _take_as_given(self, now: StockNow) -> bool:
        """Up to its opening, a stock that is given by its numbers is told them."""
        opening = now.brief.opening
        before, part = divmod(now.clock.first_real_step - now.step, now.brief.model.period)
        if before < 0 or not isinstance(opening, GivenOpening):
            return False
        if not part:
            now.state.numbers = opening.numbers(before) * np.ones(now.replicates)
            now.state.recruits = now.state.numbers[:, 0].sum(axis=0)
        return True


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


class ProductionStock(OwnProduction, BaseStock):
    """One pool of biomass B, which grows by your own function of B a year."""

    kind = "production"
