"""The environment's effect on recruitment."""

from __future__ import annotations

import numpy as np

from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.engine.numbers import NonNegatives, Positive, Share
from fishsim.engine.parameters import setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Values


class RecruitmentSignal(Noise):
    """A factor on recruits: the product of a lognormal error, a cycle and a given series."""

    amplitude: Share = setting(0.0, "The cycle is 1 + amplitude sin(2 pi (year - start) / period).")
    period: Positive | None = setting(None, "Length of the cycle.", "years")
    series: NonNegatives | None = setting(None, "A factor for each year from first_year.")
    first_year: int | None = setting(None, "The year of the series' first value; unset, start.")

    def check(self) -> None:
        super().check()
        if self.amplitude != 0 and self.period is None:
            raise InputError("is missing. A cycle needs a period, in years.", "period")
        if self.period is not None and "amplitude" not in self.model_fields_set:
            raise InputError("is missing. A cycle needs an amplitude, from 0 to 1.", "amplitude")
        if self.series is None:
            self.refuse("first_year", because="without a series. Add one, or remove this key.")

    def check_covers(self, start: int, years: int) -> None:
        needed = start + years - (start if self.first_year is None else self.first_year)
        if self.series is not None and len(self.series) < needed:
            raise InputError(
                f"has {len(self.series)} values, but the run needs {needed}. "
                "Add values, or run fewer years.",
                "series",
            )

    def value(self, now: Context) -> Values:
        factor = self.factor(now, "recruitment")
        if self.period is not None:
            angle = 2 * np.pi * (now.date - now.clock.start) / self.period
            factor = factor * (1 + self.amplitude * np.sin(angle))
        if self.series is not None:
            index = now.year - (now.clock.start if self.first_year is None else self.first_year)
            if 0 <= index < len(self.series):
                factor = factor * self.series[index]
        return factor
