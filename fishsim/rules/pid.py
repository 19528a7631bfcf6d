"""The textbook controller, as a harvest rule."""

from __future__ import annotations

import numpy as np

from fishsim.engine.numbers import NonNegative, Positive
from fishsim.engine.parameters import REQUIRED, setting
from fishsim.kernel.arrays import Values
from fishsim.rules.data import Data
from fishsim.rules.rule import Rule


class Pid(Rule):
    """TAC = base x (1 + kp e + ki sum of e + kd change of e), where e = series / target - 1."""

    kind = "pid"
    target: Positive = setting(REQUIRED, "The level at which to hold the series.", "as series")
    base: Positive = setting(REQUIRED, "The TAC when all three terms are zero.", "biomass per year")
    kp: NonNegative = setting(1.0, "Proportional gain.")
    ki: NonNegative = setting(0.0, "Integral gain.", "per decision")
    kd: NonNegative = setting(0.0, "Derivative gain.", "decisions")
    series: str = setting("ssb", "The series to control.")

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.series,)

    def __call__(self, data: Data) -> Values:
        error = data.note("error e", data[self.series].latest / self.target - 1)
        earlier_sum = data.memory.get("sum", 0.0)
        change = data.note("change of e", error - data.memory.get("error", error))
        total = data.note("sum of e", earlier_sum + error)
        factor = 1 + self.kp * error + self.ki * total + self.kd * change
        # While the fishery is shut, a growing sum would only delay its reopening.
        data.memory.update(
            error=error, sum=np.where((factor < 0) & (error < 0), earlier_sum, total)
        )
        return self.base * np.maximum(factor, 0)
