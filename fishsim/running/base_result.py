"""What came out of a run, held in pieces so that it need never be in memory all at once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.units import Units
from fishsim.engine.formatting import counted
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array
from fishsim.running.memory_limits import memory_limit, readable_bytes
from fishsim.running.records import Table
from fishsim.scenario.cast import PLURALS

if TYPE_CHECKING:
    import pandas as pd

SHARED_TABLES = ("history", "parameters", "reference")
"""How the names start of tables that are the same under every rule, and so are kept once."""
EVENT_COLUMNS = ("replicate", "year", "agent", "event", "detail", "dropped")
_FEWEST_DRAWN, _MOST_DRAWN = 100, 5000
_COPIES_IN_A_FIGURE = 10


@dataclass(frozen=True)
class Case:
    """One rule under one set of conditions. Cases of one `group` differ only in the Manager.

    With several stocks, each stock's part of the outcome is a case, with the label "stock".
    """

    labels: dict[str, Any]
    group: int = 0
    group_labels: dict[str, Any] = field(default_factory=dict)


class Later:
    """A table that is made when it is first asked for."""

    def __init__(self, make: Callable[[], Table]) -> None:
        self._make = make

    @cached_property
    def table(self) -> Table:
        return self._make()


@dataclass
class Piece:
    """One case's outcome for one block of replicates. A table may be made on demand."""

    tables: Mapping[str, Table | Later]
    events: list[tuple[Any, ...]] = field(default_factory=list)
    stock: int = 0
    """Its stock's place among the scenario's."""

    def table(self, name: str) -> Table:
        table = self.tables[name]
        return table if isinstance(table, Table) else table.table


class BaseResult:
    """The data of a run. `fishsim.Result` adds summaries, figures and saving."""

    def __init__(
        self,
        settings: dict[str, Any],
        cases: Sequence[Case],
        pieces: Callable[[int], Iterable[Piece]],
    ) -> None:
        self._settings, self._cases, self._pieces = settings, list(cases), pieces

    @property
    def name(self) -> str:
        """The scenario's name."""
        return str(self._settings["name"])

    @property
    def units(self) -> Units:
        """The units of biomass, numbers and money."""
        return Units(**self._settings["units"])

    @cached_property
    def timeseries(self) -> pd.DataFrame:
        """A row for each rule, replicate and managed year."""
        return self.table("timeseries")

    @property
    def events(self) -> pd.DataFrame:
        """A row for each thing that went wrong or out of the ordinary."""
        import pandas as pd

        rows = [
            (*case.labels.values(), *event)
            for index, case in enumerate(self._cases)
            for piece in self._pieces(index)
            for event in piece.events
        ]
        return pd.DataFrame(rows, columns=[*self._cases[0].labels, *EVENT_COLUMNS])

    @cached_property
    def table_names(self) -> list[str]:
        """The tables that this run has."""
        firsts = (next(iter(self._pieces(index))) for index in range(len(self._cases)))
        return list(dict.fromkeys(name for piece in firsts for name in piece.tables))

    def table(self, name: str) -> pd.DataFrame:
        """One of `table_names`, as a tidy frame."""
        import pandas as pd

        parts = self.parts(name)
        first = next(parts)
        per_replicate = first.memory_usage().sum() / max(first["replicate"].nunique(), 1)
        cases = 1 if name.startswith(SHARED_TABLES) else len(self._cases)
        # Joining the parts takes as much again.
        needed = 2 * per_replicate * self._settings["replicates"] * cases
        if needed > (limit := memory_limit()).size:
            raise InputError(
                f"'{name}' needs about {readable_bytes(needed)}, and {limit}. "
                f"Go through it with result.parts(), or {limit.cure}."
            )
        frames = [first, *parts]
        return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)

    def parts(self, name: str = "timeseries") -> Iterator[pd.DataFrame]:
        """A table in parts, each one case's rows for a block of replicates."""
        if name not in self.table_names:
            if "scores" in self.table_names:
                raise InputError(f"this run kept only statistics, so it has no '{name}'.")
            raise InputError(f"this result has no table '{name}'. It has {self.table_names}.")
        return (frame for *_, frame in self._frames(name))

    def _frames(self, name: str) -> Iterator[tuple[int, Table, pd.DataFrame]]:
        """A table piece by piece, each with its case's index and as a frame."""
        import pandas as pd

        shared, groups_done = name.startswith(SHARED_TABLES), set()
        for index, case in enumerate(self._cases):
            if shared and case.group in groups_done:
                continue
            groups_done.add(case.group)
            for piece in self._pieces(index):
                if name in piece.tables:
                    table = piece.table(name)
                    frame = table.frame()
                    labels = self._shared_labels(case) if shared else case.labels
                    for position, (key, label) in enumerate(labels.items()):
                        if isinstance(label, str):
                            # Categories keep the user's order, and cost one byte a row.
                            kind = self._categories[key]
                            codes = np.full(len(frame), kind.categories.get_loc(label))
                            label = pd.Categorical.from_codes(codes, dtype=kind)
                        frame.insert(position, key, label)
                    yield index, table, frame

    @cached_property
    def _levels(self) -> dict[str, list[Any]]:
        keys = self._cases[0].labels
        return {key: list(dict.fromkeys(case.labels[key] for case in self._cases)) for key in keys}

    @cached_property
    def _categories(self) -> dict[str, pd.CategoricalDtype]:
        import pandas as pd

        return {key: pd.CategoricalDtype(pd.Index(levels)) for key, levels in self._levels.items()}

    @cached_property
    def _pasts(self) -> dict[str, set[int]]:
        """The groups that go by each set of labels."""
        pasts: dict[str, set[int]] = {}
        for case in self._cases:
            pasts.setdefault(repr(case.group_labels), set()).add(case.group)
        return pasts

    def _shared_labels(self, case: Case) -> dict[str, Any]:
        """Rules that change more than the Manager have a past each, named after the first."""
        pasts = self._pasts[repr(case.group_labels)]
        return (
            {"rule": case.labels["rule"]} | case.group_labels
            if len(pasts) > 1
            else case.group_labels
        )

    def _drawable(self, case: int) -> int:
        """How many replicates a figure of the history and the managed years has memory for."""
        piece = next(iter(self._pieces(case)))
        tables = [piece.table(name) for name in ("timeseries", "history") if name in piece.tables]
        each = 8 * sum(len(column) for table in tables for column in table.columns.values())
        affordable = memory_limit().size / (_COPIES_IN_A_FIGURE * max(each, 1))
        return int(np.clip(affordable, _FEWEST_DRAWN, _MOST_DRAWN))

    def _sample(
        self, case: int, table: str = "timeseries", most: int = _MOST_DRAWN
    ) -> Table | None:
        """A case's table for its first replicates: enough for any figure."""
        parts: list[Table] = []
        for piece in self._pieces(case):
            if table not in piece.tables or sum(len(part.replicates) for part in parts) >= most:
                break
            parts.append(piece.table(table))
        if not parts:
            return None
        columns: dict[str, Array] = {
            name: np.hstack([_column(part, name) for part in parts])[:, :most]
            for name in dict.fromkeys(name for part in parts for name in part.columns)
        }
        return Table(np.hstack([part.replicates for part in parts])[:most], parts[0].index, columns)

    def _heading(self) -> str:
        """It leaves out what differs between the cases."""
        settings = self._settings
        varied = {*settings["vary"], *chain.from_iterable(settings["variants"].values())}
        last = settings["start"] + settings["years"] - 1
        parts = {
            ("start", "years"): f"{settings['start']} to {last}",
            ("replicates",): counted(settings["replicates"], "replicate"),
            ("seed",): f"seed {settings['seed']}",
        }
        common = ", ".join(words for keys, words in parts.items() if varied.isdisjoint(keys))
        return f"{self.name}: {common}".removesuffix(": ")

    def _titles(self, without: str = "") -> list[str]:
        """A short name for each case, from the labels that tell them apart."""
        keys = [key for key, levels in self._levels.items() if len(levels) > 1 and key != without]
        names = {key: short_name(key, keys) for key in keys or ["rule"]}
        return [
            ", ".join(_title(name, key, case.labels[key]) for key, name in names.items())
            for case in self._cases
        ]


def _column(table: Table, name: str) -> Array:
    if name in table.columns:
        return table.columns[name]
    return np.full_like(next(iter(table.columns.values())), np.nan)


def _title(name: str, key: str, label: Any) -> str:
    return str(label) if key in ("rule", "variant", "stock") else f"{name} = {label}"


def short_name(key: str, keys: Collection[str]) -> str:
    """A dotted key's last part, with whose it is and whether it is only believed; or else all."""

    def shortened(whole: str) -> str:
        table, *parts = whole.split(".")
        whose = parts[:1] if table in PLURALS else []
        return " ".join([*whose, *["believed"] * ("believes" in parts), (parts or [table])[-1]])

    return shortened(key) if list(map(shortened, keys)).count(shortened(key)) <= 1 else key
