"""The unit of work: one group of cases for one block of replicates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from fishsim.agents.assessor import Assessor
from fishsim.agents.phases import Phase
from fishsim.assembly import assemble, run_past
from fishsim.conditioning import conditioned_streams, unmet_depletion
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation, Snapshot
from fishsim.engine.trees import select
from fishsim.evaluation.experiment import Group
from fishsim.evaluation.jobs import batch_width
from fishsim.evaluation.scores import score_tables
from fishsim.evaluation.stacking import Stack, stacks
from fishsim.kernel.arrays import Array
from fishsim.populations.dynamics import Dynamics
from fishsim.records import Table, tables_from
from fishsim.result import Later, Piece
from fishsim.scenario import ScenarioSpec

_YEARS_PER_REPORT = 25


def run_block(
    group: Group,
    replicates: Array,
    statistics_only: bool = False,
    report: Callable[[int], None] = lambda work: None,
) -> Iterator[tuple[int, Piece]]:
    """Each case's index and outcome. `report` hears of the replicate-years as they are done."""
    scenario, count = group.scenario, len(replicates)
    streams = conditioned_streams(scenario, replicates)
    forks = len(group.managers) > 1 or next(iter(group.managers.values())) is not scenario.manager
    forks |= scenario.assessor.estimator is not None
    if forks:
        streams.keep_draws()
    past = run_past(scenario, streams)
    shared, past_events = _shared_tables(past, scenario), _event_rows(past, slice(0, count))
    at_start, opening = past.snapshot() if forks else None, past.eras[0].world

    @cache
    def tiled(copies: int) -> Snapshot:
        assert at_start is not None
        return select(at_start, np.tile(np.arange(count), copies), count)

    def fork(stack: Stack) -> Simulation:
        assert at_start is not None
        under_rule = scenario.model_copy(update={"manager": stack.manager})
        if scenario.assessor.estimator and not _may_read_estimate(under_rule):
            # Fits are the slowest part of a run, so a rule that reads none is spared them.
            unfitted = scenario.assessor.model_copy(update={"estimator": None, "estimate": False})
            under_rule = under_rule.model_copy(update={"assessor": unfitted})
        if len(stack.cases) == 1:
            future, snapshot = assemble(under_rule, streams, opening), at_start
        else:
            snapshot = tiled(len(stack.cases))
            world = None if streams.drawn or streams.solved else opening
            future = assemble(under_rule, streams.repeated(len(stack.cases)), world)
        future.restore(snapshot)
        return future

    # A scheduled change rebuilds the Manager from its settings, which cannot hold arrays.
    most = 1 if scenario.changes else max(batch_width(scenario) // count, 1)
    for stack in stacks(group.managers, count, most):
        future = fork(stack) if forks else past
        _manage(future, scenario, report)
        wide = tables_from(future, scenario)
        for number, case in enumerate(stack.cases):
            part = slice(number * count, (number + 1) * count)
            tables = {name: table.part(part) for name, table in wide.items()}
            events = past_events + _event_rows(future, part)
            events += _unmet_rows(past, tables["timeseries"])
            if dropped := [replicate for replicate, *_, fatal in events if fatal]:
                sound = np.setdiff1d(replicates, dropped)
                tables = {name: table.of(sound) for name, table in tables.items()}
            piece = Piece({**tables, **shared}, events)
            if statistics_only:
                kept = {name: shared[name] for name in shared if name == "parameters"}
                piece = Piece({**score_tables(piece, scenario.performance), **kept}, piece.events)
            yield case, piece
        future.close()
    if forks:
        past.close()


def _may_read_estimate(scenario: ScenarioSpec) -> bool:
    """A user's agent may. A change to the Assessor is taken to mean that its fits are wanted."""
    if scenario.links or type(scenario.assessor) is not Assessor:
        return True
    versions = [scenario, *scenario.revisions().values()]
    return any(
        one.manager.reads_estimate or one.assessor.estimator != scenario.assessor.estimator
        for one in versions
    )


def _manage(simulation: Simulation, scenario: ScenarioSpec, report: Callable[[int], None]) -> None:
    replicates, end = len(simulation.streams.replicates), scenario.years * scenario.seasons
    simulation.recorder = Recorder(range(end + 1), replicates)
    for year in range(0, scenario.years, _YEARS_PER_REPORT):
        years = min(_YEARS_PER_REPORT, scenario.years - year)
        simulation.advance_to((year + years) * scenario.seasons)
        report(years * replicates)
    # The stock opens once more, to show what the last year's fishing left.
    simulation.advance_to(end, before_phase=Phase.OBSERVE)


def _shared_tables(past: Simulation, scenario: ScenarioSpec) -> dict[str, Any]:
    streams = past.streams
    reference = Later(partial(_reference_table, past.eras[0].world.dynamics, streams.replicates))
    shared: dict[str, Any] = {"reference": reference}
    if scenario.history is not None:
        tables = tables_from(past, scenario)
        shared["history"] = tables["timeseries"]
        shared |= {f"history_{name}": tables[name] for name in tables if name != "timeseries"}
    parameters = {**streams.drawn, **{k: v for k, v in streams.solved.items() if v.ndim == 1}}
    # A rule's own draws are not common to the group.
    parameters = {key: v for key, v in parameters.items() if not key.startswith("manager.")}
    if scenario.history and scenario.history.require:
        parameters["attempts"] = streams.attempts + 1.0
    if parameters:
        shared["parameters"] = Table(
            streams.replicates, {}, {k: v[None] for k, v in parameters.items()}
        )
    return shared


def _event_rows(simulation: Simulation, part: slice) -> list[tuple[Any, ...]]:
    rows = []
    for event in simulation.recorder.events:
        positions = event.positions[(event.positions >= part.start) & (event.positions < part.stop)]
        about = (
            simulation.clock.year(event.step),
            event.agent,
            event.kind,
            event.detail,
            event.fatal,
        )
        rows += [
            (replicate, *about) for replicate in simulation.streams.replicates[positions].tolist()
        ]
    return rows


def _unmet_rows(past: Simulation, managed: Table) -> list[tuple[Any, ...]]:
    detail = "no value gives the history's depletion exactly; the nearest was used"
    unmet = managed.replicates[unmet_depletion(past, managed.columns["depletion"][0])]
    return [
        (one, past.clock.start, "stock", "not conditioned", detail, False) for one in unmet.tolist()
    ]


def _reference_table(dynamics: Dynamics, replicates: Array) -> Table:
    shape = (1, len(replicates))
    points = dynamics.msy_points()
    return Table(replicates, {}, {name: np.broadcast_to(v, shape) for name, v in points.items()})
