"""The Assessor's data sources. Each arrives on a link of its own, with its own lag."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, ClassVar, Literal

import numpy as np

from fishsim.agents.messages import Logbook, StockStatus
from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.engine.numbers import Duration, NonNegatives, Numbers, PartOfYear, Positive
from fishsim.engine.parameters import Family, setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array, Values


class Source(Noise, Family):
    kinds: ClassVar[dict[str, Any]] = {}
    message: ClassVar[type]
    port: ClassVar[str]
    """The port that it listens to, as 'stock.<port>' or 'fleet.<port>'."""

    lag: Duration | None = setting(None, "Replaces assessor.data_lag for this source.", "years")
    first_year: int | None = setting(None, "The first year with data; unset, there always were.")
    every: int = setting(
        1, "Data come every so many years, from first_year or start.", "years", ge=1
    )
    missing: Numbers | None = setting(None, "Years without data.")
    errors: NonNegatives | None = setting(
        None, "Your own factors on the truth, for each year from first_year or start."
    )

    @property
    def least_lag(self) -> float:
        """Totals for a year exist only once it has ended."""
        return 1

    @property
    def time_of_year(self) -> float:
        return 0

    def check(self) -> None:
        super().check()
        if self.lag is not None and self.lag < self.least_lag:
            raise InputError(
                f"must be at least {self.least_lag:g}, as these data exist only once their "
                "period has ended.",
                "lag",
            )

    def delay(self, data_lag: float) -> float:
        return max(data_lag, self.least_lag) if self.lag is None else self.lag

    @abstractmethod
    def truth(self, payloads: list[Any], years_from_start: float) -> Array: ...

    def observe(self, now: Context, name: str, payloads: list[Any], step: int) -> Array | None:
        """The observed value for `step`: NaN in a gap, and None before the series begins."""
        # Drawn even for a gap, so that no gap moves the errors of later years.
        factor: Values = self.factor(now, f"sources.{name}", step)
        year = now.clock.year(step)
        index = year - (now.clock.start if self.first_year is None else self.first_year)
        if self.first_year is not None and index < 0:
            return None
        if index % self.every or year in (self.missing or ()):
            return np.full(now.replicates, np.nan)
        if self.errors is not None and 0 <= index < len(self.errors):
            factor = factor * self.errors[index]
        return self.truth(payloads, step / now.clock.seasons) * factor


class Catch(Source):
    """Reported annual catch."""

    kind = "catch"
    message = Logbook
    port = "fleet.logbook"

    def truth(self, payloads: list[Logbook], years_from_start: float) -> Array:
        return sum((logbook.catch for logbook in payloads[1:]), payloads[0].catch)


class Cpue(Source):
    """Catch per unit of effort. A year without fishing is a gap."""

    kind = "cpue"
    message = Logbook
    port = "fleet.logbook"

    def truth(self, payloads: list[Logbook], years_from_start: float) -> Array:
        return payloads[0].cpue


class Survey(Source):
    """An index of the stock that does not depend on fishing."""

    kind = "survey"
    message = StockStatus
    port = "stock.status"

    of: Literal["biomass", "ssb", "recruits"] = setting("biomass", "What the index follows.")
    q: Positive = setting(1.0, "The index is q times the true value.")
    timing: PartOfYear = setting(0, "When in the year the survey is made.", "years")

    @property
    def least_lag(self) -> float:
        return 0

    @property
    def time_of_year(self) -> float:
        return self.timing

    def truth(self, payloads: list[StockStatus], years_from_start: float) -> Array:
        value: Array = getattr(payloads[0], self.of)
        return self.q * value
