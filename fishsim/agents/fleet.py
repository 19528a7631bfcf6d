"""The Fleet: it fishes as far as regulation and capacity allow, and invests its profit."""

from __future__ import annotations

import numpy as np

from fishsim.agents.messages import Capacity, Effort, Landings, Logbook, Regulation, Signal
from fishsim.agents.phases import Phase
from fishsim.agents.quantities import Bound
from fishsim.agents.world import World
from fishsim.engine.agent import Agent, at
from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.engine.numbers import NonNegative, NonNegatives, Positive, Share
from fishsim.engine.parameters import setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array, Values, is_set
from fishsim.populations.age_structured import by_age
from fishsim.populations.dynamics import Gear, Take

_NEARLY = 1 - 1e-9


class Fleet(Agent):
    """Effort is the lesser of capacity and what the regulation allows."""

    role = "fleet"
    state_joins_activities = False

    selectivity: NonNegatives | None = setting(None, "F at each age, relative to the overall F.")
    catchability: Positive = setting(1.0, "F that one unit of effort exerts.", "per effort")
    capacity: NonNegative | None = setting(
        None, "The most effort that the fleet can exert at start; unset, no limit.", "effort"
    )
    implementation: Noise = setting(Noise(), "A factor on the regulation as the fleet obeys it.")
    price: NonNegative | None = setting(
        None, "Price of fish; unset, no accounts are kept.", "money per tonne"
    )
    fixed_cost: NonNegative = setting(0.0, "Annual cost of a unit of capacity.", "money")
    variable_cost: NonNegative = setting(0.0, "Annual cost of a unit of effort.", "money")
    crew_share: Share = setting(0.0, "Share of revenue that is paid to the crews.")
    max_change: Share = setting(0.0, "Largest change of capacity in a year; 0 freezes it.")
    profit_scale: Positive = setting(
        0.1, "The profit rate, profit / cost, at which capacity grows by 68% of max_change."
    )

    def check(self) -> None:
        if self.price is None:
            self.refuse(
                *("fixed_cost", "variable_cost", "crew_share", "max_change", "profit_scale"),
                because="without a price. Set fleet.price, or remove this key.",
            )
        if self.capacity is None:
            self.refuse(
                *("fixed_cost", "max_change", "profit_scale"),
                because="without a capacity. Set fleet.capacity, or remove this key.",
            )
        if self.selectivity is not None and not any(self.selectivity):
            raise InputError("is 0 at every age. Raise at least one.", "selectivity")

    @property
    def invests(self) -> bool:
        return self.price is not None and self.capacity is not None

    def gear(self) -> Gear:
        return Gear(None if self.selectivity is None else by_age(self.selectivity))

    def begin(self, now: Context) -> None:
        if self.capacity is not None:
            now.send("capacity", Capacity(now.each(self.capacity)), at_once=True)

    @at(
        Phase.FISH,
        reads={"regulation": Regulation, "capacity": Capacity},
        sends={"effort": Effort},
        optional=("capacity",),
    )
    def fish(self, now: Context) -> None:
        gear: Gear = now.world.gears[now.name]
        if now.managed:
            quota, pressure, now.state.limit = self._within_regulation(now, gear)
        else:
            quota, pressure = self._as_in_the_past(now, gear)
        now.state.effort = Effort(quota, pressure, gear, now.name)
        now.send("effort", now.state.effort)

    @at(Phase.CLOSE, reads={"landings": Landings}, sends={"logbook": Logbook})
    def report(self, now: Context) -> None:
        take: Take = now.read("landings").by_fleet[now.name]
        seasons, state = now.clock.seasons, now.state
        effort = take.pressure / self.catchability
        if now.season == 0:
            state.catch, state.worked = take.catch, effort
        else:
            state.catch, state.worked = state.catch + take.catch, state.worked + effort
        now.record(effort=effort * seasons)
        if now.managed:
            self._record_constraint(now, take)
        if now.season == seasons - 1:
            cpue = state.catch / np.where(state.worked > 0, state.worked, np.nan)
            now.send(
                "logbook", Logbook(state.catch, state.worked, cpue), about=now.step - now.season
            )
            if not now.managed:
                state.carried_over = state.catch

    @at(
        Phase.CLOSE,
        reads={"landings": Landings, "price": Signal},
        sends={"capacity": Capacity},
        optional=("price",),
    )
    def keep_books(self, now: Context) -> None:
        if self.price is None:
            return
        take: Take = now.read("landings").by_fleet[now.name]
        seasons, state = now.clock.seasons, now.state
        market = now.read("price")
        revenue = take.catch * (
            (market.value if market else self.price) * now.world.tonnes_per_unit
        )
        cost = self.crew_share * revenue + take.pressure * (self.variable_cost / self.catchability)
        if self.invests:
            cost += self._capacity(now) * (self.fixed_cost / seasons)
        profit = revenue - cost
        now.record(revenue=revenue, cost=cost, profit=profit)
        if now.season:
            profit, cost = state.profit + profit, state.cost + cost
        state.profit, state.cost = profit, cost
        if self.invests and now.season == seasons - 1:
            capacity = self._capacity(now)
            if now.managed:
                capacity = capacity * self._growth(profit, cost)
            now.send("capacity", Capacity(capacity), about=now.step - now.season)

    def _as_in_the_past(self, now: Context, gear: Gear) -> tuple[Values, Values]:
        """The past is what happened, so neither capacity nor regulation limits it."""
        world: World = now.world
        if world.history is None:
            return np.inf, world.dynamics.pressure(world.initial_f) * gear.f_share
        return world.history.annual_catch(now.year - now.clock.start) / now.clock.seasons, np.inf

    def _within_regulation(self, now: Context, gear: Gear) -> tuple[Values, Values, Values]:
        """This step's quota, the most pressure allowed, and which limit that pressure is."""
        seasons, state = now.clock.seasons, now.state
        regulation = now.read("regulation") or Regulation(state.carried_over, np.inf, np.inf)
        if now.season == 0:
            state.error = self.implementation.factor(now, "implementation")
        per_effort = self.catchability / seasons
        pressure: Values = np.inf
        limit: Values = Bound.STOCK
        if self.capacity is not None:
            capacity = self._capacity(now)
            pressure, limit = capacity * per_effort, Bound.CAPACITY
            now.record(capacity=capacity)
        if is_set(regulation.effort):
            allowed = _times(regulation.effort, state.error) * per_effort
            pressure, limit = _tighter(pressure, limit, allowed, Bound.EFFORT)
        if is_set(regulation.f):
            allowed = now.world.dynamics.pressure(_times(regulation.f, state.error))
            pressure, limit = _tighter(pressure, limit, _times(allowed, gear.f_share), Bound.F)
        if not is_set(regulation.tac):
            return np.inf, pressure, limit
        now.record(tac=regulation.tac)
        return _times(regulation.tac, state.error / seasons), pressure, limit

    def _record_constraint(self, now: Context, take: Take) -> None:
        effort: Effort = now.state.effort
        met = take.catch >= effort.quota * _NEARLY
        if met.all():
            now.record(bound=Bound.TAC, shortfall=0.0)
            return
        unmet = np.where(take.pressure >= effort.pressure * _NEARLY, now.state.limit, Bound.STOCK)
        short = np.where(met | np.isinf(effort.quota), 0.0, effort.quota - take.catch)
        now.record(bound=np.where(met, Bound.TAC, unmet), shortfall=short)

    def _capacity(self, now: Context) -> Values:
        capacity: Values = now.read("capacity").capacity if self.invests else self.capacity  # type: ignore[assignment]
        return capacity

    def _growth(self, profit: Array, cost: Array) -> Values:
        if isinstance(self.max_change, float) and self.max_change == 0:
            return 1.0
        import scipy.special

        scaled_rate = profit / ((cost + 1e-100) * (self.profit_scale * 2**0.5))
        growth: Array = 1 + self.max_change * scipy.special.erf(scaled_rate)
        return growth


def _times(limit: Values, factor: Values) -> Values:
    """`limit * factor`, where no limit stays no limit even at a factor of zero."""
    if isinstance(factor, float) and factor > 0:
        return limit if factor == 1 else limit * factor
    unlimited = np.isinf(limit)
    return np.where(unlimited, np.inf, np.where(unlimited, 0, limit) * factor)


def _tighter(
    pressure: Values, limit: Values, allowed: Values, kind: Bound
) -> tuple[Values, Values]:
    return np.minimum(pressure, allowed), np.where(allowed <= pressure, kind, limit)
