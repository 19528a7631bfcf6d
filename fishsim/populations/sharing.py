"""Dividing an overall F among fleets, so that each takes its share of the catch."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from fishsim.kernel import search
from fishsim.kernel.arrays import TINY, Array


def by_catch_share(
    totals: Array,
    shares: Array,
    groups: Sequence[Hashable],
    reach: Callable[[Array], Array] | None,
    shape: tuple[int, ...],
    regions: Sequence[int] | None = None,
) -> Array:
    """Each fleet's pressure, in an array of `shape`, which ends with (fleets, replicates).

    The fleets of one group divide their total pressure. `reach` gives the biomass within each
    one's reach under given pressures; None says that it is the same for all. A fleet that can
    reach nothing gets no part. `regions` is given for pulses, whose Fs add up over regions, and
    not their pressures.
    """
    members = [np.array([group == one for one in groups]) for group in dict.fromkeys(groups)]

    def over_group(values: Array) -> Array:
        sums = np.empty(shape)
        for member in members:
            sums[..., member, :] = values[..., member, :].sum(axis=-2, keepdims=True)
        return sums + TINY

    if reach is None:
        return totals * shares / over_group(shares)
    usual = totals * shares / over_group(np.broadcast_to(shares, shape))
    first_reach = reach(usual)
    reaching = shares * (first_reach > 0)
    weights = np.where(over_group(reaching) > TINY, reaching, shares)

    def divided(difficulty: Array) -> Array:
        parts = weights * np.exp(difficulty)
        pressures = totals * parts / over_group(parts)
        for member in members if regions else ():
            own = pressures[..., member, :]
            pressures[..., member, :] = own * _stretch(own, np.array(regions)[member])
        return pressures

    def difficulty_of(biomass: Array) -> Array:
        """Minus the log of the reach, less its mean, which no division depends on."""
        logs = -np.log(np.maximum(biomass, 1e-100)) * (weights > 0)
        return (logs - over_group(logs * weights) / over_group(weights)) * (weights > 0)

    found, _ = search.fixed_point(
        lambda difficulty: difficulty_of(reach(divided(difficulty))), difficulty_of(first_reach)
    )
    return divided(found)


def _stretch(pulses: Array, regions: Array) -> Array:
    """The factor at which the regions' Fs add up to what these pulses would make in one region."""
    by_region = np.array([pulses[..., regions == one, :].sum(axis=-2) for one in set(regions)])
    escaping = 1 - by_region.sum(axis=0)
    highest = 1 / np.maximum(by_region.max(axis=0), 1e-9)
    found = search.crossing(
        lambda x: np.prod(1 - x * by_region, axis=0) - escaping,
        np.ones_like(escaping),
        np.minimum(highest, len(by_region)),
    )
    return found[..., None, :]
