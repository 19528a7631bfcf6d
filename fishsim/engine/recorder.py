"""What a run writes down: numbers for every step, and occasional events."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from fishsim.kernel.arrays import Array, Values

# An agent's columns are cut from blocks, since the system hands out a large block in large pages.
_COLUMNS_PER_BLOCK, _MOST_NUMBERS_PER_BLOCK = 8, 4_000_000


@dataclass(frozen=True)
class Event:
    """Something that happened to some replicates. A `fatal` event ends their results."""

    step: int
    agent: str
    kind: str
    detail: str
    positions: Array
    fatal: bool = False


class _Column:
    """Blanking a whole column at the start would write every number twice."""

    __slots__ = ("rows_set", "values")

    def __init__(self, values: Array) -> None:
        self.values, self.rows_set = values, 0


class Recorder:
    """Keeps what agents record during `steps`, as arrays of (step, replicate).

    A name may have a tag, as in "catch@cod". Given `only` some names, it keeps no others.
    """

    def __init__(self, steps: range, replicates: int, only: Collection[str] | None = None) -> None:
        self.steps, self.replicates = steps, replicates
        self._only = None if only is None else frozenset(only)
        self.events: list[Event] = []
        self._columns: defaultdict[tuple[str, str], dict[str, _Column | None]] = defaultdict(dict)
        self._spare: dict[str, list[Array]] = {}

    @property
    def columns(self) -> dict[tuple[str, str], Array]:
        """By agent and name, with NaN wherever nothing was recorded."""
        found = {}
        for (agent, tag), own in self._columns.items():
            for name, column in own.items():
                if column is not None:
                    column.values[column.rows_set :] = np.nan
                    column.rows_set = len(self.steps)
                    found[agent, f"{name}@{tag}" if tag else name] = column.values
        return found

    def wants(self, step: int, *names: str) -> bool:
        """Whether it would keep any of these, so that they are worth working out."""
        return step in self.steps and (self._only is None or not self._only.isdisjoint(names))

    def write(self, step: int, agent: str, values: dict[str, Values], tag: str = "") -> None:
        if step not in self.steps:
            return
        row, own = step - self.steps.start, self._columns[agent, tag]
        for name, value in values.items():
            if name not in own:
                wanted = self._only is None or name.partition("@")[0] in self._only
                own[name] = self._new_column(agent) if wanted else None
            if (column := own[name]) is None:
                continue
            column.values[row] = value
            if row >= column.rows_set:
                if row > column.rows_set:
                    column.values[column.rows_set : row] = np.nan
                column.rows_set = row + 1

    def extended(self, stop: int) -> Recorder:
        """A copy that records until `stop`."""
        longer = Recorder(range(self.steps.start, stop), self.replicates, self._only)
        longer.events = list(self.events)
        for (agent, tag), own in self._columns.items():
            for name, column in own.items():
                if column is not None:
                    copy = longer._columns[agent, tag][name] = longer._new_column(agent)
                    copy.rows_set = min(column.rows_set, len(longer.steps))
                    copy.values[: copy.rows_set] = column.values[: copy.rows_set]
        return longer

    def _new_column(self, agent: str) -> _Column:
        if not self._spare.get(agent):
            rows = len(self.steps)
            count = min(_MOST_NUMBERS_PER_BLOCK // (rows * self.replicates + 1), _COLUMNS_PER_BLOCK)
            self._spare[agent] = list(np.empty((count or 1, rows, self.replicates)))
        return _Column(self._spare[agent].pop(0))
