"""The units in which a scenario's quantities are given."""

from __future__ import annotations

import math

from fishsim.engine.parameters import Parameters, setting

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
