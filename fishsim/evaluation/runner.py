"""Runs every case of a scenario, a block of replicates at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from fishsim.errors import InputError
from fishsim.evaluation.blocks import batch_width, run_block
from fishsim.evaluation.experiment import Point, expand
from fishsim.evaluation.memory import check_fits
from fishsim.evaluation.progress import Progress
from fishsim.evaluation.statistics import check_performance
from fishsim.result import Piece, ResultTables
from fishsim.scenario import ScenarioSpec

Keep = Literal["all", "statistics"]


def run(
    scenario: ScenarioSpec,
    *,
    keep: Keep = "all",
    progress: bool = True,
    block: int | None = None,
    points: Sequence[Point] | None = None,
) -> ResultTables:
    if keep not in ("all", "statistics"):
        raise InputError(f"must be 'all' or 'statistics', not {keep!r}.", "keep")
    cases, groups = expand(scenario, points)
    for group in groups:
        check_performance(group.scenario)
    check_fits(groups, keep == "statistics")
    pieces: list[list[Piece]] = [[] for _ in cases]
    work = sum(g.scenario.replicates * g.scenario.years * len(g.managers) for g in groups)
    with Progress(scenario.name, work, progress) as shown:
        for group in groups:
            count = group.scenario.replicates
            blocks = -(-count // (block or batch_width(group.scenario)))
            for replicates in np.array_split(np.arange(count), blocks):
                for index, piece in run_block(
                    group, replicates, keep == "statistics", shown.advance
                ):
                    pieces[index].append(piece)
    return ResultTables(scenario.settings(complete=True), cases, pieces.__getitem__)
