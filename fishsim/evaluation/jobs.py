"""Cutting an experiment into jobs. The cut never depends on how many workers there are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fishsim.agents.manager import Manager
from fishsim.evaluation.experiment import Group
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec

# Few enough numbers for the stock's working arrays to stay in the cache.
_NUMBERS_PER_BATCH = 110_000
# What one job records: about 300 MB at most.
_ROWS_PER_JOB = 2_500_000
# Where each replicate costs a call or a fit of its own, small jobs lose nothing and share out well.
_SLOW_BLOCK = 250


@dataclass(frozen=True)
class Job:
    """Some of one group's cases, for one block of replicates."""

    group: int
    cases: tuple[int, ...]
    first: int
    stop: int
    years: int

    @property
    def replicates(self) -> Array:
        return np.arange(self.first, self.stop)

    @property
    def work(self) -> int:
        return len(self.cases) * (self.stop - self.first) * self.years


def batch_width(scenario: ScenarioSpec) -> int:
    """How many replicates to step together."""
    stock = scenario.stock
    per_replicate = getattr(stock, "ages", 3) * max(len(getattr(stock, "regions", ())), 1)
    cached = int(np.clip(_NUMBERS_PER_BATCH // per_replicate, 2048, 18_000))
    return max(min(cached, _ROWS_PER_JOB // _rows(scenario)), 16)


def plan_jobs(groups: Sequence[Group], block: int | None = None) -> list[Job]:
    jobs = []
    for number, group in enumerate(groups):
        scenario = group.scenario
        slow = scenario.assessor.estimator or any(map(_one_by_one, group.managers.values()))
        width = block or min(batch_width(scenario), _SLOW_BLOCK if slow else scenario.replicates)
        edges = np.linspace(0, scenario.replicates, -(-scenario.replicates // width) + 1).round()
        most = max(_ROWS_PER_JOB // (min(width, scenario.replicates) * _rows(scenario)), 1)
        shares = np.array_split(list(group.managers), -(-len(group.managers) // most))
        jobs += [
            Job(number, tuple(cases.tolist()), int(first), int(stop), scenario.years)
            for first, stop in pairwise(edges)
            for cases in shares
        ]
    return jobs


def _rows(scenario: ScenarioSpec) -> int:
    return scenario.years * scenario.seasons * (1 + len(scenario.fleets) // 2)


def _one_by_one(manager: Manager) -> bool:
    return bool(manager.rule and manager.rule.per_replicate)
