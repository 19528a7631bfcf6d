"""Integer time. Step 0 opens the year `start`; earlier steps are negative."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from fishsim.errors import InputError

MAX_SEASONS = 365
# Wide enough to read 0.3333 as a third, far narrower than one day.
_YEAR_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Clock:
    start: int
    seasons: int = 1
    first_real_step: int = 0
    """Before this lies a steady past, in which nothing varies."""

    def steps(self, years: float, key: str = "") -> int:
        """A duration as a whole number of steps; `key` names the setting if it is not one."""
        steps = round(years * self.seasons)
        if abs(steps / self.seasons - years) > _YEAR_TOLERANCE:
            raise InputError(self._not_whole(years), key)
        return steps

    def step_at(self, date: float, key: str = "") -> int:
        return self.steps(date, key) - self.start * self.seasons

    def date(self, step: int) -> float:
        """The date at which a step opens: an int at the opening of a year."""
        return self.start + step / self.seasons if step % self.seasons else self.year(step)

    def year(self, step: int) -> int:
        return self.start + step // self.seasons

    def _not_whole(self, years: float) -> str:
        problem = f"{years:g} years is not a whole number of steps with seasons = {self.seasons}."
        fraction = Fraction(years).limit_denominator(MAX_SEASONS)
        seasons = math.lcm(fraction.denominator, self.seasons)
        if seasons > MAX_SEASONS or abs(fraction - years) > _YEAR_TOLERANCE:
            return f"{problem} Round it to a multiple of {1 / self.seasons:g}."
        return f"{problem} Set seasons = {seasons}, or round it."


@dataclass(frozen=True)
class Schedule:
    """The steps at which something happens: every `period` from `first`, or those `listed`."""

    period: int = 1
    first: int = 0
    listed: tuple[int, ...] | None = None

    def __contains__(self, step: int) -> bool:
        if self.listed is not None:
            return step in self.listed
        return step >= self.first and (step - self.first) % self.period == 0

    def next_after(self, step: int) -> int | None:
        if self.listed is not None:
            return min((listed for listed in self.listed if listed > step), default=None)
        if step < self.first:
            return self.first
        return step + self.period - (step - self.first) % self.period
