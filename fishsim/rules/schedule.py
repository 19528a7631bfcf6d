"""TACs that were chosen by hand."""

from __future__ import annotations

from fishsim.engine.numbers import NonNegatives
from fishsim.engine.parameters import REQUIRED, setting
from fishsim.kernel.arrays import Values
from fishsim.rules.data import Data
from fishsim.rules.rule import Rule


class TacSchedule(Rule):
    """Set the TACs of a list, year by year."""

    kind = "tac_schedule"
    tacs: NonNegatives = setting(
        REQUIRED, "The TAC decided in each year from start. The last repeats.", "biomass per year"
    )

    def __call__(self, data: Data) -> Values:
        return self.tacs[min(max(int(data.year - data.start), 0), len(self.tacs) - 1)]
