"""A fleet that does not take its quota evenly: it catches up, or it races."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fishsim.agents.messages import Closure, Effort, Progress
from fishsim.agents.quantities import Bound
from fishsim.kernel.arrays import NEARLY, Array, Values


@dataclass
class Pace:
    """One year's totals, over the steps that had a TAC."""

    earned: Values = 0.0
    caught: Values = 0.0
    quota: Values = 0.0
    """This step's, had it been taken evenly."""
    for_the_year: Values = 0.0
    """If the TAC stays as it is."""
    full_pressure: Values = 0.0
    is_open: Values = 1.0
    """The share of this step before the closure."""

    def demand(self, even: Effort, closure: Closure | None, season: int, seasons: int) -> Effort:
        """Only a fleet that races is told of a `closure`."""
        limited = np.isfinite(even.quota)
        step = np.where(limited, even.quota, 0)
        self.quota, self.earned, self.full_pressure = even.quota, self.earned + step, even.pressure
        self.for_the_year = np.where(limited, self.earned + step * (seasons - season - 1), np.inf)
        if closure is None:
            # A closure is a closure, whatever was left.
            left = np.maximum(self.earned - self.caught, 0) * (step > 0)
            return replace(even, quota=np.where(limited, left, np.inf))
        is_open = np.clip(closure.at * seasons - season, 0, 1) * (step > 0)
        self.is_open = np.where(limited, is_open, 1)
        pressure = even.pressure * self.is_open
        if closure.on_the_day:
            return replace(
                even, quota=self.for_the_year - self.caught, pressure=pressure, pool=even.regulator
            )
        return replace(even, quota=np.inf, pressure=pressure)

    def enter(self, landed: Array) -> None:
        self.caught = self.caught + np.where(np.isfinite(self.quota), landed, 0)

    def progress(self, landed: Array) -> Progress:
        return Progress(self.caught, landed, self.for_the_year)

    def at_the_years_end(self, last_step: dict[str, Values]) -> dict[str, Values]:
        limited = np.isfinite(self.quota)
        filled = limited & ((self.is_open < 1) | (self.caught >= self.earned * NEARLY))
        short = np.where(filled, 0, np.maximum(self.earned - self.caught, 0))
        return {"bound": np.where(filled, Bound.TAC, last_step["bound"]), "shortfall": short}
