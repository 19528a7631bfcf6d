"""What a statistic is computed from."""

from __future__ import annotations

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array
from fishsim.running.base_result import Piece
from fishsim.running.records import Table
from fishsim.scenario.experiment_keys import Performance

Window = tuple[int, int]


class NotRecorded(InputError):
    """The model has no such quantity."""


class NotOfThisRule(NotRecorded):
    """Another rule may have it: one that limits effort has no TAC."""


class Outcome:
    """One rule's run over a window of years. `outcome.catch` has shape (years, replicates)."""

    def __init__(
        self, piece: Piece, performance: Performance | None = None, window: Window | None = None
    ) -> None:
        self._piece, self._table = piece, piece.table("timeseries")
        self.performance = performance or Performance()
        years = self._table.index["year"]
        first, last = window or self.performance.window or (years[0], years[-1])
        check_window((first, last), years[0], years[-1])
        self._rows = slice(first - years[0], last - years[0] + 1)
        self.years: Array = years[self._rows]
        self.replicates: Array = self._table.replicates

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "discards" and name not in self._table.columns:
            return np.zeros_like(self.catch)
        return _column(self._table, name)[self._rows]

    def closing(self, name: str) -> Array:
        """Biomass, SSB or depletion as each year left it: at the opening of the next."""
        later = _column(self._table, name)[self._rows.start + 1 : self._rows.stop + 1]
        if len(later) == len(self.years):
            return later
        return np.concatenate([later, _column(self._piece.table("final"), name)])

    def stock(self, name: str) -> Array:
        """Biomass, SSB or depletion at the times that `performance.stock_at` names."""
        if self.performance.stock_at == "closing":
            return self.closing(name)
        if self.performance.stock_at == "every_season" and "seasons" in self._piece.tables:
            table = self._piece.table("seasons")
            return _column(table, name)[np.isin(table.index["year"], self.years)]
        return _column(self._table, name)[self._rows]

    def discounted(self, name: str) -> Array:
        """A quantity's present value in each year, as seen from the first managed year."""
        years_on = self.years - self._table.index["year"][0]
        return getattr(self, name) / (1 + self.performance.discount_rate) ** years_on[:, None]

    def reference(self, name: str) -> Array:
        """A reference point of each replicate, such as "msy", "f_msy" or "ssb_msy"."""
        return _column(self._piece.table("reference").of(self.replicates), name)[0]

    def fleet(self, name: str, quantity: str) -> Array:
        """A quantity of one fleet, or its sum over the fleets with that gear."""
        return self._of_fleets("fleets", name, quantity)[self._rows]

    def _of_fleets(self, table_name: str, name: str, quantity: str) -> Array:
        if table_name not in self._piece.tables:
            raise NotRecorded("statistics by fleet need several fleets, and catch rates a history.")
        table = self._piece.table(table_name).of(self.replicates)
        fleets, gears = table.index["fleet"], table.index["gear"]
        if not (chosen := fleets == name if name in fleets else gears == name).any():
            known = dict.fromkeys([*fleets, *gears])
            raise NotRecorded(f"there is no fleet or gear '{name}'. {suggest(name, known)}")
        years = len(np.unique(table.index["year"]))
        values = _column(table, quantity)[chosen]
        return values.reshape(len(values) // years, years, -1).sum(axis=0)


def check_window(window: Window, first: int, last: int) -> None:
    if not first <= window[0] <= window[1] <= last:
        raise InputError(
            f"{window[0]} to {window[1]} is not within the managed years, {first} to {last}.",
            "window",
        )


def _column(table: Table, name: str) -> Array:
    if name not in table.columns:
        error = NotOfThisRule if name in ("tac", "season_length") else NotRecorded
        raise error(f"this run recorded no '{name}'. {suggest(name, table.columns)}")
    return table.columns[name]
