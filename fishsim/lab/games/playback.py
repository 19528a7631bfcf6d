"""A game's scenario, run to its end on the first replicate's draws."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.agents.messages import Assessment
from fishsim.engine.links import Link
from fishsim.engine.mail import Message
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import run_past
from fishsim.running.blocks import manage
from fishsim.running.conditioning import conditioned_streams
from fishsim.running.records import Table, tables_from, timeseries_of
from fishsim.scenario.base_scenario import BaseScenario


@dataclass(frozen=True)
class Course:
    """What truly happened."""

    years: Array
    columns: dict[str, Array]
    stock: Array
    """Spawning biomass as each year opens, and once more after the last."""

    @property
    def dates(self) -> Array:
        """Those of `stock`."""
        return np.append(self.years, self.years[-1] + 1)


class Playback:
    def __init__(self, scenario: BaseScenario, copies: int = 1) -> None:
        """`copies` replicates meet the same draws, and differ only where a setting is an array."""
        streams = conditioned_streams(scenario, np.zeros(copies, dtype=int))
        simulation = run_past(scenario, streams, trace=True)
        self._history = next(iter(timeseries_of(simulation).values())) if scenario.history else None
        manage(simulation, scenario)
        self.messages: list[tuple[Link, Message]] = simulation.trace or []
        self.tables: dict[str, Table]
        (self.tables,) = tables_from(simulation).values()
        simulation.close()

    def course(self, column: int = 0) -> Course:
        table = self.tables["timeseries"]
        columns = {name: values[:, column] for name, values in table.columns.items()}
        left = self.tables["final"].columns["ssb"][0, column]
        return Course(table.index["year"], columns, np.append(columns["ssb"], left))

    def stock_at(self, dates: Sequence[float], column: int = 0) -> Array:
        """Spawning biomass, in the history too. Without one, the past was as the run opens."""
        course = self.course(column)
        known, stock = course.dates, course.stock
        if self._history:
            known = np.append(self._history.index["year"], known)
            stock = np.append(self._history.columns["ssb"][:, column], stock)
        return np.interp(dates, known, stock)

    def assessment_at(self, step: int) -> Assessment | None:
        """The latest that the Manager has in a step. No decision of that step can affect it."""
        count = bisect_right(self._assessments, step, key=lambda message: message.arrives)
        arrived = self._assessments[:count]
        return max(arrived, key=lambda message: message.sent).payload if arrived else None

    @cached_property
    def _assessments(self) -> list[Message]:
        found = [
            message
            for link, message in self.messages
            if link.receiver == "manager" and link.port == "assessment" and arrives(message)
        ]
        return sorted(found, key=lambda message: message.arrives)


def arrives(message: Message) -> bool:
    return getattr(message, "fate", "") != "lost"
