"""The runs behind Geromont and Butterworth's figures."""

from __future__ import annotations

import numpy as np

from fishsim.evaluation.runner import run
from fishsim.evaluation.summary import summarise
from fishsim.studies.study import Effort

BEST = ("CC4", "LstepCC4", "Ltarget4", "Islope3", "Itarget4")
YIELD, RISK, MEDIAN = "mean_tac:median", "final_depletion:p10", "final_depletion:median"


class Experiments:
    def __init__(self, effort: Effort) -> None:
        scenario = effort.scenario("geromont-butterworth")
        robustness = effort.scenario("geromont-butterworth-robustness")
        self.base = run(scenario)
        self.summary = summarise(self.base).set_index("rule")
        self.best = run(scenario.with_rules(["CC0", *BEST]))
        self.undetected = run(scenario.set(robustness.variants["OM1"]).with_rules(["CC0", *BEST]))
        self.robustness = run(robustness, keep="statistics")
        self.robustness_summary = summarise(self.robustness).set_index("variant")

    def trend(self, family: str) -> np.poly1d:
        """A family's yield as a straight line in its 10th percentile of depletion."""
        members = self.summary[self.summary.index.str.fullmatch(rf"{family}[1-9]")]
        return np.poly1d(np.polyfit(members[RISK], members[YIELD], 1))
