"""Runs every case of a scenario, a block of replicates at a time."""

from __future__ import annotations

import numpy as np

from fishsim.evaluation.blocks import run_block
from fishsim.evaluation.experiment import expand
from fishsim.evaluation.memory import check_fits
from fishsim.evaluation.progress import Progress
from fishsim.result import Piece, ResultTables
from fishsim.scenario import ScenarioSpec

BLOCK = 4096


def run(scenario: ScenarioSpec, *, progress: bool = True, block: int = BLOCK) -> ResultTables:
    cases, groups = expand(scenario)
    check_fits(groups)
    pieces: list[list[Piece]] = [[] for _ in cases]
    work = sum(g.scenario.replicates * g.scenario.years * len(g.managers) for g in groups)
    with Progress(scenario.name, work, progress) as shown:
        for group in groups:
            for first in range(0, group.scenario.replicates, block):
                replicates = np.arange(first, min(first + block, group.scenario.replicates))
                for index, piece in run_block(group, replicates, shown.advance):
                    pieces[index].append(piece)
    return ResultTables(scenario.settings(complete=True), cases, pieces.__getitem__)
