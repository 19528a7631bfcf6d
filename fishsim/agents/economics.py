"""A fleet's accounts, and how profit changes its capacity."""

from __future__ import annotations

from fishsim.engine.numbers import NonNegative, Positive, Share
from fishsim.engine.parameters import Parameters, setting
from fishsim.kernel.arrays import Array, Values, is_zero


class Economics(Parameters):
    capacity: NonNegative | None = setting(
        None, "The most effort that the fleet can exert at start; unset, no limit.", "effort"
    )
    price: NonNegative | None = setting(
        None, "Price of fish; unset, no accounts are kept.", "money per tonne"
    )
    fixed_cost: NonNegative = setting(0.0, "Annual cost of a unit of capacity.", "money")
    variable_cost: NonNegative = setting(0.0, "Annual cost of a unit of effort.", "money")
    crew_share: Share = setting(0.0, "Share of revenue that is paid to the crews.")
    max_change: Share = setting(0.0, "Largest change of capacity in a year; 0 freezes it.")
    profit_scale: Positive = setting(
        0.1, "The profit rate, profit / cost, at which capacity grows by 68% of max_change."
    )

    def check_economics(self) -> None:
        if self.price is None:
            self.refuse(
                *("fixed_cost", "variable_cost", "crew_share", "max_change", "profit_scale"),
                because="without a price. Set fleet.price, or remove this key.",
            )
        if self.capacity is None:
            self.refuse(
                *("fixed_cost", "max_change", "profit_scale"),
                because="without a capacity. Set fleet.capacity, or remove this key.",
            )

    @property
    def invests(self) -> bool:
        return self.price is not None and self.capacity is not None

    def growth_of_capacity(self, profit: Array, cost: Array) -> Values:
        if is_zero(self.max_change):
            return 1.0
        import scipy.special

        scaled_rate = profit / ((cost + 1e-100) * (self.profit_scale * 2**0.5))
        return 1 + self.max_change * scipy.special.erf(scaled_rate)
