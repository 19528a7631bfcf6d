"""A scenario in motion: one rule and one batch of replicates, which can be stepped and copied."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.engine.eras import Era
from fishsim.engine.formatting import counted
from fishsim.engine.graph import links_to_hold
from fishsim.engine.recorder import Recorder
from fishsim.engine.settings import changed
from fishsim.engine.simulation import Simulation
from fishsim.engine.state import guarded
from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import later_eras, run_past, streams_for
from fishsim.running.conditioning import conditioned_streams
from fishsim.running.records import message_frame, timeseries_frame, timeseries_of
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.changes import check_can_act, check_same_structure, folded, is_of_an_agent

if TYPE_CHECKING:
    import pandas as pd

_FIXED_ONCE_BEGUN = ("start", "seasons", "replicates", "history")


class Fishery:
    """A run that you step by hand. `Scenario.begin` makes one, at the opening of `start`."""

    def __init__(self, scenario: BaseScenario, replicates: Array, trace: bool = False) -> None:
        self.scenario = scenario
        # Each replicate keeps the parameters that it drew, whatever seed it goes on with.
        self._opening_streams = conditioned_streams(scenario, replicates)
        self._simulation = run_past(scenario, self._opening_streams, trace)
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
        return self._continued_as(self.scenario, self._simulation.eras)

    def set(self, changes: Mapping[str, Any]) -> Fishery:
        """A copy that carries on under changed settings, as after a change scheduled for now."""
        if not isinstance(changes, Mapping):
            raise InputError('set() takes a dict, as in set({"manager.lock_years": 5}).')
        now, clock = self._simulation.step, self.scenario.clock
        of_agents = {key: value for key, value in changes.items() if is_of_an_agent(str(key))}
        others = {key: value for key, value in changes.items() if key not in of_agents}
        scenario = self.scenario.set(others).only() if others else self.scenario
        for key in _FIXED_ONCE_BEGUN:
            if getattr(scenario, key) != getattr(self.scenario, key):
                raise InputError("cannot change once a run has begun. Begin a new one.", key)
        lasting, pending = folded(scenario.changes, changed({}, of_agents), clock, now)
        if scenario.changes:
            # What is set by hand goes on top of the scheduled changes that have begun.
            settings = reduce(changed, lasting, scenario.settings())
            scenario = type(scenario)(**{**settings, "changes": None})
        scenario = scenario.set({**of_agents, "changes": pending} if pending else of_agents)
        check_same_structure(self.scenario.cast, scenario.cast)
        check_can_act(changed({}, of_agents), scenario.cast, now)
        scheduled = scenario.revisions()
        begun = [revised for step, revised in scheduled.items() if step <= now]
        coming = {now: (scenario, *begun)[-1]} | {s: r for s, r in scheduled.items() if s > now}
        eras = [era for era in self._simulation.eras if era.since < now]
        return self._continued_as(
            scenario, eras + later_eras(coming, self._opening_streams, eras[0])
        )

    def state(self, agent: str) -> Any:
        """An agent's live state. Assign to it to shock the fishery."""
        contexts = self._simulation.contexts
        if agent not in contexts:
            raise InputError(f"there is no agent '{agent}'. {suggest(agent, contexts)}")
        return guarded(contexts[agent].state, agent)

    @property
    def timeseries(self) -> pd.DataFrame:
        """The whole years run so far, without the replicates that have been dropped."""
        replicates = self._simulation.streams.replicates
        kept = np.ones(len(replicates), dtype=bool)
        for event in self._simulation.recorder.events:
            kept[event.positions] &= not event.fatal
        tables = timeseries_of(self._simulation).items()
        sound = {stock: own.of(replicates[kept]) for stock, own in tables}
        return timeseries_frame(sound, self.scenario.cast)

    @property
    def messages(self) -> pd.DataFrame:
        """Who told whom what and when, as the first replicate saw it."""
        if self._simulation.trace is None:
            raise InputError("messages were not kept. Begin the run with trace=True.")
        return message_frame(self._simulation)

    def __repr__(self) -> str:
        count = counted(len(self._simulation.streams.replicates), "replicate")
        return f"Fishery({self.scenario.name!r} at the opening of {self.year:g}, {count})"

    def _continued_as(self, scenario: BaseScenario, eras: Sequence[Era]) -> Fishery:
        old, new = self._simulation, copy.copy(self)
        new.scenario = scenario
        streams = streams_for(scenario, old.streams.replicates)
        streams.redraw(old.streams.attempts)
        held = links_to_hold(eras[0].wiring, scenario.open_loops)
        new._simulation = Simulation(eras, streams, held)
        new._simulation.restore(old.snapshot())
        new._simulation.recorder = old.recorder.extended(scenario.years * scenario.seasons)
        new._simulation.trace = copy.copy(old.trace)
        return new
