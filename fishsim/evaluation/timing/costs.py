"""Tunes a rule at its own timing, and then tries it, and tunes it again, at each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishsim.evaluation.timing.delays import Delay
from fishsim.evaluation.timing.question import USUAL_LIMIT, Question
from fishsim.evaluation.timing.resampling import value_and_error
from fishsim.evaluation.timing.retuning import Retuning
from fishsim.evaluation.timing.trials import Aim, Bench, Trial, with_errors
from fishsim.running.executors import Executor
from fishsim.scenario.base_scenario import BaseScenario

_LEAST_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Priced:
    """One timing, set against the scenario's own."""

    delay: Delay
    unchanged: Trial
    """The rule as it is tuned for the scenario's own timing."""
    search: Retuning
    own: Retuning

    @property
    def retuned(self) -> Trial:
        return self.search.best

    @cached_property
    def cost(self) -> dict[str, float]:
        """How much of the objective is given up, and as a share. NaN if a limit cannot be met."""
        before = self.own.sampled_merit()
        lost = before - self.search.sampled_merit()
        share = lost / np.where(before == 0, np.nan, np.abs(before))
        return with_errors({"amount": lost, "share": share})

    @property
    def untuned_change(self) -> dict[str, float]:
        before = self.own.best.values
        return with_errors({name: self.unchanged.values[name] - before[name] for name in before})

    @property
    def is_idle(self) -> bool:
        """Whether every setting tried gave just what it gives at the scenario's own timing."""
        return len(self.search.trials) == len(self.own.trials) and all(
            np.allclose(ours.values[name], theirs.values[name], 1e-9, 0, equal_nan=True)
            for ours, theirs in zip(self.search.trials, self.own.trials, strict=True)
            for name in ours.values
        )


class Costs:
    def __init__(self, question: Question, executor: Executor, report: Callable[[int], None]):
        self.question, self.scenario = question, question.scenario
        self._bench = Bench(self.scenario.replicates, executor, report)
        self.as_written = self._as_written(question.aim)
        """The rule before any tuning."""
        self.aim, own = self._tune_at_own_timing()
        if self.aim.statistics != question.aim.statistics:
            self.as_written = self._as_written(self.aim)
        self.own = Priced(Delay("its own timing", {}, self.scenario), own.best, own, own)
        priced = self._price(question.delays, own)
        self.idle = [one for one in priced if one.is_idle]
        self.others = [one for one in priced if question.delays_given or not one.is_idle]

    @staticmethod
    def expected_work(question: Question) -> int:
        """In replicate-years."""
        scenario, points = question.scenario, _new_search(question).expected_points + 1
        cases = (1 + points * (1 + len(question.delays))) * max(len(scenario.variants), 1)
        return cases * scenario.replicates * scenario.years

    @property
    def ranked(self) -> list[Priced]:
        """The timings that have an effect: any that cannot meet the limits, then by cost."""

        def order(one: Priced) -> tuple[float, float]:
            lost = one.cost["amount"]
            return -lost if math.isfinite(lost) else -math.inf, -one.unchanged.violation

        return sorted((one for one in self.others if not one.is_idle), key=order)

    def _as_written(self, aim: Aim) -> Trial:
        return self._bench.run([(self.scenario, [{}])], aim)[0][0]

    def _tune_at_own_timing(self) -> tuple[Aim, Retuning]:
        """A depleted or wild stock breaks the usual limit even unfished, so that one gives way.

        It is asked of the later years alone; failing that, it is the risk of the rule as written.
        """
        asked, scenario = self.question.aim, self.scenario
        (search,) = self._tune([scenario], asked)
        if self.question.limits_given or _leaves_a_fishery(search):
            return asked, search
        whole = scenario.start, scenario.start + scenario.years - 1
        first, last = scenario.performance.window or whole
        later = f"{USUAL_LIMIT.statistic}@{(first + last + 1) // 2}-{last}"
        risk, _ = value_and_error(self.as_written.values[USUAL_LIMIT.statistic])
        limits = [replace(USUAL_LIMIT, statistic=later)]
        if USUAL_LIMIT.bound < risk <= 0.99:
            limits.append(replace(USUAL_LIMIT, bound=math.ceil(round(100 * risk, 9)) / 100))
        for limit in limits:
            aim = replace(asked, limits=(limit,))
            if _leaves_a_fishery(eased := self._tune([scenario], aim)[0]):
                return aim, eased
        return asked, search

    def _price(self, delays: Sequence[Delay], own: Retuning) -> list[Priced]:
        if not delays:
            return []
        untuned = self._bench.run([(one.scenario, [own.best.point]) for one in delays], self.aim)
        searches = self._tune([one.scenario for one in delays], self.aim)
        priced = []
        for delay, (unchanged,), search in zip(delays, untuned, searches, strict=True):
            # Tuning again must never do worse than leaving the rule alone.
            if unchanged.rank < search.best.rank:
                search.trials.append(unchanged)
            priced.append(Priced(delay, unchanged, search, own))
        return priced

    def _tune(self, scenarios: Sequence[BaseScenario], aim: Aim) -> list[Retuning]:
        """The searches keep step, so that each round is one set of jobs."""
        searches = [_new_search(self.question) for _ in scenarios]
        while asked := {n: ask for n, one in enumerate(searches) if (ask := one.next_points())}:
            found = self._bench.run([(scenarios[n], points) for n, points in asked.items()], aim)
            for number, trials in zip(asked, found, strict=True):
                searches[number].trials += trials
        return searches


def _new_search(question: Question) -> Retuning:
    return Retuning(question.settings, question.scenario.history is not None)


def _leaves_a_fishery(search: Retuning) -> bool:
    """A limit that is met only by all but closing the fishery leaves nothing to price."""
    most = max(trial.merit[0] for trial in search.trials)
    return search.best.feasible and (most <= 0 or search.best.merit[0] >= _LEAST_SHARE * most)
