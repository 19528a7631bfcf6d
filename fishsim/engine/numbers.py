"""The numeric types that parameters are declared with. Each carries its range."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, core_schema

from fishsim.engine.varying import Varying, finite_number, varying_from
from fishsim.errors import InputError
from fishsim.kernel.arrays import Values

MAX_DURATION_YEARS = 200


@dataclass(frozen=True)
class Range:
    """Validates a number, or a list of them, against an interval."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    may_vary: bool = True
    """Whether replicates may differ. Timing may not: a batch shares one clock."""
    single: bool = True
    listed: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.validate)

    def __str__(self) -> str:
        bounds = []
        if self.low > -math.inf:
            bounds.append(f"{'above' if self.open_low else 'at least'} {self.low:g}")
        if self.high < math.inf:
            bounds.append(f"{'below' if self.open_high else 'at most'} {self.high:g}")
        return " and ".join(bounds)

    def validate(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return self._list(value)
        if not self.single:
            raise InputError(f"must be a list of numbers, such as [1, 2, 3], not {value!r}.")
        if isinstance(value, Mapping | Varying):
            return self._varying(value)
        return self._number(value)

    def _number(self, value: Any) -> float:
        number = finite_number(value)
        below = number <= self.low if self.open_low else number < self.low
        above = number >= self.high if self.open_high else number > self.high
        if below or above:
            raise InputError(f"must be {self}, not {number:g}.")
        whole = isinstance(value, int) and not self.may_vary and abs(value) < 2**63
        return value if whole else number

    def _list(self, values: list[Any] | tuple[Any, ...]) -> tuple[float, ...]:
        if not self.listed:
            cure = " For a value per replicate, write {per_replicate = [...]}." * self.may_vary
            raise InputError(f"must be one number, not a list.{cure}")
        if not values:
            raise InputError("the list is empty. Give it values, or remove the key.")
        numbers = []
        for position, value in enumerate(values, start=1):
            try:
                numbers.append(self._number(value))
            except InputError as error:
                raise InputError(f"value {position} of the list {error.problem}") from None
        return tuple(numbers)

    def _varying(self, value: Mapping[str, Any] | Varying) -> Varying:
        if not self.may_vary:
            raise InputError("is common to all replicates, so it must be one number.")
        varying = value if isinstance(value, Varying) else varying_from(value)
        for extreme in varying.extremes():
            try:
                self._number(extreme)
            except InputError:
                raise InputError(f"must be {self}, but can reach {extreme:g}.") from None
        return varying


Number = Annotated[Values, Range()]
NonNegative = Annotated[Values, Range(0)]
Positive = Annotated[Values, Range(0, open_low=True)]
Share = Annotated[Values, Range(0, 1)]
Depletion = Annotated[Values, Range(0, 1, open_low=True)]
Correlation = Annotated[Values, Range(-1, 1, open_low=True, open_high=True)]

Duration = Annotated[float, Range(0, MAX_DURATION_YEARS, may_vary=False)]
Period = Annotated[float, Range(0.001, MAX_DURATION_YEARS, may_vary=False)]
Chance = Annotated[float, Range(0, 1, may_vary=False)]
PartOfYear = Annotated[float, Range(0, 1, open_high=True, may_vary=False)]

Numbers = Annotated[tuple[float, ...], Range(may_vary=False, single=False, listed=True)]
NonNegatives = Annotated[tuple[float, ...], Range(0, single=False, listed=True)]
Shares = Annotated[tuple[float, ...], Range(0, 1, single=False, listed=True)]


def range_of(field: FieldInfo) -> Range | None:
    """The range that a field was declared with, even if it is optional."""
    inner = [
        extra for part in get_args(field.annotation) for extra in getattr(part, "__metadata__", ())
    ]
    return next((extra for extra in (*field.metadata, *inner) if isinstance(extra, Range)), None)


def may_vary(field: FieldInfo) -> bool:
    return bool((declared := range_of(field)) and declared.may_vary)
