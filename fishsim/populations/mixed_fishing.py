"""The effort of fleets that each take several stocks at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fishsim.kernel import search
from fishsim.kernel.arrays import NEARLY, TINY, Array, Values, is_set, reached, where
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.fishing import Demand, Take

# Where a pulse has no ceiling, no fleet presses harder than this.
_HARDEST = 1000.0


class MixedFleet(Protocol):
    @property
    def demands(self) -> Mapping[str, Demand]: ...

    catchabilities: dict[str, Values]
    stops_at: str


@dataclass
class Waters:
    """A stock, and the demands of the fleets that fish it alone."""

    model: Dynamics
    numbers: Array
    weights: Array | None
    others: Sequence[Demand]

    def takes(self, demands: Sequence[Demand]) -> list[Take]:
        return self.model.harvest(self.numbers, demands, self.weights).takes


@dataclass
class Stop:
    """How far a mixed fleet goes in one step."""

    effort: Array
    under_f: dict[str, Values]
    """By stock, the pressure that a regulated F would allow."""
    done: dict[str, Array]
    """By stock, where the fleet has all that it may or can take, so that no other held it back."""


def one_effort(
    waters: Mapping[str, Waters], fleets: Sequence[MixedFleet]
) -> tuple[list[Stop], Array]:
    """Where each fleet stops, and where that was found exactly.

    Each fleet's effort is worked out against the others', until none would change.
    """
    limits = _Limits(waters, fleets)
    found = limits.efforts_beside(np.zeros((len(fleets), limits.width)))
    settled = np.ones(limits.width, dtype=bool)
    if len(fleets) > 1:
        scale = found + TINY
        shares, settled = search.fixed_point(
            lambda x: limits.efforts_beside(np.maximum(x, 0) * scale) / scale, found / scale
        )
        found = np.maximum(shares, 0) * scale
    return list(map(Stop, found, limits.under_f, limits.done)), settled


class _Limits:
    """What stops each fleet, by its place `i`, if the others exert given efforts."""

    def __init__(self, waters: Mapping[str, Waters], fleets: Sequence[MixedFleet]) -> None:
        self.waters, self.fleets = waters, fleets
        self.width = next(iter(waters.values())).numbers.shape[-1]
        self.under_f, self.others = _within_any_f(waters, fleets)
        self.useful = [_exhausting_effort(fleet, waters) for fleet in fleets]
        self.most = list(map(_most_effort, fleets, self.useful))
        self.limiting = list(map(_limiting, fleets, self.under_f))
        self.done: list[dict[str, Array]] = [{} for _ in fleets]
        """As in `Stop`, for the efforts that were tried last."""

    def efforts_beside(self, efforts: Array) -> Array:
        first, last = self._until_the_first, self._until_the_last
        ways = [first if one.stops_at == "first" else last for one in self.fleets]
        return np.array([way(i, efforts) for i, way in enumerate(ways)])

    def _until_the_first(self, i: int, efforts: Array) -> Array:
        """Each stock matters only as far as the effort that those before it have left."""
        fleet, stop = self.fleets[i], np.full(self.width, self.most[i])
        for stock in self.limiting[i]:
            q = fleet.catchabilities[stock]
            pressure, limited = self._until_its_limit(i, stock, efforts, stop * q)
            if (len(self.fleets) > 1 or self.others[stock]) and not np.all(limited):
                crowded, overruns = self._in_a_crowd(i, stock, efforts, stop * q, limited)
                pressure, limited = where(overruns, crowded, pressure), limited | overruns
            # A quota that cannot be caught never runs out.
            stop = np.fmin(stop, where(limited, pressure / q, np.nan))
        self.done[i] = dict.fromkeys(fleet.demands, stop >= self.useful[i])
        return stop

    def _until_the_last(self, i: int, efforts: Array) -> Array:
        fleet, stop = self.fleets[i], np.full(self.width, np.nan)
        ends = dict.fromkeys(fleet.demands, self.useful[i])
        for stock in self.limiting[i]:
            pressure, limited = self._until_its_limit(i, stock, efforts, np.inf)
            if len(self.fleets) > 1 and not np.all(limited):
                pressure = where(limited, pressure, self._until_the_ceiling(i, stock, efforts))
            counts = np.isfinite(fleet.demands[stock].quota) | np.isfinite(self.under_f[i][stock])
            own = where(counts, pressure / fleet.catchabilities[stock], np.nan)
            stop, ends[stock] = np.fmax(stop, own), np.fmin(own, self.useful[i])
        stop = np.fmin(stop, self.most[i])
        self.done[i] = {stock: stop >= end * NEARLY for stock, end in ends.items()}
        return stop

    def _until_its_limit(
        self, i: int, stock: str, efforts: Array, enough: Values
    ) -> tuple[Array, Array | bool]:
        """Its pressure on a stock, and where it has then reached its quota or its F."""
        water, own = self.waters[stock], self._allowed(i, stock)
        demands = [own, *self._rivals(i, stock, efforts).values(), *self.others[stock]]
        pressure, full = water.model.until_stopped(water.numbers, demands, water.weights, enough)
        return pressure, full | reached(pressure, own.pressure) if is_set(own.pressure) else full

    def _in_a_crowd(
        self, i: int, stock: str, efforts: Array, most: Array, known: Array | bool
    ) -> tuple[Array, Array]:
        """At the ceiling, a fleet that tries harder wins more, and may reach its limit after all.

        This gives how hard it must then try, and where that is less than the `most` it would.
        """
        water, own = self.waters[stock], self._allowed(i, stock)
        beside = [*self._rivals(i, stock, efforts).values(), *self.others[stock]]

        def left(pressure: Array) -> Array:
            take = water.takes([Demand(np.inf, pressure, own.gear), *beside])[0]
            return np.minimum(own.quota - take.catch, own.pressure - take.pressure)

        overruns = (left(most) < 0) & np.logical_not(known)
        return search.crossing(left, 0 * most, most) if overruns.any() else most, overruns

    def _until_the_ceiling(self, i: int, stock: str, efforts: Array) -> Array:
        """The room that rivals leave, or its part beside those who also fish for this quota.

        Were each to go on until it had crowded out the others, all would pass the ceiling.
        """
        rivals = self._rivals(i, stock, efforts)
        alike = [
            self._allowed(j, stock)
            if self.fleets[j].stops_at != "first" and stock in self.limiting[j]
            else one
            for j, one in rivals.items()
        ]
        (own, *theirs), (part, *_) = (
            self.waters[stock].takes([self._allowed(i, stock), *beside, *self.others[stock]])
            for beside in (rivals.values(), alike)
        )
        tried = zip(rivals.values(), theirs, strict=False)
        room = own.pressure - sum(demand.pressure - take.pressure for demand, take in tried)
        return np.minimum(own.pressure, np.maximum(room, part.pressure))

    def _allowed(self, i: int, stock: str) -> Demand:
        own = self.fleets[i].demands[stock]
        return Demand(own.quota, self.under_f[i][stock], own.gear)

    def _rivals(self, i: int, stock: str, efforts: Array) -> dict[int, Demand]:
        return {
            j: Demand(np.inf, efforts[j] * one.catchabilities[stock], one.demands[stock].gear)
            for j, one in enumerate(self.fleets)
            if j != i and stock in one.demands
        }


def _within_any_f(
    waters: Mapping[str, Waters], fleets: Sequence[MixedFleet]
) -> tuple[list[dict[str, Values]], dict[str, Sequence[Demand]]]:
    """By stock, the pressure that an F allows each mixed fleet, and the others' demands."""
    under_f: list[dict[str, Values]] = [dict.fromkeys(one.demands, np.inf) for one in fleets]
    others = {stock: water.others for stock, water in waters.items()}
    held = {stock for one in fleets for stock, demand in one.demands.items() if is_set(demand.f)}
    for stock, water in waters.items():
        if stock not in held and not water.others:
            continue
        here = {i: one.demands[stock] for i, one in enumerate(fleets) if stock in one.demands}
        everyone = [*here.values(), *water.others]
        allowed = water.model.apportioned(water.numbers, everyone, water.weights)
        for i, most in zip(here, allowed, strict=False):
            under_f[i][stock] = most
        rest = zip(water.others, allowed[len(here) :], strict=True)
        others[stock] = [Demand(d.quota, np.minimum(d.pressure, most), d.gear) for d, most in rest]
    return under_f, others


def _limiting(fleet: MixedFleet, under_f: Mapping[str, Values]) -> list[str]:
    """The stocks whose quota or F can stop it."""
    return [
        stock
        for stock, demand in fleet.demands.items()
        if fleet.stops_at in ("first", "last", stock)
        and (is_set(demand.quota) or is_set(under_f[stock]))
    ]


def _exhausting_effort(fleet: MixedFleet, waters: Mapping[str, Waters]) -> Values:
    """That which takes every one of its stocks to its ceiling."""
    useful: Values = 0.0
    for stock, q in fleet.catchabilities.items():
        useful = np.maximum(useful, np.minimum(waters[stock].model.max_pressure, _HARDEST) / q)
    return useful


def _most_effort(fleet: MixedFleet, most: Values) -> Values:
    """Within its capacity and every limit on effort too."""
    for stock, demand in fleet.demands.items():
        if is_set(demand.pressure):
            most = np.minimum(most, demand.pressure / fleet.catchabilities[stock])
    return most
