"""The unit of work: one group of cases for one block of replicates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Protocol

import numpy as np

from fishsim.agents.assessor import Assessor
from fishsim.agents.phases import Phase
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation, Snapshot
from fishsim.engine.trees import select
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import assemble, run_past
from fishsim.running.base_result import Piece
from fishsim.running.conditioning import conditioned_streams
from fishsim.running.experiment import Group
from fishsim.running.jobs import batch_width
from fishsim.running.pieces import Past
from fishsim.running.records import tables_from
from fishsim.running.stacking import Stack, stacks
from fishsim.scenario.base_scenario import BaseScenario

_YEARS_PER_REPORT = 25


class Condenser(Protocol):
    """Puts something smaller in a finished piece's place."""

    code: list[Any]
    """The functions that it calls, which a worker may be unable to import."""

    def __call__(self, piece: Piece) -> Piece: ...


def run_block(
    group: Group,
    replicates: Array,
    condenser: Condenser | None = None,
    report: Callable[[int], None] = lambda work: None,
) -> Iterator[tuple[int, Piece]]:
    """Each case's index and outcome. `report` hears of the replicate-years as they are done."""
    scenario, count = group.scenario, len(replicates)
    streams = conditioned_streams(scenario, replicates)
    forks = len(group.managers) > 1 or next(iter(group.managers.values())) is not scenario.manager
    forks |= any(assessor.estimator for assessor in scenario.cast.assessors.values())
    if forks:
        streams.keep_draws()
    past = run_past(scenario, streams, recorded=group.recorded)
    shared = Past(past)
    at_start = past.snapshot() if forks else None

    @cache
    def tiled(copies: int) -> Snapshot:
        assert at_start is not None
        return select(at_start, np.tile(np.arange(count), copies), count)

    def fork(stack: Stack) -> Simulation:
        assert at_start is not None
        under_rule = _spared_idle_fits(scenario.model_copy(update={"manager": stack.manager}))
        if len(stack.cases) == 1:
            future, snapshot = assemble(under_rule, streams, past.eras[0]), at_start
        else:
            snapshot = tiled(len(stack.cases))
            like = None if streams.drawn or streams.solved else past.eras[0]
            future = assemble(under_rule, streams.repeated(len(stack.cases)), like)
        future.restore(snapshot)
        return future

    # A scheduled change rebuilds the Manager from its settings, which cannot hold arrays.
    most = 1 if scenario.changes else max(batch_width(scenario, group.recorded) // count, 1)
    for stack in stacks(group.managers, count, most):
        future = fork(stack) if forks else past
        manage(future, scenario, report, group.recorded)
        wide = tables_from(future)
        for number, case in enumerate(stack.cases):
            for piece in shared.pieces(future, wide, slice(number * count, (number + 1) * count)):
                yield case + piece.stock, condenser(piece) if condenser else piece
        future.close()
    if forks:
        past.close()


def _spared_idle_fits(scenario: BaseScenario) -> BaseScenario:
    """Fits are the slowest part of a run, so a rule that reads none is spared them.

    A user's agent may read them, and a change to the estimator means that they are wanted.
    Those by age are always made, as their estimates are part of the results.
    """
    assessor = scenario.assessor
    if (
        scenario.links
        or scenario.assessors
        or type(assessor) is not Assessor
        or not assessor.estimator
        or assessor.fits_ages
    ):
        return scenario
    for version in (scenario, *scenario.revisions().values()):
        same_fits = getattr(version.assessor, "estimator", None) == assessor.estimator
        if not same_fits or any(one.reads_estimate for one in version.cast.managers.values()):
            return scenario
    unfitted = assessor.model_copy(update={"estimator": None, "estimate": False})
    return scenario.model_copy(update={"assessor": unfitted})


def manage(
    simulation: Simulation,
    scenario: BaseScenario,
    report: Callable[[int], None] = lambda work: None,
    recorded: frozenset[str] | None = None,
) -> None:
    """Run and record the managed years."""
    replicates, end = len(simulation.streams.replicates), scenario.years * scenario.seasons
    simulation.recorder = Recorder(range(end + 1), replicates, recorded)
    for year in range(0, scenario.years, _YEARS_PER_REPORT):
        years = min(_YEARS_PER_REPORT, scenario.years - year)
        simulation.advance_to((year + years) * scenario.seasons)
        report(years * replicates)
    # The stock opens once more, to show what the last year's fishing left.
    simulation.advance_to(end, before_phase=Phase.OBSERVE)
