"""The runs behind Mohn's figures."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fishsim import feedback
from fishsim.evaluation.runner import run
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.running.assembly import era_of
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.studies.study import Effort

CATCHES = (10, 20, 40, 50, 55, 60, 70, 100)
FS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2)
LOCKS = {
    "annual": {"lock_years": 1},
    "five-year lock": {"lock_years": 5},
    "lock, three ages from mean recruits": {"lock_years": 5, "mean_recruit_ages": 3},
    "lock, forecast over the lock": {"lock_years": 5, "forecast": "over_lock"},
}
_SHOWN_YEARS = 30


class Experiments:
    def __init__(self, effort: Effort) -> None:
        effort = Effort(effort.replicates or 200, effort.seed)
        self.cod = effort.scenario("mohn-cod")
        self.noisy = effort.scenario("mohn-lock").only("annual")
        self._dynamics = era_of(self.cod).briefs["stock"].model
        self.points = {k: v.item() for k, v in self._dynamics.reference_points().items()}

    @cached_property
    def curves(self) -> pd.DataFrame:
        return feedback.equilibrium_curves(self.cod, np.linspace(0, 1, 201))

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """With the fleet fixed: an investing one has no profit at equilibrium to change."""
        keys = [
            "stock.natural_mortality",
            "fleet.catchability",
            "fleet.max_change",
            "manager.rule.f",
        ]
        fixed = self.cod.set({"open_loops": ["economic"]})
        return feedback.sensitivity(fixed, keys, ["biomass", "catch", "effort", "profit"])

    @cached_property
    def policies(self) -> pd.DataFrame:
        """The last years under each constant catch and each constant F."""
        ample = self.noisy.set({"fleet.capacity": 2000})
        return pd.concat(
            [
                self._last_years(ample, "constant catch", "constant_catch", "catch", CATCHES),
                self._last_years(ample, "constant F", "target_f", "f", FS),
            ],
            ignore_index=True,
        )

    @cached_property
    def policy_summary(self) -> pd.DataFrame:
        """Means, and standard deviations through time, averaged over the replicates."""
        names = ["catch", "effort", "f", "profit", "biomass"]
        each = self.policies.groupby(["policy", "level", "replicate"], sort=False)[names]
        table = each.mean().join(each.std().add_suffix("_sd"))
        return table.groupby(["policy", "level"], sort=False).mean().reset_index()

    @cached_property
    def unlimited_catches(self) -> pd.DataFrame:
        return self._last_years(
            self._unlimited, "constant catch", "constant_catch", "catch", CATCHES
        )

    @cached_property
    def risk(self) -> pd.DataFrame:
        return feedback.risk(self._unlimited, catch=CATCHES, f=FS[2:])

    @cached_property
    def locks(self) -> pd.DataFrame:
        rules: dict[str, Any] = {
            **LOCKS,
            "constant catch": self._rule("constant_catch", "catch", 40),
        }
        return self._tail(self.noisy.with_rules(rules))

    @cached_property
    def lock_growth(self) -> dict[str, float | None]:
        scenario = self.noisy.with_rules(LOCKS)
        return {name: BaseFeedback(scenario, name).growth_per_year for name in list(LOCKS)[:2]}

    @cached_property
    def escapement(self) -> pd.DataFrame:
        """Three policies with the same equilibrium, that of F = 0.4, and a one-year data lag."""
        steady = self._dynamics.equilibrium(0.4)
        catch, left = steady.catch.item(), (steady.ssb - steady.catch).item()
        rules = {
            "target F": self._rule("target_f", "f", 0.4),
            "constant catch": self._rule("constant_catch", "catch", catch),
            "escapement": self._rule("escapement", "escapement", left),
        }
        return self._tail(self.noisy.set({"assessor.data_lag": 1}).with_rules(rules))

    @property
    def _unlimited(self) -> BaseScenario:
        return self.noisy.set({"fleet.capacity": 5000})

    def _last_years(
        self, scenario: BaseScenario, policy: str, kind: str, key: str, levels: Iterable[float]
    ) -> pd.DataFrame:
        frame = self._tail(scenario.with_rules({str(v): self._rule(kind, key, v) for v in levels}))
        return frame.assign(policy=policy, level=frame.pop("rule").astype(float))

    @staticmethod
    def _rule(kind: str, key: str, level: float) -> dict[str, Any]:
        return {"rule": {"kind": kind, key: level}}

    @staticmethod
    def _tail(scenario: BaseScenario) -> pd.DataFrame:
        frame: pd.DataFrame = run(scenario).timeseries
        return frame.query(f"year >= {scenario.start + scenario.years - _SHOWN_YEARS}").copy()


def mean_cv(frame: pd.DataFrame, column: str) -> pd.Series[float]:
    """By rule: the CV through time, averaged over the replicates."""
    each = frame.groupby(["rule", "replicate"], observed=True)[column]
    return (each.std() / each.mean()).groupby("rule", observed=True).mean()
