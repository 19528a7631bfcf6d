"""A scenario in motion: one rule and one batch of replicates, which can be stepped and copied."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.world import World
from fishsim.engine.graph import links_to_hold
from fishsim.engine.parameters import resolve
from fishsim.engine.recorder import Recorder
from fishsim.engine.settings import leaves
from fishsim.engine.simulation import Simulation
from fishsim.engine.streams import QuietStreams, Streams
from fishsim.engine.varying import is_varying_table, varying_from
from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array
from fishsim.records import message_frame, tables_from
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd

_FIXED_ONCE_BEGUN = ("start", "seasons", "replicates")


def streams_for(scenario: ScenarioSpec, replicates: Array) -> Streams:
    return (Streams if scenario.noise else QuietStreams)(scenario.seed, replicates, scenario.clock)


def median_of(scenario: ScenarioSpec) -> ScenarioSpec:
    """The scenario with a plain number for each that varies: its median, or its first value."""
    medians = {
        key: np.ravel(varying_from(value).values(0.0, np.zeros(1, dtype=int))).item()
        for key, value in leaves(scenario.settings())
        if isinstance(value, dict) and is_varying_table(value)
    }
    return scenario.set(medians) if medians else scenario


def build_world(batch: ScenarioSpec) -> World:
    gears = {name: fleet.gear() for name, fleet in batch.all_fleets.items()}
    dynamics = batch.stock.dynamics(
        batch.clock, list(gears.values()), loop_open="biological" in batch.open_loops
    )
    return World(dynamics, gears, batch.stock.initial_f, batch.history, batch.units.tonnes)


def assemble(scenario: ScenarioSpec, streams: Streams, world: World | None = None) -> Simulation:
    """The simulation of `scenario.manager` for the streams' replicates, not yet begun."""
    batch = resolve(scenario, streams)
    wiring = batch.wiring()
    held = links_to_hold(wiring, scenario.open_loops)
    return Simulation(wiring, streams, world or build_world(batch), held)


def run_past(scenario: ScenarioSpec, streams: Streams, trace: bool = False) -> Simulation:
    """A simulation at the opening of `start`. Its recorder holds the history, if there is one."""
    simulation = assemble(scenario, streams)
    simulation.trace = [] if trace else None
    if scenario.history is not None:
        simulation.recorder = Recorder(range(scenario.first_step, 0), len(streams.replicates))
    simulation.begin(scenario.first_step)
    simulation.advance_to(0)
    return simulation


class Fishery:
    """A run that you step by hand. `Scenario.begin` makes one, at the opening of `start`."""

    def __init__(self, scenario: ScenarioSpec, replicates: Array, trace: bool = False) -> None:
        self.scenario = scenario
        self._simulation = run_past(scenario, streams_for(scenario, replicates), trace)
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
        delays = {link.label: link.delay for link in self._simulation.wiring.links}
        if {link.label: link.delay for link in scenario.wiring().links} != delays:
            raise InputError("links and their lags cannot change once a run has begun.")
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
        count = len(self._simulation.streams.replicates)
        return (
            f"Fishery({self.scenario.name!r} at the opening of {self.year:g}, {count} replicates)"
        )

    def _continued_as(self, scenario: ScenarioSpec) -> Fishery:
        old, new = self._simulation, copy.copy(self)
        new.scenario = scenario
        new._simulation = assemble(scenario, streams_for(scenario, old.streams.replicates))
        new._simulation.restore(old.snapshot())
        new._simulation.recorder = old.recorder.extended(scenario.years * scenario.seasons)
        new._simulation.trace = copy.copy(old.trace)
        return new
