"""What a run writes down: numbers for every step, and occasional events."""

from __future__ import annotations

from dataclasses import dataclass, field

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


@dataclass
class Recorder:
    """Keeps what agents record during `steps`, as arrays of (step, replicate)."""

    steps: range
    replicates: int
    columns: dict[tuple[str, str], Array] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)

    def write(self, step: int, agent: str, values: dict[str, Values]) -> None:
        if step not in self.steps:
            return
        row = step - self.steps.start
        for name, value in values.items():
            column = self.columns.get((agent, name))
            if column is None:
                column = np.full((len(self.steps), self.replicates), np.nan)
                self.columns[agent, name] = column
            column[row] = value

    def extended(self, stop: int) -> Recorder:
        """A copy that records until `stop`."""
        longer = Recorder(range(self.steps.start, stop), self.replicates, {}, list(self.events))
        for key, column in self.columns.items():
            longer.columns[key] = np.full((len(longer.steps), self.replicates), np.nan)
            longer.columns[key][: len(column)] = column[: len(longer.steps)]
        return longer
