"""What a run writes down: numbers for every step, and occasional events."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.kernel.arrays import Array, Values


@dataclass(frozen=True)
class Event:
    """Something that happened to some replicates. A `fatal` event ends their results."""

    step: int
    agent: str
    kind: str
    detail: str
    positions: Array
    fatal: bool = False


class Recorder:
    """Keeps what agents record during `steps`, as arrays of (step, replicate)."""

    def __init__(self, steps: range, replicates: int) -> None:
        self.steps, self.replicates = steps, replicates
        self.events: list[Event] = []
        self._columns: dict[tuple[str, str], Array] = {}
        # Blanking whole columns at the start would write every number twice.
        self._rows_set: dict[tuple[str, str], int] = {}

    @property
    def columns(self) -> dict[tuple[str, str], Array]:
        """By agent and name, with NaN wherever nothing was recorded."""
        for key, column in self._columns.items():
            column[self._rows_set[key] :] = np.nan
            self._rows_set[key] = len(column)
        return self._columns

    def write(self, step: int, agent: str, values: dict[str, Values]) -> None:
        if step not in self.steps:
            return
        row = step - self.steps.start
        for name, value in values.items():
            key = agent, name
            column = self._columns.get(key)
            if column is None:
                column = self._columns[key] = np.empty((len(self.steps), self.replicates))
                self._rows_set[key] = 0
            column[row] = value
            if row >= (rows_set := self._rows_set[key]):
                if row > rows_set:
                    column[rows_set:row] = np.nan
                self._rows_set[key] = row + 1

    def extended(self, stop: int) -> Recorder:
        """A copy that records until `stop`."""
        longer = Recorder(range(self.steps.start, stop), self.replicates)
        longer.events = list(self.events)
        for key, column in self.columns.items():
            kept = longer._rows_set[key] = min(len(column), len(longer.steps))
            longer._columns[key] = np.empty((len(longer.steps), self.replicates))
            longer._columns[key][:kept] = column[:kept]
        return longer
