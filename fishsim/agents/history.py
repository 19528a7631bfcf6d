"""The fishery before management: its catches, and what is known of where they left the stock."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np

from fishsim.engine.named_tables import NamedTables
from fishsim.engine.numbers import NonNegatives, Number, Positive, Range
from fishsim.engine.parameters import REQUIRED, Names, Parameters, setting
from fishsim.engine.settings import changed
from fishsim.errors import InputError, under
from fishsim.kernel.arrays import Array, Values

Catches = Annotated[Values | tuple[float, ...], Range(0, listed=True)]
MAX_HISTORY_YEARS = 1000


class Requirement(Parameters):
    """A replicate whose history breaks this, in any step, is drawn again."""

    quantity: Literal["depletion", "ssb", "biomass", "f", "catch"] = setting(
        REQUIRED, "What is checked."
    )
    fleets: Names = setting((), "Check each of these fleets' own f or catch.")
    min: Number | None = setting(None, "The least value allowed.")
    max: Number | None = setting(None, "The greatest value allowed.")
    first_year: int | None = setting(None, "The first year checked; unset, the history's first.")
    last_year: int | None = setting(None, "The last year checked; unset, the history's last.")

    def check(self) -> None:
        if self.min is None and self.max is None:
            raise InputError("needs a min, a max or both.")
        self.check_order("min", "max")
        self.check_order("first_year", "last_year")
        if self.quantity not in ("f", "catch"):
            self.refuse("fleets", because="on a quantity of the stock. Remove it.")

    def is_met(self, values: Array) -> Array:
        """For each replicate, given the quantity as (steps, replicates)."""
        low, high = (
            -np.inf if self.min is None else self.min,
            np.inf if self.max is None else self.max,
        )
        return np.asarray(((values >= low) & (values <= high)).all(axis=0))


class History(Parameters):
    catch: Catches | None = setting(
        None, "Catch in each year before start, or one number for all of them.", "biomass"
    )
    years: int | None = setting(
        None, "Length of the history, unless catch is a list.", ge=1, le=MAX_HISTORY_YEARS
    )
    by_fleet: dict[str, NonNegatives] = setting(
        {}, "In place of catch: each fleet's catch in every step of those years.", "biomass"
    )
    depletion: Positive | None = setting(
        None, "Depletion at the opening of start, met by adjusting."
    )
    adjust: str | None = setting(None, "The key whose value is solved for, in each replicate.")
    solve_with_noise: bool = setting(
        True, "Meet the depletion under the replicate's own deviations."
    )
    straight: bool = setting(False, "Solve for catches that take biomass there in a straight line.")
    require: tuple[Requirement, ...] = setting((), "Conditions for keeping a replicate.")

    stocks: NamedTables = setting({}, "Each stock's own history. Each changes keys of [history].")

    def of(self, stock: str) -> History:
        """The history of one stock."""
        if not self.stocks:
            return self
        with under(f"stocks.{stock}"):
            common = {**self.settings(), "stocks": None}
            return History(**changed(common, self.stocks.get(stock, {})))

    @property
    def length(self) -> int:
        if self.stocks:
            own = {"catch": self.catch, "years": self.years, **next(iter(self.stocks.values()))}
            listed = isinstance(own["catch"], list | tuple)
            return len(own["catch"]) if listed else own["years"] or 0
        return len(self.catch) if isinstance(self.catch, tuple) else self.years or 0

    def check(self) -> None:
        if self.stocks:
            if len({self.of(stock).length for stock in self.stocks}) > 1:
                raise InputError("must all have as many years. Pad with zeros.", "stocks")
            return
        if (self.catch is None) == (not self.by_fleet):
            raise InputError("give either catch or by_fleet.")
        if isinstance(self.catch, tuple):
            self.refuse("years", because="beside a list of catches. Remove it.")
        elif self.years is None:
            raise InputError("is missing. Say how many years of history precede start.", "years")
        if self.depletion is None:
            self.refuse(
                "adjust", "solve_with_noise", "straight", because="without history.depletion."
            )
        elif self.adjust is None:
            raise InputError("is missing. Name the key to solve for, such as 'stock.K'.", "adjust")
        if self.straight and self.adjust != "history.catch":
            raise InputError("needs adjust = 'history.catch'.", "straight")

    def step_catch(self, fleet: str, share: Values, step: int, seasons: int) -> Values:
        """What a fleet set out to catch in a step before start. A table's last step repeats."""
        if self.by_fleet:
            listed = self.by_fleet[fleet]
            return listed[min(step + self.length * seasons, len(listed) - 1)]
        assert self.catch is not None
        by_year = isinstance(self.catch, tuple) or np.ndim(self.catch) == 2
        annual: Array = self.catch[step // seasons] if by_year else self.catch  # type: ignore[index, assignment]
        return annual * (share / seasons)
