"""The effort of fleets that each take several stocks at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fishsim.kernel import search
from fishsim.kernel.arrays import NEARLY, TINY, Array, Values, is_set, reached, where
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.fishing import Demand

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

    def pressures(self, demands: Sequence[Demand]) -> list[Array]:
        harvest = self.model.harvest(self.numbers, demands, self.weights)
        return [take.pressure for take in harvest.takes]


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
    width = next(iter(waters.values())).numbers.shape[-1]
    under_f, others = _within_any_f(waters, fleets)
    useful = [_exhausting_effort(fleet, waters) for fleet in fleets]
    ceilings = list(map(_most_effort, fleets, useful))
    limiting = list(map(_limiting, fleets, under_f))
    done: list[dict[str, Array]] = [{} for _ in fleets]

    def allowed(i: int, stock: str) -> Demand:
        own = fleets[i].demands[stock]
        return Demand(own.quota, under_f[i][stock], own.gear)

    def rivals_of(i: int, stock: str, efforts: Array) -> dict[int, Demand]:
        return {
            j: Demand(np.inf, efforts[j] * one.catchabilities[stock], one.demands[stock].gear)
            for j, one in enumerate(fleets)
            if j != i and stock in one.demands
        }

    def until_its_quota(
        i: int, stock: str, efforts: Array, enough: Values
    ) -> tuple[Array, Array | bool]:
        water = waters[stock]
        demands = [allowed(i, stock), *rivals_of(i, stock, efforts).values(), *others[stock]]
        return water.model.until_stopped(water.numbers, demands, water.weights, enough)

    def until_the_ceiling(i: int, stock: str, efforts: Array) -> Array:
        """The room that rivals leave, or its part beside those who also fish for this quota.

        Were each to go on until it had crowded out the others, all would pass the ceiling.
        """
        water, rivals = waters[stock], rivals_of(i, stock, efforts)
        alike = [
            allowed(j, stock) if fleets[j].stops_at != "first" and stock in limiting[j] else one
            for j, one in rivals.items()
        ]
        (own, *theirs), (part, *_) = (
            water.pressures([allowed(i, stock), *beside, *others[stock]])
            for beside in (rivals.values(), alike)
        )
        crowded_out = sum(d.pressure - got for d, got in zip(rivals.values(), theirs, strict=False))
        return np.minimum(own, np.maximum(own - crowded_out, part))

    def until_the_first(i: int, efforts: Array) -> Array:
        """Each stock matters only as far as the effort that those before it have left."""
        stop = np.full(width, ceilings[i])
        for stock in limiting[i]:
            q, most = fleets[i].catchabilities[stock], under_f[i][stock]
            pressure, has_quota = until_its_quota(i, stock, efforts, stop * q)
            # A quota that cannot be caught never runs out.
            limited = has_quota | reached(pressure, most) if is_set(most) else has_quota
            stop = np.fmin(stop, where(limited, pressure / q, np.nan))
        done[i] = dict.fromkeys(fleets[i].demands, stop >= useful[i])
        return stop

    def until_the_last(i: int, efforts: Array) -> Array:
        stop, ends = np.full(width, np.nan), dict.fromkeys(fleets[i].demands, useful[i])
        for stock in limiting[i]:
            pressure, has_quota = until_its_quota(i, stock, efforts, np.inf)
            stopped = has_quota | reached(pressure, under_f[i][stock])
            if len(fleets) > 1 and not np.all(stopped):
                pressure = where(stopped, pressure, until_the_ceiling(i, stock, efforts))
            limited = np.isfinite(fleets[i].demands[stock].quota) | np.isfinite(under_f[i][stock])
            own = where(limited, pressure / fleets[i].catchabilities[stock], np.nan)
            stop, ends[stock] = np.fmax(stop, own), np.fmin(own, useful[i])
        stop = np.fmin(stop, ceilings[i])
        done[i] = {stock: stop >= end * NEARLY for stock, end in ends.items()}
        return stop

    def everyones(efforts: Array) -> Array:
        ways = [until_the_first if one.stops_at == "first" else until_the_last for one in fleets]
        return np.array([way(i, efforts) for i, way in enumerate(ways)])

    found, settled = everyones(np.zeros((len(fleets), width))), np.ones(width, dtype=bool)
    if len(fleets) > 1:
        scale = found + TINY
        shares, settled = search.fixed_point(
            lambda x: everyones(np.maximum(x, 0) * scale) / scale, found / scale
        )
        found = np.maximum(shares, 0) * scale
    return list(map(Stop, found, under_f, done)), settled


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
