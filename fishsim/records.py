"""From what the agents recorded and sent to tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.quantities import QUANTITIES, Bound, quantity
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd

BOUND_NAMES = [bound.name.lower() for bound in Bound]
_AT_OPENING = ("biomass", "ssb", "depletion")


@dataclass
class Table:
    """Columns of shape (rows, replicates). `index` labels the rows: by year, season and so on."""

    replicates: Array
    index: dict[str, Array]
    columns: dict[str, Array]

    def of(self, replicates: Array) -> Table:
        """The table for some of its replicates."""
        if np.array_equal(replicates, self.replicates):
            return self
        kept = np.isin(self.replicates, replicates)
        columns = {name: column[:, kept] for name, column in self.columns.items()}
        return Table(self.replicates[kept], self.index, columns)

    def frame(self) -> pd.DataFrame:
        """A tidy frame, with each replicate's rows together."""
        import pandas as pd

        replicates, rows = self.replicates, len(next(iter(self.columns.values()), ()))
        data: dict[str, Any] = {"replicate": np.repeat(replicates, rows)}
        data.update({name: np.tile(labels, len(replicates)) for name, labels in self.index.items()})
        data.update({name: column.T.flatten() for name, column in self.columns.items()})
        if "bound" in data:
            codes = np.nan_to_num(data["bound"], nan=-1).astype(np.int8)
            data["bound"] = pd.Categorical.from_codes(codes, pd.Index(BOUND_NAMES))
        return pd.DataFrame(data, copy=False)


def tables_from(simulation: Simulation, scenario: ScenarioSpec) -> dict[str, Table]:
    """The whole years recorded so far, also by season, and the opening of the year after."""
    recorder, replicates = simulation.recorder, simulation.streams.replicates
    seasons, first = scenario.seasons, recorder.steps.start
    count = (simulation.step - first) // seasons * seasons
    columns = dict(_fishery_columns(recorder, scenario))
    by_step = {name: column[:count] for name, column in columns.items()}
    years = scenario.start + first // seasons + np.arange(count // seasons)
    yearly = {name: _yearly(name, column, seasons) for name, column in by_step.items()}
    tables = {"timeseries": Table(replicates, {"year": years}, yearly)}
    if count + first in recorder.steps and simulation.step == scenario.years * seasons:
        final = {name: columns[name][count:] for name in _AT_OPENING if name in columns}
        tables["final"] = Table(replicates, {"year": years[-1:] + 1}, final)
    if seasons > 1:
        index = {"year": np.repeat(years, seasons), "season": np.arange(count) % seasons + 1}
        tables["seasons"] = Table(replicates, index, by_step)
    return tables


def _fishery_columns(recorder: Recorder, scenario: ScenarioSpec) -> Iterator[tuple[str, Array]]:
    """The whole fishery's quantities in their usual order, then those of the user's agents."""
    if ("fleet", "tac") in recorder.columns:
        tac = recorder.columns["fleet", "tac"]
        tac[np.isinf(tac)] = np.nan
    standard = {"stock", *scenario.all_fleets}
    for name in QUANTITIES:
        for (agent, recorded), column in recorder.columns.items():
            if recorded == name and agent in standard:
                yield name, column
    for (agent, name), column in recorder.columns.items():
        if agent not in standard or name not in QUANTITIES:
            yield f"{agent}_{name}", column


def _yearly(name: str, column: Array, seasons: int) -> Array:
    """Steps in which nothing was recorded are skipped."""
    if seasons == 1:
        return column
    by_season = column.reshape(-1, seasons, column.shape[1])
    how = quantity(name).yearly
    if how == "opening":
        return by_season[:, 0]
    if how == "max":
        highest: Array = np.fmax.reduce(by_season, axis=1)
        return highest
    recorded = (~np.isnan(by_season)).sum(axis=1)
    divisor = np.where(recorded > 0, recorded if how == "mean" else 1, np.nan)
    yearly: Array = np.nansum(by_season, axis=1) / divisor
    return yearly


def message_frame(simulation: Simulation) -> pd.DataFrame:
    """The messages that arrive from `start` on, in the order sent."""
    import pandas as pd

    clock, wiring = simulation.clock, simulation.wiring
    rows = [
        (
            clock.date(message.sent),
            link.sender,
            link.receiver,
            link.signal,
            clock.date(message.about),
            clock.date(message.arrives),
            _content(message.payload),
            wiring.senders[link.source].activity.phase.name.lower(),
            wiring.readers[link.target].activity.phase.name.lower(),
        )
        for link, message in simulation.trace or ()
        if message.arrives >= 0
    ]
    columns = ["sent", "sender", "receiver", "message", "about", "applies", "content"]
    return pd.DataFrame(rows, columns=[*columns, "sent_in", "read_in"])


def _content(payload: Any) -> str:
    """The payload's plain numbers for the first replicate. An infinite limit is no limit."""
    if hasattr(payload, "headline"):
        values = payload.headline()
    else:
        values = getattr(payload, "__dict__", {"value": payload})
    parts = [
        f"{name} {float(np.ravel(value)[0]):.4g}".replace("nan", "missing")
        for name, value in values.items()
        if isinstance(value, int | float | np.ndarray) and np.ndim(value) <= 1
        if not np.isinf(np.ravel(value)[0])
    ]
    return ", ".join(parts) or "none"
