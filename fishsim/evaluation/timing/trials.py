"""Running settings of a rule under several timings at once, and judging each against an aim."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.errors import InputError
from fishsim.evaluation.runner import run_cases
from fishsim.evaluation.scores import Scores
from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.summary import Comparison
from fishsim.evaluation.timing.resampling import Resampler, value_and_error
from fishsim.evaluation.tuning import Constraint
from fishsim.kernel.arrays import Array
from fishsim.running.base_result import Case
from fishsim.running.executors import Executor
from fishsim.running.experiment import Group, expand
from fishsim.scenario.base_scenario import BaseScenario

Point = dict[str, Any]
Request = tuple[BaseScenario, list[Point]]


@dataclass(frozen=True)
class Aim:
    objective: str
    maximise: bool
    limits: tuple[Constraint, ...]

    @property
    def statistics(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.objective, *(one.statistic for one in self.limits)]))

    @property
    def sign(self) -> int:
        return 1 if self.maximise else -1


@dataclass(frozen=True, eq=False)
class Trial:
    """One setting under one timing. Its numbers are sampled, as `resampling` describes."""

    point: Point
    values: dict[str, Array]
    merit: Array
    """The objective, signed so that more is better."""
    excess: Array
    """A row for each limit: how far beyond it, relative to its bound."""

    @property
    def violation(self) -> float:
        return float(np.maximum(np.nan_to_num(self.excess[:, 0], nan=np.inf), 0).sum())

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def rank(self) -> tuple[float, float]:
        """The best trial has the least."""
        return self.violation, -float(np.nan_to_num(self.merit[0], nan=-np.inf))

    def statistics(self) -> dict[str, float]:
        return with_errors(self.values)


def with_errors(sampled: dict[str, Array]) -> dict[str, float]:
    found = {}
    for name, values in sampled.items():
        found[name], found[f"{name}_se"] = value_and_error(values)
    return found


class Bench:
    """Runs many requests as one set of jobs, so that workers can share out the timings."""

    def __init__(self, replicates: int, executor: Executor, report: Callable[[int], None]) -> None:
        self._resampler, self._executor, self._report = Resampler(replicates), executor, report

    def run(self, requests: Sequence[Request], aim: Aim) -> list[list[Trial]]:
        cases: list[Case] = []
        groups: list[Group] = []
        places = []
        for scenario, points in requests:
            performance = scenario.performance.model_copy(update={"statistics": aim.statistics})
            judged = scenario.model_copy(update={"performance": performance})
            own_cases, own_groups = expand(judged, points)
            groups += [
                Group(one.scenario, {len(cases) + n: m for n, m in one.managers.items()})
                for one in own_groups
            ]
            # Cases run by variant, then by point, then by stock.
            shape = max(len(scenario.variants), 1), len(points), -1
            places.append(len(cases) + np.arange(len(own_cases)).reshape(shape))
            cases += own_cases
        result = run_cases(judged, cases, groups, "statistics", self._report, self._executor)
        scores = Comparison(result).scores
        return [
            [
                self._trial(point, [scores[n] for n in place[:, row].flat], len(place), aim)
                for row, point in enumerate(points)
            ]
            for (_, points), place in zip(requests, places, strict=True)
        ]

    def _trial(self, point: Point, cases: list[Scores], variants: int, aim: Aim) -> Trial:
        """Variants and stocks are summed up as in tuning."""
        by_case = {name: self._by_case(Statistic.of(name), cases) for name in aim.statistics}
        rows, adds_up = by_case[aim.objective], Statistic.of(aim.objective).measure.adds_up
        values = {aim.objective: rows.sum(axis=0) / (variants if adds_up else len(rows))}
        excess = []
        for limit in aim.limits:
            rows = by_case[limit.statistic]
            worst = rows.max(axis=0) if limit.at_most else rows.min(axis=0)
            values.setdefault(limit.statistic, worst)
            excess.append(limit.excess(worst) / (abs(limit.bound) or 1))
        return Trial(point, values, aim.sign * values[aim.objective], np.array(excess))

    def _by_case(self, statistic: Statistic, cases: list[Scores]) -> Array:
        having = [one for one in cases if statistic.score_name in one.by_name]
        if not having:
            raise InputError(f"this run has no '{statistic.name}'. Choose another statistic.")
        return np.array([self._resampler.sampled(statistic, one) for one in having])
