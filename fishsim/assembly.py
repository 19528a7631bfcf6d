"""From a scenario and a batch of replicates to a simulation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.agents.fleet import Fleet
from fishsim.agents.sources import MeanBiomass, MeanLength
from fishsim.agents.stock import Stock
from fishsim.agents.world import World
from fishsim.engine.eras import Era
from fishsim.engine.graph import links_to_hold
from fishsim.engine.parameters import Parameters, replaced, resolve
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.engine.streams import QuietStreams, Streams
from fishsim.engine.varying import is_varying_table
from fishsim.engine.wiring import Wiring
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec


def streams_for(scenario: ScenarioSpec, replicates: Array) -> Streams:
    return (Streams if scenario.noise else QuietStreams)(scenario.seed, replicates, scenario.clock)


def wiring_and_world(
    scenario: ScenarioSpec,
    streams: Streams | None = None,
    world: World | None = None,
    origin: World | None = None,
) -> tuple[Wiring, World]:
    """The agents with each replicate's parameters. Without `streams`, those are the medians.

    `origin` is the world that the run began with, if this one follows a change.
    """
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
    if scenario.shares_are_drawn:
        total = sum(fleet.share for fleet in fleets.values())
        for name, fleet in fleets.items():
            fleets[name] = fleet.model_copy(update={"share": fleet.share / total})
            if np.ndim(total):
                streams.drawn[f"fleets.{name}.share"] = fleets[name].share  # type: ignore[assignment]
        streams.drawn.pop("fleet.share", None)
    for key, values in streams.solved.items():
        batch = replaced(batch, key, values)
    world = world or _world(batch, fleets, origin)
    return batch.wiring(fleets), world


def assemble(scenario: ScenarioSpec, streams: Streams, world: World | None = None) -> Simulation:
    """The simulation of `scenario.manager` for the streams' replicates, not yet begun."""
    first = Era(*wiring_and_world(scenario, streams, world))
    eras = [first, *later_eras(scenario.revisions(), streams, first.world)]
    return Simulation(eras, streams, links_to_hold(first.wiring, scenario.open_loops))


def later_eras(revisions: Mapping[int, ScenarioSpec], streams: Streams, origin: World) -> list[Era]:
    opening_draws = dict(streams.drawn)
    eras = [
        Era(*wiring_and_world(revised, streams, origin=origin), since=step)
        for step, revised in revisions.items()
    ]
    # The table of parameters shows those that the run began with.
    streams.drawn.update(opening_draws)
    return eras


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

    def drawn(node: Any, own: Any, key: str) -> Any:
        if isinstance(node, Parameters) and isinstance(own, dict) and not is_varying_table(own):
            parts = {k: drawn(v, own.get(k), f"{key}.{k}") for k, v in vars(node).items()}
            return node.model_copy(update=parts)
        return resolve(node, streams, ("fleet" if own is None else f"fleets.{name}") + key)

    return drawn(fleet, scenario.fleets[name], "")


def _world(batch: ScenarioSpec, fleets: dict[str, Fleet], origin: World | None) -> World:
    stock, sources = batch.stock, batch.assessor.sources.values()
    lengths, regions = (
        (stock.lengths(), list(stock.regions)) if isinstance(stock, Stock) else (None, [])
    )
    fixed_f = any(fleet.f_share is not None for fleet in fleets.values())
    gears = {name: fleet.usual_gear(lengths, regions, fixed_f) for name, fleet in fleets.items()}
    dynamics = stock.dynamics(
        batch.clock,
        list(gears.values()),
        loop_open="biological" in batch.open_loops,
        measured=any(isinstance(source, MeanLength) for source in sources),
    )
    if origin is not None:
        dynamics.origin = origin.dynamics
        return replace(origin, dynamics=dynamics, gears=gears)
    return World(
        dynamics,
        gears,
        stock.opening(dynamics),
        batch.history,
        batch.units.tonnes,
        dynamics.unfished.ssb,
        needs_mean_biomass=any(isinstance(source, MeanBiomass) for source in sources),
    )
