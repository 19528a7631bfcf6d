"""Effort as an index, whose 100 is a fleet's usual F in some years of the history."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.kernel.arrays import Array


@dataclass
class EffortIndex:
    log_pressures: Array
    steps_fished: Array
    catchability: Array
    """Zero for a fleet that never fished in those years, and so stays in port."""

    @classmethod
    def opened(cls, replicates: int) -> EffortIndex:
        return cls(*np.zeros((3, replicates)))

    def learn(self, pressure: Array, seasons: int) -> None:
        """Towards the geometric mean over the steps in which the fleet fished."""
        fished = pressure > 0
        self.log_pressures = self.log_pressures + np.log(np.where(fished, pressure, 1))
        self.steps_fished = self.steps_fished + fished
        usual = np.exp(self.log_pressures / np.maximum(self.steps_fished, 1))
        self.catchability = np.where(self.steps_fished > 0, usual, 0) * seasons / 100
