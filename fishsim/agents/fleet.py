"""The Fleet: it fishes as far as regulation and capacity allow, and invests its profit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fishsim.agents.economics import Economics
from fishsim.agents.messages import Capacity, Effort, Landings, Logbook, Regulation, Review, Signal
from fishsim.agents.phases import Phase
from fishsim.agents.quantities import Bound
from fishsim.agents.quota_account import QuotaAccount
from fishsim.agents.selectivity import Selective
from fishsim.agents.world import World
from fishsim.engine.agent import Activity, Agent, at
from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.engine.numbers import NonNegative, Positive, Share
from fishsim.engine.parameters import setting
from fishsim.kernel.arrays import NEARLY, TINY, Array, Values, is_set, is_zero
from fishsim.populations.dynamics import Gear, Take


class Implementation(Noise):
    """A factor on each regulation, as the fleet obeys it."""

    detected: bool = setting(True, "Logbooks show the true catch; if false, the intended one.")
    in_history: bool = setting(False, "The factor applies to the history's catches too.")


class Fleet(Selective, Economics, Agent):
    """Fishes as far as its capacity and the regulation allow, and may invest its profit."""

    role = "fleet"
    state_joins_activities = False

    catchability: Positive = setting(1.0, "F that one unit of effort exerts.", "per effort")
    effort_index_years: tuple[int, int] | None = setting(
        None, "Make effort an index, with 100 as the fleet's usual F in these years of history."
    )
    implementation: Implementation = setting(Implementation(), "Error in obeying regulations.")
    independent_errors: bool = setting(
        False, "Draw its implementation and selectivity errors apart from other fleets'."
    )
    share: Share = setting(1.0, "Its share of the catch, and of allowed effort.")
    f_share: NonNegative | None = setting(
        None, "Fixes its F when the overall F is 1; unset, the catch goes by share."
    )
    region: str | None = setting(None, "Where it fishes, if the stock has regions.")
    gear: str | None = setting(None, "A label under which fleets' catches are added up.")

    def check_whole(self) -> None:
        """Not part of construction, since [fleet] may hold only what several fleets share."""
        self.check_selectivity()
        self.check_economics()
        if self.effort_index_years:
            self.refuse("catchability", because="where effort is an index. Remove one of them.")

    def draws_as(self, name: str) -> str:
        return f"fleets.{name}" if self.independent_errors else self.role

    def plan(self, now: Context) -> Implementation:
        """The random part of the error lasts a year, but a new bias acts at once."""
        return self.implementation.model_copy(update={"bias": 1.0})

    def usual_gear(self, lengths: Array | None, regions: list[str], fixed_f: bool) -> Gear:
        """`fixed_f` says that some fleet has an f_share."""
        knots = self.selectivity_lengths
        return Gear(
            self.usual_selectivity(lengths),
            regions.index(self.region) if self.region else 0,
            self.share,
            self.share if fixed_f and self.f_share is None else self.f_share,
            (knots, self.selectivity) if knots and self.selectivity else None,
        )

    def activities(self) -> list[Activity]:
        books = self.price is not None
        return [found for found in super().activities() if books or found.name != "keep_books"]

    def begin(self, now: Context) -> None:
        state = now.state
        state.error, state.error_year, state.gear, state.account = 1.0, None, None, None
        state.error_season, state.chance = 0, 1.0
        if self.effort_index_years:
            state.log_pressures, state.steps_fished = np.zeros((2, now.replicates))
        if self.invests:
            now.send("capacity", Capacity(now.each(self.capacity)), at_once=True)  # type: ignore[arg-type]

    @at(
        Phase.FISH,
        reads={"regulation": Regulation, "capacity": Capacity},
        sends={"effort": Effort},
        optional=("capacity",),
    )
    def fish(self, now: Context) -> None:
        gear: Gear = now.world.gears[now.name]
        if self.selectivity_varies and now.world.is_real(now.step):
            if now.season == 0:
                now.state.gear = replace(gear, selectivity=self.selectivity_now(now))
            gear = now.state.gear or gear
        f: Values = np.inf
        if now.managed:
            quota, pressure, f = self._within_regulation(now)
        else:
            quota, pressure = self._as_in_the_past(now)
        now.state.effort = Effort(quota, pressure, gear, now.name, f=f)
        now.send("effort", now.state.effort)

    @at(Phase.CLOSE, reads={"landings": Landings}, sends={"logbook": Logbook})
    def report(self, now: Context) -> None:
        take: Take = now.read("landings").by_fleet[now.name]
        seasons, state = now.clock.seasons, now.state
        if now.managed:
            self._record_constraint(now, take)
        elif self.effort_index_years:
            self._learn_usual_pressure(now, take)
        if now.managed or not self.effort_index_years:
            now.record(effort=take.pressure * self._effort_per_pressure(now, seasons))
        if len(now.world.gears) > 1:
            now.record(catch=take.catch, f=take.pressure * seasons, catch_rate=take.vulnerable)
        exact = isinstance(state.error, float) and state.error == 1
        intended = take.catch if exact else take.catch / (state.error + TINY)
        # An index of effort has no scale until its years are over, so CPUE is then per unit of F.
        step = {
            "catch": take.catch,
            "intended": intended,
            "reported": take.catch if self.implementation.detected else intended,
            "effort": take.pressure / self.catchability,
        }
        if state.account:
            state.account.spend(intended, state.effort.quota)
        if take.number is not None:
            step.update(number=take.number, length=take.number * take.mean_length)
        state.year = {k: state.year.get(k, 0) + v for k, v in step.items()} if now.season else step
        if now.season == seasons - 1:
            self._close_year(now, state.year)

    @at(
        Phase.CLOSE,
        reads={"landings": Landings, "price": Signal},
        sends={"capacity": Capacity},
        optional=("price",),
    )
    def keep_books(self, now: Context) -> None:
        take: Take = now.read("landings").by_fleet[now.name]
        seasons, state = now.clock.seasons, now.state
        market = now.read("price")
        price = market.value if market else self.price
        revenue = take.catch * (price * now.world.tonnes_per_unit)
        running_cost = take.pressure * self._effort_per_pressure(now, self.variable_cost)
        cost = self.crew_share * revenue + running_cost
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
                capacity = capacity * self.growth_of_capacity(profit, cost)
            now.send("capacity", Capacity(capacity), about=now.step - now.season)

    def _as_in_the_past(self, now: Context) -> tuple[Values, Values]:
        """The past is what happened, so neither capacity nor regulation limits it."""
        world: World = now.world
        if world.history is None:
            by_fleet = world.opening.pressures[now.step % world.dynamics.period]
            return np.inf, by_fleet[world.places[now.name]]
        if self.implementation.in_history:
            self._draw_error(now, 0)
        catch = world.history.step_catch(now.name, self.share, now.step, now.clock.seasons)
        return catch * now.state.error, np.inf

    def _within_regulation(self, now: Context) -> tuple[Values, Values, Values]:
        """This step's quota, the most pressure allowed, and the overall F that it is held to."""
        seasons, state = now.clock.seasons, now.state
        if messages := now.messages("regulation"):
            regulation, share = messages[0].payload, self.share
        else:
            regulation, share = Regulation(state.carried_over, np.inf, np.inf), 1.0
        # One replicate's review reaches the whole batch, so it must not move anyone's error.
        if messages and not isinstance(regulation, Review):
            state.error_season = messages[0].arrives % seasons
        self._draw_error(now, state.error_season)
        pressure: Values = np.inf
        limit: Values = Bound.STOCK
        if self.capacity is not None:
            capacity = self._capacity(now)
            pressure, limit = capacity * (self._catchability(now) / seasons), Bound.CAPACITY
            now.record(capacity=capacity)
        if is_set(regulation.effort):
            per_effort = (
                self._catchability(now) / seasons * (1.0 if self.effort_index_years else share)
            )
            allowed = _times(regulation.effort, state.error * per_effort)
            pressure, limit = _tighter(pressure, limit, allowed, Bound.EFFORT)
        state.limit, f = limit, _times(regulation.f, state.error)
        tac = _times(regulation.tac, share)
        if regulation.undecided is not False:
            tac = np.where(regulation.undecided, state.carried_over, tac)
        if is_set(tac):
            now.record(tac=tac)
        flexible = not (is_zero(regulation.banking) and is_zero(regulation.borrowing))
        if flexible and now.season == 0 and not state.account:
            state.account = QuotaAccount(state.year["intended"], np.zeros(now.replicates))
        if not state.account:
            return _times(tac, state.error / seasons), pressure, f
        if now.season == 0:
            now.record(banked=state.account.balance)
        quota = state.account.quota(tac, regulation, seasons - now.season, seasons)
        return _times(quota, state.error), pressure, f

    def _draw_error(self, now: Context, first_season: int) -> None:
        """Once a year, in the season when regulations change, so that each has one error."""
        state = now.state
        if state.error_year != now.year and now.season >= first_season:
            state.chance = now.plan.factor(now, "implementation", now.step - now.season)
            state.error_year = now.year
        state.error = state.chance * self.implementation.bias

    def _close_year(self, now: Context, year: dict[str, Array]) -> None:
        reported, effort = year["reported"], year["effort"]
        logbook = Logbook(reported, effort, year["catch"] / np.where(effort > 0, effort, np.nan))
        if "number" in year:
            logbook.number = year["number"]
            logbook.mean_length = year["length"] / np.where(
                logbook.number > 0, logbook.number, np.nan
            )
        now.send("logbook", logbook, about=now.step - now.season)
        if now.state.account:
            now.state.account.settle(year["intended"])
        if not now.managed:
            now.state.carried_over = year["intended"]

    def _record_constraint(self, now: Context, take: Take) -> None:
        effort: Effort = now.state.effort
        met = take.catch >= effort.quota * NEARLY
        if met.all():
            now.record(bound=Bound.TAC, shortfall=0.0)
            return
        unmet = np.where(take.pressure >= effort.pressure * NEARLY, now.state.limit, Bound.STOCK)
        if take.at_f is not None:
            unmet = np.where(take.at_f, Bound.F, unmet)
        if not is_set(effort.quota):
            now.record(bound=unmet, shortfall=0.0)
            return
        short = np.where(met | np.isinf(effort.quota), 0.0, effort.quota - take.catch)
        now.record(bound=np.where(met, Bound.TAC, unmet), shortfall=short)

    def _learn_usual_pressure(self, now: Context, take: Take) -> None:
        """Towards the geometric mean over the steps in which the fleet fished."""
        assert self.effort_index_years is not None
        state, (first, last) = now.state, self.effort_index_years
        if first <= now.year <= last:
            fished = take.pressure > 0
            state.log_pressures = state.log_pressures + np.log(np.where(fished, take.pressure, 1))
            state.steps_fished = state.steps_fished + fished
            usual = np.exp(state.log_pressures / np.maximum(state.steps_fished, 1))
            state.catchability = (
                np.where(state.steps_fished > 0, usual, 0) * now.clock.seasons / 100
            )

    def _catchability(self, now: Context) -> Values:
        if self.effort_index_years and now.managed:
            return now.state.catchability
        return self.catchability

    def _effort_per_pressure(self, now: Context, times: Values) -> Values:
        """Zero for a fleet that never fished in the years of its index, and so stays in port."""
        q = self._catchability(now)
        return times / (q if isinstance(q, float) else np.where(q > 0, q, np.inf))

    def _capacity(self, now: Context) -> Values:
        return now.read("capacity").capacity if self.invests else self.capacity  # type: ignore[return-value]


def _times(limit: Values, factor: Values) -> Values:
    """`limit * factor`, where no limit stays no limit even at a factor of zero."""
    if not is_set(limit):
        return limit
    if isinstance(factor, float) and factor > 0:
        return limit if factor == 1 else limit * factor
    unlimited = np.isinf(limit)
    if not unlimited.any():
        return limit * factor
    return np.where(unlimited, np.inf, np.where(unlimited, 0, limit) * factor)


def _tighter(
    pressure: Values, limit: Values, allowed: Values, kind: Bound
) -> tuple[Values, Values]:
    if not is_set(pressure) and np.isfinite(allowed).all():
        return allowed, kind
    return np.minimum(pressure, allowed), np.where(allowed <= pressure, kind, limit)
