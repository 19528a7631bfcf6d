"""A fleet's work on one stock: what it sets out to take, and what it makes of the landings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fishsim.agents.constraints import constraint
from fishsim.agents.fleet_settings import FleetSettings
from fishsim.agents.fleet_state import Dealings, FleetState
from fishsim.agents.messages import Effort, Regulation, Review
from fishsim.agents.pace import Pace
from fishsim.agents.quantities import Bound
from fishsim.agents.quota_account import QuotaAccount
from fishsim.agents.selectivity import per_mean_f
from fishsim.agents.tally import Tally
from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.kernel.arrays import NEARLY, TINY, Array, Values, all_true, is_set, is_zero, times
from fishsim.populations.fishing import Gear, Take


@dataclass(frozen=True)
class FleetBrief:
    grounds: tuple[Ground, ...]
    tonnes_per_unit: float
    chance: Noise
    """The implementation error without its bias."""


FleetNow = Context[FleetState, FleetBrief]
Limits = tuple[Values, Values, Values]
"""A step's catch, its pressure, and an overall F."""


@dataclass(frozen=True)
class Ground:
    stock: str
    terms: FleetSettings
    """The fleet's settings as they apply here."""
    gear: Gear
    lengths: Array | None
    regulator: str
    past: Callable[[int], Limits]
    """For a step before start. Only one of the three is a limit."""
    suffix: str
    """Ends the names of its ports."""
    draws: str
    """Names its draws of selectivity."""
    itemised: bool
    """Whether the fleet's own catch and F are recorded beside the stock's."""
    f_ages: slice | None
    """The ages whose mean is the stock's F."""
    weight_draws: str
    """Names the draws of the stock's biology, which the weights of the catch follow."""

    def demand(self, now: FleetNow, most_effort: Values) -> Effort:
        own = now.state.on[self.stock]
        gear, regulator = self.gear, self.regulator
        if self.terms.selectivity_varies and now.real and (own.gear or now.season == 0):
            gear = own.gear = self._gear_now(now, own.gear if now.season else None)
        if now.managed:
            quota, pressure, f = self._within_regulation(now, own, most_effort)
        else:
            # The past is what happened, so neither capacity nor regulation limits it.
            # All fleets divide its F, whoever regulates them later.
            (quota, pressure, f), regulator = self.past(now.step), ""
            if self.terms.implementation.in_history:
                self._draw_error(now)
            if not (isinstance(error := now.state.error, float) and error == 1):
                quota, pressure, f = (times(limit, error) for limit in (quota, pressure, f))
        own.demand = Effort(quota, pressure, gear, now.name, f=f, regulator=regulator)
        if self.terms.pace != "even" and now.managed:
            own.pace = own.pace if own.pace and now.season else Pace()
            closure = now.read("closure") if self.terms.races else None
            own.demand = own.pace.demand(own.demand, closure, now.season, now.clock.seasons)
        return own.demand

    def take(self, now: FleetNow) -> Take:
        return now.read("landings" + self.suffix).by_fleet[now.name]

    def landed(self, now: FleetNow, take: Take) -> Array:
        return _sorted(take, self._within_quota(now, take) if self.suffix else take.catch)

    def _within_quota(self, now: FleetNow, take: Take) -> Array:
        """Only a mixed fleet can catch beyond a quota, and it discards that."""
        demand = now.state.on[self.stock].demand
        if demand is None:
            return take.catch
        beyond = take.catch * NEARLY > demand.quota
        if not np.count_nonzero(beyond):
            return take.catch
        return np.where(beyond, demand.quota, take.catch)

    def effort(self, now: FleetNow, take: Take, scale: Values) -> Array:
        """The effort behind a take, times `scale`."""
        q = self.catchability(now)
        if not (isinstance(q, float) or all_true(q)):
            q = np.where(q > 0, q, np.inf)
        return take.pressure * (scale / q)

    def catchability(self, now: FleetNow) -> Values:
        index = now.state.on[self.stock].index
        return index.catchability if index and now.managed else self.terms.catchability

    def enter(self, now: FleetNow, take: Take) -> None:
        """Add a step's take to the year's tally and the quota account."""
        own, error = now.state.on[self.stock], now.state.error
        counted = self._within_quota(now, take) if self.suffix else take.catch
        exact = isinstance(error, float) and error == 1
        intended = counted if exact else counted / (error + TINY)
        detected = exact or self.terms.implementation.detected
        reported = take.catch if detected else take.catch / (error + TINY)
        # An index of effort has no scale until its years are over, so CPUE is then per unit of F.
        q = self.terms.catchability
        effort = take.pressure if isinstance(q, float) and q == 1 else take.pressure / q
        step = Tally(take.catch, reported, intended, effort)
        if take.number is not None:
            step.number, step.length = take.number, take.number * take.mean_length
            step.length_at_age = take.length_at_age
        if take.at_age is not None:
            step.at_age = take.at_age if detected else take.at_age / (error + TINY)
        own.tally = own.tally.plus(step) if own.tally and now.season else step
        if own.account and own.demand:
            own.account.spend(intended, (own.pace or own.demand).quota)
        years = self.terms.effort_index_years
        if own.index and years and years[0] <= now.year <= years[1]:
            own.index.learn(take.pressure, now.clock.seasons)
        recorder = now.simulation.recorder
        if self.itemised and recorder.wants(now.step, "catch", "f", "catch_rate"):
            f = take.pressure * now.clock.seasons
            self.record(now, catch=take.catch, f=f, catch_rate=take.vulnerable)
        if now.managed and (own.pace or recorder.wants(now.step, "bound", "shortfall")):
            assert own.demand is not None
            leave = now.read("outlook").fleets[now.name] if self.suffix else None
            stopped = constraint(own.demand, own.limit, take, leave, self.stock)
            found = self._paced(now, own, take, counted, stopped) if own.pace else stopped
            self.record(now, **found)
        if take.discards is not None or (self.suffix and now.managed):
            landed = _sorted(take, counted)
            self.record(now, discards=0.0 if landed is take.catch else take.catch - landed)

    def close_year(self, now: FleetNow) -> None:
        own = now.state.on[self.stock]
        assert own.tally is not None
        now.send("logbook" + self.suffix, own.tally.logbook(), about=now.step - now.season)
        if own.account:
            own.account.settle(own.tally.intended)
        if not now.managed:
            own.carried_over = own.tally.intended

    def record(self, now: FleetNow, **values: Values) -> None:
        now.simulation.recorder.write(now.step, now.name, values, self.stock if self.suffix else "")

    def _gear_now(self, now: FleetNow, so_far: Gear | None) -> Gear:
        """Selectivity stays all year as it was `so_far`."""
        terms, tables, years = self.terms, self.terms.by_year, f"{now.role}.{self.draws}_year"
        if so_far:
            selectivity = so_far.selectivity
        else:
            given = tables.this_year(now, "selectivity", years) if tables else None
            if given is None and tables and tables.selectivity and tables.resample:
                given = self.gear.selectivity
            selectivity = terms.selectivity_now(now, self.lengths, self.draws, given)
            selectivity = per_mean_f(selectivity, self.f_ages)
        catch = terms.sorted_now(now, self.weight_draws, years) if tables else {}
        return replace(self.gear, selectivity=selectivity, **catch)

    def _paced(
        self, now: FleetNow, own: Dealings, take: Take, landed: Array, stopped: dict[str, Values]
    ) -> dict[str, Values]:
        """What to record where quota moves between steps: only the year's end shows what bound."""
        assert own.pace is not None
        pace = own.pace
        found: dict[str, Values] = {}
        pace.enter(landed)
        if self.terms.races:
            now.send("progress", pace.progress(landed))
            found["season_length"] = take.pressure / (pace.full_pressure + TINY)
        if not np.any(np.isfinite(pace.quota)):
            found |= stopped
        elif now.season == now.clock.seasons - 1:
            found |= pace.at_the_years_end(stopped)
        return found

    def _within_regulation(self, now: FleetNow, own: Dealings, most_effort: Values) -> Limits:
        """This step's quota, the most pressure allowed, and the overall F that it is held to."""
        seasons, state = now.clock.seasons, now.state
        if messages := now.messages("regulation" + self.suffix):
            regulation, share = messages[0].payload, self.terms.share
            # One replicate's review reaches the whole batch, so it must not move anyone's error.
            if self is now.brief.grounds[0] and not isinstance(regulation, Review):
                state.error_season = messages[0].arrives % seasons
        else:
            regulation, share = Regulation(own.carried_over), 1.0
        self._draw_error(now)
        pressure: Values = np.inf
        own.limit, per_effort = Bound.STOCK, self.catchability(now) / seasons
        if is_set(most_effort):
            pressure, own.limit = times(most_effort, per_effort), Bound.CAPACITY
        if is_set(regulation.effort):
            part = 1.0 if own.index else share
            allowed = times(regulation.effort, state.error * (per_effort * part))
            pressure, own.limit = _tighter(pressure, own.limit, allowed)
        tac = times(regulation.tac, share)
        if regulation.undecided is not False:
            tac = np.where(regulation.undecided, own.carried_over, tac)
        if is_set(tac):
            self.record(now, tac=tac)
        return self._quota(now, own, tac, regulation), pressure, times(regulation.f, state.error)

    def _quota(self, now: FleetNow, own: Dealings, tac: Values, regulation: Regulation) -> Values:
        seasons, error = now.clock.seasons, now.state.error
        flexible = not (is_zero(regulation.banking) and is_zero(regulation.borrowing))
        if flexible and now.season == 0 and own.tally and not own.account:
            own.account = QuotaAccount(own.tally.intended, np.zeros(now.replicates))
        if not own.account:
            return times(tac, error / seasons)
        if now.season == 0:
            self.record(now, banked=own.account.open_year(regulation))
        return times(own.account.quota(tac, regulation, seasons - now.season, seasons), error)

    def _draw_error(self, now: FleetNow) -> None:
        """Once a year, in the season when regulations change, so that each has one error."""
        state = now.state
        if state.error_year != now.year and now.season >= state.error_season:
            state.chance = now.brief.chance.factor(now, "implementation", now.step - now.season)
            state.error_year = now.year
        state.error = state.chance * self.terms.implementation.bias


def _sorted(take: Take, kept: Array) -> Array:
    """What is landed of the fish that were kept within the quota."""
    return kept if take.discards is None else kept * (1 - take.discards / (take.catch + TINY))


def _tighter(pressure: Values, limit: Values, allowed: Values) -> tuple[Values, Values]:
    """A pressure and its `Bound`, once a limit on effort applies too."""
    finite = np.isfinite(allowed)
    if not is_set(pressure) and all_true(finite):
        return allowed, Bound.EFFORT
    return np.minimum(pressure, allowed), np.where(
        finite & (allowed <= pressure), Bound.EFFORT, limit
    )
