"""Production models whose equilibria have no closed form: a user's curve, or a tipping point."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.engine.functions import Function, applied, tried
from fishsim.errors import InputError
from fishsim.kernel import search
from fishsim.kernel.arrays import Array, Values
from fishsim.populations.production_dynamics import ProductionDynamics

# Shares of K. It ends just past 1, so that the unfished stock lies within it.
_GRID = np.concatenate([np.geomspace(1e-12, 0.004, 40), np.linspace(0.005, 1.01, 403)])[:, None]
_EMPTY = 1e-100


@dataclass(eq=False, repr=False)
class CurveDynamics(ProductionDynamics):
    function: Function | None = None
    tipping_point: Values | None = None

    def recruits_from(self, ssb: Array) -> Array:
        if self.function is None:
            surplus = super().recruits_from(ssb)
        else:
            surplus = applied(self.function, np.maximum(ssb, _EMPTY)) * (ssb > 0)
        if self.tipping_point is None:
            return surplus
        return surplus * (ssb - self.tipping_point) / self.K

    def steady_biomass(self, rate: Values) -> Array:
        """Of two equilibria at one F, the upper."""
        return search.last_crossing(
            lambda biomass: self.recruits_from(biomass) - rate * biomass, _GRID * self.K
        )

    @cached_property
    def msy_rate(self) -> Values:
        biomass = search.summit(self.recruits_from, _GRID * self.K)
        return self.recruits_from(biomass) / biomass


def check_surplus(function: Function, K: float) -> None:
    surplus = tried(function, np.append(_GRID[:-5], [1, 1.5, 2]) * K, "surplus")
    most, at_k = surplus[:-3].max(), surplus[-3]
    if not most > 0:
        raise InputError("is nowhere above 0 between no biomass and K.", "surplus")
    if abs(at_k) > 1e-4 * most or not surplus[-4] > 0 or surplus[-2] > 0:
        raise InputError(
            f"must be where the surplus falls back to zero, but that is {surplus[-4]:.3g} just "
            f"below {K:g}, {at_k:.3g} at it, and {surplus[-2]:.3g} at {1.5 * K:g}.",
            "K",
        )
