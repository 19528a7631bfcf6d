"""What a statistic is computed from."""

from __future__ import annotations

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array
from fishsim.result import Piece

Window = tuple[int, int]


class NotRecorded(InputError):
    """The model has no such quantity."""


class Outcome:
    """One rule's run over a window of years. `outcome.catch` has shape (years, replicates)."""

    def __init__(self, piece: Piece, window: Window | None = None) -> None:
        self._piece = piece
        self._table = piece.table("timeseries")
        years = self._table.index["year"]
        first, last = window or (years[0], years[-1])
        if not years[0] <= first <= last <= years[-1]:
            raise InputError(
                f"{first} to {last} is not within the managed years, {years[0]} to {years[-1]}.",
                "window",
            )
        self._rows = slice(first - years[0], last - years[0] + 1)
        self.years: Array = years[self._rows]
        self.replicates: Array = self._table.replicates

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._column(name)[self._rows]

    def closing(self, name: str) -> Array:
        """Biomass, SSB or depletion as each year left it: at the opening of the next."""
        final = self._piece.table("final").columns[name]
        return np.concatenate([self._column(name)[1:], final])[self._rows]

    def reference(self, name: str) -> Array:
        """A reference point of each replicate, such as "msy", "f_msy" or "ssb_msy"."""
        points = self._piece.table("reference").of(self.replicates).columns
        if name not in points:
            raise NotRecorded(f"there is no reference point '{name}'. {suggest(name, points)}")
        point: Array = points[name][0]
        return point

    def _column(self, name: str) -> Array:
        columns = self._table.columns
        if name not in columns:
            raise NotRecorded(f"this run recorded no '{name}'. {suggest(name, columns)}")
        return columns[name]
