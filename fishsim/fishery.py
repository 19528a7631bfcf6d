"""A scenario in motion: one rule and one batch of replicates, which can be stepped and copied."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from fishsim.assembly import assemble, run_past, streams_for, wiring_and_world
from fishsim.conditioning import conditioned_streams
from fishsim.consistency import check_same_structure, is_starting_value
from fishsim.engine.recorder import Recorder
from fishsim.engine.settings import leaves
from fishsim.errors import InputError, suggest
from fishsim.formatting import counted
from fishsim.kernel.arrays import Array
from fishsim.records import message_frame, tables_from
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd

_FIXED_ONCE_BEGUN = ("start", "seasons", "replicates", "history")


class Fishery:
    """A run that you step by hand. `Scenario.begin` makes one, at the opening of `start`."""

    def __init__(self, scenario: ScenarioSpec, replicates: Array, trace: bool = False) -> None:
        self.scenario = scenario
        self._simulation = run_past(scenario, conditioned_streams(scenario, replicates), trace)
        self._simulation.recorder = Recorder(
            range(scenario.years * scenario.seasons), len(replicates)
        )

    @property
    def year(self) -> float:
        """The date that is about to open."""
        return self.scenario.clock.date(self._simulation.step)

    def step(self, years: float = 1) -> Fishery:
        """Run on by so many years, and return the same fishery."""
        simulation, scenario = self._simulation, self.scenario
        target = simulation.step + scenario.clock.steps(years, "step")
        if not simulation.step <= target <= scenario.years * scenario.seasons:
            raise InputError(
                f"cannot step {years:g} years from {self.year:g}: a run goes forward, and this "
                f"one ends when {scenario.start + scenario.years} opens. To go on, raise years."
            )
        simulation.advance_to(target)
        return self

    def copy(self) -> Fishery:
        """An independent fishery in the same state, with the same messages in flight."""
        return self._continued_as(self.scenario)

    def set(self, changes: Mapping[str, Any]) -> Fishery:
        """A copy that carries on from here under changed settings."""
        scenario = self.scenario.set(changes).only()
        for key in _FIXED_ONCE_BEGUN:
            if getattr(scenario, key) != getattr(self.scenario, key):
                raise InputError("cannot change once a run has begun. Begin a new one.", key)
        for key, _ in leaves(changes):
            if key.startswith(("stock.", "fleet")) and is_starting_value(key, scenario):
                raise InputError("is fixed once a run begins. Begin a new one.", key)
        check_same_structure(self.scenario, scenario)
        return self._continued_as(scenario)

    def state(self, agent: str) -> SimpleNamespace:
        """An agent's live state. Assign to it to shock the fishery."""
        contexts = self._simulation.contexts
        if agent not in contexts:
            raise InputError(f"there is no agent '{agent}'. {suggest(agent, contexts)}")
        return contexts[agent].state

    @property
    def timeseries(self) -> pd.DataFrame:
        """The whole years run so far."""
        return tables_from(self._simulation, self.scenario)["timeseries"].frame()

    @property
    def messages(self) -> pd.DataFrame:
        """Who told whom what and when, as the first replicate saw it."""
        if self._simulation.trace is None:
            raise InputError("messages were not kept. Begin the run with trace=True.")
        return message_frame(self._simulation)

    def __repr__(self) -> str:
        count = counted(len(self._simulation.streams.replicates), "replicate")
        return f"Fishery({self.scenario.name!r} at the opening of {self.year:g}, {count})"

    def _continued_as(self, scenario: ScenarioSpec) -> Fishery:
        old, new = self._simulation, copy.copy(self)
        new.scenario = scenario
        streams = streams_for(scenario, old.streams.replicates)
        streams.redraw(old.streams.attempts)
        streams.solved = old.streams.solved
        # Depletion keeps its yardstick, as it does through a scheduled change.
        world = replace(wiring_and_world(scenario, streams)[1], unfished_ssb=old.world.unfished_ssb)
        new._simulation = assemble(scenario, streams, world)
        new._simulation.restore(old.snapshot())
        new._simulation.recorder = old.recorder.extended(scenario.years * scenario.seasons)
        new._simulation.trace = copy.copy(old.trace)
        return new
