"""What a scenario fixes before the run, for every agent to consult as `now.world`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from fishsim.agents.history import History
from fishsim.engine.parameters import Parameters, setting
from fishsim.kernel.arrays import Array
from fishsim.populations.dynamics import Dynamics, Gear
from fishsim.populations.opening import Opening

TONNES = {"kg": 1e-3, "t": 1.0, "kt": 1e3, "Mt": 1e6}


class Units(Parameters):
    """Labels for tables and figures."""

    biomass: str = setting("t", "Unit of biomass and catch. With a price, one of kg, t, kt and Mt.")
    numbers: str = setting("fish", "Unit of numbers and recruits.")
    effort: str = setting("effort units", "Unit of effort and capacity.")
    money: str = setting("money", "Unit of revenue, cost and profit.")

    @property
    def tonnes(self) -> float:
        return TONNES.get(self.biomass, math.nan)


@dataclass(frozen=True)
class World:
    dynamics: Dynamics
    gears: dict[str, Gear]
    opening: Opening
    history: History | None
    """None if the past is the opening's own."""
    tonnes_per_unit: float
    unfished_ssb: Array
    """What depletion is measured against. A scheduled change does not move it."""
    needs_mean_biomass: bool = False

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.gears)}

    @property
    def first_real_step(self) -> int:
        return -self.history.length * self.dynamics.seasons if self.history else 0

    def is_real(self, step: int) -> bool:
        """False in the steady past, where nothing varies."""
        return step >= 0 or self.history is not None
