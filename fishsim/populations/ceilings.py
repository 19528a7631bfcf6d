"""Holding the fleets of an age-structured stock, all together, under its ceilings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fishsim.engine.trees import select
from fishsim.kernel import search
from fishsim.kernel.arrays import TINY, Array, Values, columns_at, rows
from fishsim.populations.fishing import Demand, Harvest

if TYPE_CHECKING:
    from fishsim.populations.age_dynamics import AgeDynamics

Fish = Callable[[Sequence[Demand]], Harvest]
_JUST_OVER = 1 + 1e-12


def under_max_f(
    model: AgeDynamics, harvest: Harvest, demands: Sequence[Demand], weights: Array | None
) -> Harvest:
    """Where the overall F is too high, each fleet is limited in proportion to what it asks for.

    A fleet that gets its quota within its part leaves the rest to the others.
    """
    (over,) = (model.overall_f(harvest) > model.max_f * _JUST_OVER).nonzero()
    if not over.size:
        return harvest
    narrow, fish, demands = _narrowed(model, harvest, demands, weights, over)
    max_f, ceiling = columns_at(model.max_f, over), columns_at(model.max_pressure, over)
    reach = np.max([take.vulnerable[over] for take in harvest.takes], axis=0) + TINY
    claims = rows(
        [np.minimum(np.minimum(d.quota, 1e6 * reach) / reach, d.pressure) for d in demands]
    )
    parts = claims * (np.where(ceiling < np.inf, ceiling, 0.5) / claims.sum(axis=0))

    def within(stretch: Values) -> Harvest:
        limits = zip(demands, parts * stretch, strict=True)
        return fish([Demand(d.quota, np.minimum(d.pressure, most), d.gear) for d, most in limits])

    again = within(1.0)
    if (room := narrow.overall_f(again) * _JUST_OVER < max_f).any():
        stretch = search.crossing(
            lambda log: max_f - narrow.overall_f(within(np.exp(log))), np.zeros(len(over)), 20.0
        )
        again = within(np.exp(stretch * room))
    return _patched(harvest, again, over)


def under_max_catch(
    model: AgeDynamics,
    harvest: Harvest,
    demands: Sequence[Demand],
    weights: Array | None,
    most: Array,
) -> Harvest:
    """Where the catch is over `most`, all catches are cut in proportion."""
    over = np.flatnonzero(harvest.catch > most)
    if not over.size:
        return harvest
    _, fish, demands = _narrowed(model, harvest, demands, weights, over)
    share = most[over] / harvest.catch[over]
    cut = zip(harvest.takes, demands, strict=True)
    again = fish([Demand(take.catch[over] * share, d.pressure, d.gear) for take, d in cut])
    return _patched(harvest, again, over)


def _narrowed(
    model: AgeDynamics,
    harvest: Harvest,
    demands: Sequence[Demand],
    weights: Array | None,
    over: Array,
) -> tuple[AgeDynamics, Fish, Sequence[Demand]]:
    """For the replicates that went `over`: their model, the way to fish them, and their demands."""
    width = harvest.numbers.shape[-1]
    narrow = select(model, over, width) if model.varies else model
    numbers, demands, weights = select((harvest.numbers, demands, weights), over, width)
    return narrow, lambda asked: narrow.unchecked_harvest(numbers, asked, weights), demands


def _patched(harvest: Harvest, again: Harvest, over: Array) -> Harvest:
    survival = np.array(np.broadcast_to(harvest.survival, harvest.numbers.shape))
    survival[..., over] = again.survival
    for take, retake in zip(harvest.takes, again.takes, strict=True):
        for name, values in vars(take).items():
            if values is not None:
                vars(take)[name] = values = values.copy()
                values[..., over] = getattr(retake, name)
    converged = np.full(harvest.numbers.shape[-1], harvest.converged)
    converged[over] = again.converged
    return Harvest(harvest.numbers, survival, harvest.takes, converged, harvest.gears)
