"""From what the agents recorded and sent to tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.fleet import Fleet
from fishsim.agents.messages import Landings
from fishsim.agents.quantities import QUANTITIES, Bound, quantity
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd

BOUND_NAMES = [bound.name.lower() for bound in Bound]
_AT_OPENING = ("biomass", "ssb", "depletion")
_SINGLE_AGENTS = ("stock", "environment")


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

    def part(self, positions: slice) -> Table:
        columns = {name: column[:, positions] for name, column in self.columns.items()}
        return Table(self.replicates[positions], self.index, columns)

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
    """The whole years recorded, also by season, fleet and region; and the next opening."""
    recorder, replicates = simulation.recorder, simulation.streams.replicates
    seasons, first = scenario.seasons, recorder.steps.start
    count = (simulation.step - first) // seasons * seasons
    years = scenario.start + first // seasons + np.arange(count // seasons)
    fleets = {n: a for n, a in simulation.wiring.agents.items() if isinstance(a, Fleet)}
    for (_, name), column in recorder.columns.items():
        if name == "tac" and np.isinf(column).any():
            column[np.isinf(column)] = np.nan

    def yearly(columns: dict[str, Array]) -> dict[str, Array]:
        return {name: _yearly(name, column[:count], seasons) for name, column in columns.items()}

    def stacked(key: str, parts: dict[str, dict[str, Array]]) -> Table:
        """A table whose rows are each part's years in turn."""
        by_year = [yearly(columns) for columns in parts.values()]
        blank = np.full((len(years), len(replicates)), np.nan)
        names = [name for name in QUANTITIES if any(name in columns for columns in by_year)]
        index = {key: np.repeat(list(parts), len(years)), "year": np.tile(years, len(parts))}
        return Table(
            replicates, index, {n: np.vstack([c.get(n, blank) for c in by_year]) for n in names}
        )

    whole = dict(_fishery_columns(recorder, fleets))
    tables = {"timeseries": Table(replicates, {"year": years}, yearly(whole))}
    if count + first in recorder.steps and simulation.step == scenario.years * seasons:
        final = {name: whole[name][count:] for name in _AT_OPENING}
        tables["final"] = Table(replicates, {"year": years[-1:] + 1}, final)
    if seasons > 1:
        index = {"year": np.repeat(years, seasons), "season": np.arange(count) % seasons + 1}
        tables["seasons"] = Table(replicates, index, {n: c[:count] for n, c in whole.items()})
    recorded = recorder.columns.items()
    if len(fleets) > 1:
        own = {fleet: {n: c for (agent, n), c in recorded if agent == fleet} for fleet in fleets}
        tables["fleets"] = stacked("fleet", own)
        gears = [fleet.gear or name for name, fleet in fleets.items()]
        tables["fleets"].index["gear"] = np.repeat(gears, len(years))
    regions: dict[str, dict[str, Array]] = {}
    for (agent, name), column in recorded:
        if agent == "stock" and "@" in name:
            regions.setdefault(name.partition("@")[2], {})[name.partition("@")[0]] = column
    if regions:
        tables["regions"] = stacked("region", regions)
    return tables


def _fishery_columns(recorder: Recorder, fleets: dict[str, Fleet]) -> Iterator[tuple[str, Array]]:
    """The whole fishery's quantities in their usual order, then those of the user's agents."""
    recorded = recorder.columns
    for name in QUANTITIES:
        parts = {fleet: recorded[fleet, name] for fleet in fleets if (fleet, name) in recorded}
        if own := [recorded[agent, name] for agent in _SINGLE_AGENTS if (agent, name) in recorded]:
            yield name, own[0]
        elif len(fleets) == 1 and parts:
            yield name, next(iter(parts.values()))
        elif name == "bound" and parts:
            yield name, np.fmax.reduce(list(parts.values()))
        elif name in ("effort", "capacity") and parts:
            # An index of effort is averaged by share, where boats are added up.
            weights = [f.share if f.effort_index_years else 1 for f in map(fleets.get, parts) if f]
            yield (
                name,
                np.add.reduce([w * part for w, part in zip(weights, parts.values(), strict=True)]),
            )
        elif parts and name != "catch_rate":
            yield name, np.add.reduce(list(parts.values()))
    for (agent, name), column in recorded.items():
        standard = agent in _SINGLE_AGENTS or agent in fleets
        if not standard or name.partition("@")[0] not in QUANTITIES:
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
        return np.fmax.reduce(by_season, axis=1)
    recorded = (~np.isnan(by_season)).sum(axis=1)
    divisor = np.where(recorded > 0, recorded if how == "mean" else 1, np.nan)
    return np.nansum(by_season, axis=1) / divisor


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
            _content(message.payload, link.receiver),
            wiring.senders[link.source].activity.phase.name.lower(),
            wiring.readers[link.target].activity.phase.name.lower(),
        )
        for link, message in simulation.trace or ()
        if message.arrives >= 0
    ]
    columns = ["sent", "sender", "receiver", "message", "about", "applies", "content"]
    # Sources that share a lag get the same message, each on a port of its own.
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=[*columns, "sent_in", "read_in"])


def _content(payload: Any, receiver: str) -> str:
    """The payload's plain numbers for the first replicate. An infinite limit is no limit."""
    if isinstance(payload, Landings) and receiver in payload.by_fleet:
        values: dict[str, Any] = {"catch": payload.by_fleet[receiver].catch}
    elif hasattr(payload, "headline"):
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
