"""From what the agents recorded and sent to tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.messages import Landings
from fishsim.agents.quantities import QUANTITIES, Bound, quantity
from fishsim.engine.simulation import Simulation
from fishsim.kernel.arrays import Array
from fishsim.scenario.cast import Cast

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
            data["bound"] = named_bounds(data["bound"])
        return pd.DataFrame(data, copy=False)


def named_bounds(codes: Array) -> pd.Categorical[Any]:
    import pandas as pd

    known = np.nan_to_num(codes, nan=-1).astype(np.int8)
    return pd.Categorical.from_codes(known, pd.Index(BOUND_NAMES))


Columns = dict[str, Array]


def tables_from(simulation: Simulation) -> dict[str, dict[str, Table]]:
    """For each stock: the whole years recorded, also by season, fleet and region; and the end."""
    recorded, cast = _recorded(simulation), simulation.past[-1].cast
    return {stock: dict(_tables(stock, recorded, simulation, cast)) for stock in cast.stocks}


def timeseries_of(simulation: Simulation) -> dict[str, Table]:
    """Each stock's table by year, without the work of the others."""
    recorded, cast = _recorded(simulation), simulation.past[-1].cast
    return {stock: next(_tables(stock, recorded, simulation, cast))[1] for stock in cast.stocks}


def _recorded(simulation: Simulation) -> dict[str, dict[str, Columns]]:
    """By agent and tag."""
    recorded: dict[str, dict[str, Columns]] = {}
    for (agent, tagged), column in simulation.recorder.columns.items():
        name, _, tag = tagged.partition("@")
        if name == "tac" and np.isinf(column).any():
            column[np.isinf(column)] = np.nan
        recorded.setdefault(agent, {}).setdefault(tag, {})[name] = column
    return recorded


def timeseries_frame(tables: Mapping[str, Table], cast: Cast) -> pd.DataFrame:
    """Each stock's table, as one frame. It has a column `stock` if there are several."""
    import pandas as pd

    frames = [table.frame() for table in tables.values()]
    if len(frames) == 1:
        return frames[0]
    labels = pd.Index([cast.label(stock) for stock in tables])
    for code, frame in enumerate(frames):
        column: Any = pd.Categorical.from_codes(np.full(len(frame), code), labels)
        frame.insert(0, "stock", column)
    return pd.concat(frames, ignore_index=True)


def _tables(
    stock: str, recorded: dict[str, dict[str, Columns]], simulation: Simulation, cast: Cast
) -> Iterator[tuple[str, Table]]:
    """The timeseries come first."""
    recorder, replicates = simulation.recorder, simulation.streams.replicates
    seasons, first = cast.clock.seasons, recorder.steps.start
    count = (simulation.step - first) // seasons * seasons
    years = cast.clock.year(first) + np.arange(count // seasons)

    def yearly(columns: Columns) -> Columns:
        return {name: _yearly(name, column[:count], seasons) for name, column in columns.items()}

    def stacked(key: str, parts: dict[str, Columns]) -> Table:
        """A table whose rows are each part's years in turn."""
        by_year = [yearly(columns) for columns in parts.values()]
        blank = np.broadcast_to(np.nan, (len(years), len(replicates)))
        names = [name for name in QUANTITIES if any(name in columns for columns in by_year)]
        index = {key: np.repeat(list(parts), len(years)), "year": np.tile(years, len(parts))}
        rows = {name: [columns.get(name, blank) for columns in by_year] for name in names}
        return Table(
            replicates, index, {n: np.vstack(r) if len(r) > 1 else r[0] for n, r in rows.items()}
        )

    def here(agent: str) -> Columns:
        own = recorded.get(agent, {})
        return own.get("", {}) | own.get(cast.label(stock), {})

    fleets = {name: here(name) for name in cast.regulators[stock]}
    own = recorded.get("environment", {}).get("", {}) | recorded.get(stock, {}).get("", {})
    if (
        len(cast.stocks) > 1
        and "catch" in own
        and not any("discards" in f for f in fleets.values())
    ):
        own["discards"] = np.broadcast_to(0.0, own["catch"].shape)
    whole = dict(_fishery_columns(own, fleets, cast)) | dict(_users_columns(stock, recorded, cast))
    yield "timeseries", Table(replicates, {"year": years}, yearly(whole))
    if count + first in recorder.steps and simulation.step == cast.years * seasons:
        final = {name: whole[name][count:] for name in _AT_OPENING if name in whole}
        yield "final", Table(replicates, {"year": years[-1:] + 1}, final)
    if seasons > 1:
        index = {"year": np.repeat(years, seasons), "season": np.arange(count) % seasons + 1}
        yield "seasons", Table(replicates, index, {n: c[:count] for n, c in whole.items()})
    if fleets and len(cast.fleets) > 1:
        by_fleet = stacked("fleet", fleets)
        gears = [cast.fleets[name].gear or name for name in fleets]
        by_fleet.index["gear"] = np.repeat(gears, len(years))
        yield "fleets", by_fleet
    if regions := {tag: columns for tag, columns in recorded.get(stock, {}).items() if tag}:
        yield "regions", stacked("region", regions)


def _fishery_columns(
    own: Columns, fleets: dict[str, Columns], cast: Cast
) -> Iterator[tuple[str, Array]]:
    """A stock's quantities in their usual order: its own, or else its fleets' together."""
    for name in QUANTITIES:
        parts = {fleet: columns[name] for fleet, columns in fleets.items() if name in columns}
        if name in own:
            yield name, own[name]
        elif not parts or name == "catch_rate":
            continue
        elif len(fleets) == 1:
            yield name, next(iter(parts.values()))
        elif name in ("bound", "season_length"):
            yield name, np.fmax.reduce(list(parts.values()))
        elif name in ("effort", "capacity"):
            # An index of effort is averaged by share, where boats are added up.
            weights = [
                f.share if f.effort_index_years else 1 for f in map(cast.fleets.get, parts) if f
            ]
            weighted = zip(weights, parts.values(), strict=True)
            yield name, np.add.reduce([weight * part for weight, part in weighted])
        else:
            yield name, np.add.reduce(list(parts.values()))


def _users_columns(
    stock: str, recorded: dict[str, dict[str, Columns]], cast: Cast
) -> Iterator[tuple[str, Array]]:
    """What the user's own agents recorded, and what a subclass added."""
    for agent, by_tag in recorded.items():
        if stock in cast.stocks_concerning(agent):
            standard = agent in (stock, "environment") or agent in cast.fleets
            for tag, columns in by_tag.items():
                for name, column in columns.items():
                    if not standard or name not in QUANTITIES:
                        yield f"{agent}_{name}{f'@{tag}' * bool(tag)}", column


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
            np.nan if getattr(message, "fate", "") == "lost" else clock.date(message.arrives),
            _content(message.payload, link.receiver),
            wiring.senders[link.source].activity.phase.name.lower(),
            wiring.readers[link.target].activity.phase.name.lower(),
            getattr(message, "fate", ""),
        )
        for link, message in simulation.trace or ()
        if message.arrives >= 0
    ]
    columns = ["sent", "sender", "receiver", "message", "about", "applies", "content"]
    # Sources that share a lag get the same message, each on a port of its own.
    frame = pd.DataFrame(
        list(dict.fromkeys(rows)), columns=[*columns, "sent_in", "read_in", "fate"]
    )
    unreliable = any(channel.risks for channel in simulation.channels.values())
    return frame if unreliable else frame.drop(columns="fate")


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
