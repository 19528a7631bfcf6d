"""From a scenario and a batch of replicates to a simulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fishsim.agents.fleet import Fleet
from fishsim.agents.sources import MeanBiomass, MeanLength
from fishsim.agents.stock import Stock
from fishsim.agents.world import World
from fishsim.engine.graph import links_to_hold
from fishsim.engine.parameters import replaced, resolve
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.engine.streams import QuietStreams, Streams
from fishsim.engine.wiring import Wiring
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec


def streams_for(scenario: ScenarioSpec, replicates: Array) -> Streams:
    return (Streams if scenario.noise else QuietStreams)(scenario.seed, replicates, scenario.clock)


def wiring_and_world(
    scenario: ScenarioSpec, streams: Streams | None = None, world: World | None = None
) -> tuple[Wiring, World]:
    """The agents with each replicate's parameters. Without `streams`, those are the medians."""
    streams = streams or QuietStreams(scenario.seed, np.zeros(1, dtype=int), scenario.clock)
    # Tables that only describe other scenarios hold nothing to draw.
    batch = scenario.model_copy(update={"fleets": {}, "variants": {}, "vary": {}, "changes": ()})
    batch = resolve(batch, streams)
    fleets = {"fleet": batch.fleet}
    if scenario.fleets:
        fleets = {
            name: _resolve_fleet(scenario, name, fleet, streams)
            for name, fleet in scenario.all_fleets.items()
        }
    for key, values in streams.solved.items():
        batch = replaced(batch, key, values)
    return batch.wiring(fleets), world or _world(batch, fleets)


def assemble(scenario: ScenarioSpec, streams: Streams, world: World | None = None) -> Simulation:
    """The simulation of `scenario.manager` for the streams' replicates, not yet begun."""
    wiring, world = wiring_and_world(scenario, streams, world)
    simulation = Simulation(wiring, streams, world, links_to_hold(wiring, scenario.open_loops))
    opening_draws = dict(streams.drawn)
    for step, revised in scenario.revisions().items() if scenario.changes else ():
        later_wiring, later = wiring_and_world(revised, streams)
        simulation.revisions[step] = later_wiring, replace(later, unfished_ssb=world.unfished_ssb)
    # The table of parameters shows those that the run began with.
    streams.drawn.update(opening_draws)
    return simulation


def run_past(
    scenario: ScenarioSpec, streams: Streams, trace: bool = False, recorded: bool = True
) -> Simulation:
    """A simulation at the opening of `start`. Its recorder holds the history, if there is one."""
    simulation = assemble(scenario, streams)
    simulation.trace = [] if trace else None
    if scenario.history is not None and recorded:
        simulation.recorder = Recorder(range(scenario.first_step, 0), len(streams.replicates))
    simulation.begin(scenario.first_step)
    simulation.advance_to(0)
    return simulation


def _resolve_fleet(scenario: ScenarioSpec, name: str, fleet: Fleet, streams: Streams) -> Fleet:
    """What a fleet inherits from [fleet] is drawn once for all; what is its own, for itself."""
    drawn = {
        key: resolve(
            value,
            streams,
            f"fleets.{name}.{key}" if key in scenario.fleets[name] else f"fleet.{key}",
        )
        for key, value in vars(fleet).items()
    }
    return fleet.model_copy(update=drawn)


def _world(batch: ScenarioSpec, fleets: dict[str, Fleet]) -> World:
    stock, sources = batch.stock, batch.assessor.sources.values()
    lengths, regions = (
        (stock.lengths(), list(stock.regions)) if isinstance(stock, Stock) else (None, [])
    )
    gears = {name: fleet.usual_gear(lengths, regions) for name, fleet in fleets.items()}
    dynamics = stock.dynamics(
        batch.clock,
        list(gears.values()),
        loop_open="biological" in batch.open_loops,
        measured=any(isinstance(source, MeanLength) for source in sources),
    )
    return World(
        dynamics,
        gears,
        stock.starting_f(dynamics),
        batch.history,
        batch.units.tonnes,
        dynamics.unfished.ssb,
        needs_mean_biomass=any(isinstance(source, MeanBiomass) for source in sources),
    )
