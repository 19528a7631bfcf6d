"""The unit of work: one group of cases for one block of replicates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fishsim.agents.phases import Phase
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.evaluation.experiment import Group
from fishsim.fishery import assemble, run_past, streams_for
from fishsim.kernel.arrays import Array
from fishsim.populations.dynamics import Dynamics
from fishsim.records import Table, tables_from
from fishsim.result import Piece
from fishsim.scenario import ScenarioSpec

_YEARS_PER_REPORT = 25


def run_block(
    group: Group, replicates: Array, report: Callable[[int], None] = lambda work: None
) -> Iterator[tuple[int, Piece]]:
    """Each case's index and outcome. `report` hears of the replicate-years as they are done."""
    scenario = group.scenario
    streams = streams_for(scenario, replicates)
    past = run_past(scenario, streams)
    shared: dict[str, Table | Callable[[], Table]] = {
        "reference": partial(_reference_table, past.world.dynamics, replicates)
    }
    if scenario.history is not None:
        shared["history"] = tables_from(past, scenario)["timeseries"]
    at_start, past_events = past.snapshot(), _event_rows(past)
    for index, manager in group.managers.items():
        future = past
        if manager is not scenario.manager or len(group.managers) > 1:
            future = assemble(scenario.model_copy(update={"manager": manager}), streams, past.world)
            future.restore(at_start)
        _manage(future, scenario, report)
        tables = tables_from(future, scenario)
        if failed := [event.replicates for event in future.recorder.events if event.fatal]:
            sound = np.setdiff1d(replicates, np.concatenate(failed))
            tables = {name: table.of(sound) for name, table in tables.items()}
        yield index, Piece({**tables, **shared}, past_events + _event_rows(future))


def _manage(simulation: Simulation, scenario: ScenarioSpec, report: Callable[[int], None]) -> None:
    replicates, end = len(simulation.streams.replicates), scenario.years * scenario.seasons
    simulation.recorder = Recorder(range(end + 1), replicates)
    for year in range(0, scenario.years, _YEARS_PER_REPORT):
        years = min(_YEARS_PER_REPORT, scenario.years - year)
        simulation.advance_to((year + years) * scenario.seasons)
        report(years * replicates)
    # The stock opens once more, to show what the last year's fishing left.
    simulation.advance_to(end, before_phase=Phase.OBSERVE)


def _event_rows(simulation: Simulation) -> list[tuple[object, ...]]:
    return [
        (
            replicate,
            simulation.clock.year(event.step),
            event.agent,
            event.kind,
            event.detail,
            event.fatal,
        )
        for event in simulation.recorder.events
        for replicate in event.replicates.tolist()
    ]


def _reference_table(dynamics: Dynamics, replicates: Array) -> Table:
    points = Dynamics.reference_points(dynamics)
    shape = (1, len(replicates))
    return Table(replicates, {}, {name: np.broadcast_to(v, shape) for name, v in points.items()})
