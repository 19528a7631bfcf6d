"""From a scenario and a batch of replicates to a simulation."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from fishsim.engine.eras import Era
from fishsim.engine.graph import links_to_hold
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.engine.streams import QuietStreams, Streams
from fishsim.kernel.arrays import Array
from fishsim.running.briefs import assessor_brief, beliefs_of, briefs_of_the_waters
from fishsim.running.drawing import drawn
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.standard_links import wiring_of


def streams_for(scenario: BaseScenario, replicates: Array) -> Streams:
    return (Streams if scenario.noise else QuietStreams)(scenario.seed, replicates, scenario.clock)


def era_of(
    scenario: BaseScenario,
    streams: Streams | None = None,
    *,
    like: Era | None = None,
    origin: Era | None = None,
    since: float = -math.inf,
) -> Era:
    """The agents with each replicate's parameters. Without `streams`, those are the medians.

    `like` has the same stocks and fleets, which saves working them out again. `origin` is the
    era that the run began with, if this one follows a change.
    """
    streams = streams or QuietStreams(scenario.seed, np.zeros(1, dtype=int), scenario.clock)
    cast = scenario.cast
    batch = drawn(cast, streams)
    first = origin.briefs if origin else {}
    briefs = dict(like.briefs) if like else briefs_of_the_waters(batch, first, streams)
    for name in cast.managers:
        truth = briefs[cast.stock_of[name]]
        briefs[name] = beliefs_of(name, cast, batch, streams, truth, first.get(name))
    for name in cast.assessors:
        truth = briefs[cast.stock_of[name]]
        briefs[name] = assessor_brief(name, cast, batch, streams, truth, first.get(name))
    return Era(wiring_of(batch), briefs, batch, since)


def later_eras(revisions: Mapping[int, BaseScenario], streams: Streams, origin: Era) -> list[Era]:
    opening_draws = dict(streams.drawn)
    eras = [era_of(one, streams, origin=origin, since=step) for step, one in revisions.items()]
    # The table of parameters shows those that the run began with.
    streams.drawn.update(opening_draws)
    return eras


def assemble(scenario: BaseScenario, streams: Streams, like: Era | None = None) -> Simulation:
    """The simulation of a scenario with one rule, for the streams' replicates, not yet begun."""
    first = era_of(scenario, streams, like=like)
    eras = [first, *later_eras(scenario.revisions(), streams, first)]
    return Simulation(eras, streams, links_to_hold(first.wiring, scenario.open_loops))


def run_past(
    scenario: BaseScenario,
    streams: Streams,
    trace: bool = False,
    recorded: Collection[str] | None = None,
) -> Simulation:
    """A simulation at the opening of `start`. Its recorder holds the history, if there is one.

    `recorded` are the quantities to keep of that, unless all are wanted.
    """
    simulation, first_step = assemble(scenario, streams), scenario.cast.first_step
    simulation.trace = [] if trace else None
    if scenario.history is not None and recorded != ():
        simulation.recorder = Recorder(range(first_step, 0), len(streams.replicates), recorded)
    simulation.begin(first_step)
    simulation.advance_to(0)
    return simulation
