"""The Fleet: it fishes as far as regulation and capacity allow, and invests its profit."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from fishsim.agents import books
from fishsim.agents.effort_index import EffortIndex
from fishsim.agents.fleet_ports import FleetPorts
from fishsim.agents.fleet_state import Dealings, FleetState
from fishsim.agents.ground import FleetNow
from fishsim.agents.messages import (
    Capacity,
    Closure,
    Effort,
    Intent,
    Landings,
    Logbook,
    Progress,
    Regulation,
    Signal,
)
from fishsim.agents.phases import Phase
from fishsim.engine.agent import at
from fishsim.engine.hooks import amounts, hook, limits
from fishsim.kernel.arrays import Array, Values

_LIMITS = {"regulation": Regulation, "capacity": Capacity, "closure": Closure}
_MAYBE = ("capacity", "closure")
_SALES = {"landings": Landings, "price": Signal}


class Fleet(FleetPorts):
    """Fishes as far as its capacity and the regulation allow, and may invest its profit.

    To change its ways, override `most_effort`, `price_on` or `next_capacity`.
    """

    kinds: ClassVar[dict[str, Any]] = {}
    default_kind = ""
    State: ClassVar[type] = FleetState

    def begin(self, now: FleetNow) -> None:
        index = EffortIndex.opened(now.replicates) if self.effort_index_years else None
        now.state.on = {ground.stock: Dealings(index=index) for ground in now.brief.grounds}
        if self.invests and self.capacity is not None:
            now.send("capacity", Capacity(now.each(self.capacity)), at_once=True)

    @at(Phase.FISH, reads=_LIMITS, sends={"intent": Intent}, optional=_MAYBE, on_demand=True)
    def ask(self, now: FleetNow) -> None:
        """A fleet that fishes several stocks first asks the Sea how far one effort can go."""
        catchabilities = {ground.stock: ground.catchability(now) for ground in now.brief.grounds}
        now.send("intent", Intent(now.name, self._demands(now), catchabilities, self.stops_at))

    @at(Phase.FISH, reads=_LIMITS, sends={"effort": Effort}, optional=_MAYBE)
    def fish(self, now: FleetNow) -> None:
        efforts = now.read("outlook").efforts(now.name) if self.is_mixed else self._demands(now)
        for ground in now.brief.grounds:
            now.send("effort" + ground.suffix, efforts[ground.stock])

    @at(Phase.CLOSE, reads={"landings": Landings}, sends={"logbook": Logbook, "progress": Progress})
    def report(self, now: FleetNow) -> None:
        has_a_scale = now.managed or not self.effort_index_years
        if has_a_scale and now.simulation.recorder.wants(now.step, "effort"):
            now.record(effort=books.effort(now, now.clock.seasons))
        for ground in now.brief.grounds:
            ground.enter(now, ground.take(now))
            if now.season == now.clock.seasons - 1:
                ground.close_year(now)

    @at(Phase.CLOSE, reads=_SALES, sends={"capacity": Capacity}, optional=("price",))
    def keep_books(self, now: FleetNow) -> None:
        capacity = self._capacity(now)
        prices = [self.price_on(now, ground.stock) for ground in now.brief.grounds]
        books.enter(now, self, prices, capacity)
        if capacity is not None and now.season == now.clock.seasons - 1:
            if now.managed:
                ordered = now.last_sent("capacity") if self.investment_lag else None
                capacity = ordered.capacity if ordered else capacity
                capacity = self.next_capacity(now, capacity, now.state.profit, now.state.cost)
            now.send("capacity", Capacity(now.each(capacity)), about=now.step - now.season)

    @hook(limits)
    def most_effort(self, now: FleetNow, capacity: Values) -> Values:
        """The annual effort that the fleet is willing to exert in this step: all that it can."""
        return capacity

    @hook(amounts)
    def price_on(self, now: FleetNow, stock: str) -> Values:
        """The price of a stock's fish in this step: a market's, if one is linked."""
        market, price = now.read(self.port("price", stock)), self.on_stock(stock).price
        return market.value if market else 0.0 if price is None else price

    @hook(amounts)
    def next_capacity(self, now: FleetNow, capacity: Values, profit: Array, cost: Array) -> Values:
        """The capacity to order, from the last that was ordered and this year's accounts."""
        return capacity * self.growth_of_capacity(profit, cost)

    def _demands(self, now: FleetNow) -> dict[str, Effort]:
        most: Values = np.inf
        if now.managed:
            if (capacity := self._capacity(now)) is not None:
                now.record(capacity=capacity)
            most = self.most_effort(now, most if capacity is None else capacity)
        return {ground.stock: ground.demand(now, most) for ground in now.brief.grounds}

    def _capacity(self, now: FleetNow) -> Values | None:
        built = now.read("capacity")
        return built.capacity if built and self.invests else self.capacity


# The plain fleet has no `kind` in a file.
Fleet.kinds[""] = Fleet
