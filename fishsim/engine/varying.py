"""Parameter values that differ by replicate."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array, Values


def finite_number(value: object) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"must be a number, not {value!r}.")
    if not math.isfinite(value):
        raise InputError(f"must be a finite number, not {value!r}.")
    return float(value)


class Varying(ABC):
    """Stands wherever a number may. In TOML it is a table of one key: `{uniform = [0.2, 0.4]}`."""

    key: ClassVar[str]

    @abstractmethod
    def values(self, normal: Values, replicates: Array) -> Values:
        """The value of each replicate, given its number and its standard normal draw."""

    @abstractmethod
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest value that a run can meet."""

    @abstractmethod
    def arguments(self) -> list[float]: ...

    def settings(self) -> dict[str, list[float]]:
        return {self.key: self.arguments()}


@dataclass(frozen=True, init=False)
class PerReplicate(Varying):
    """Replicate i takes `listed[i]`. A run needs at least as many values as replicates."""

    key = "per_replicate"
    listed: tuple[float, ...]

    def __init__(self, listed: Iterable[float]) -> None:
        object.__setattr__(self, "listed", tuple(finite_number(value) for value in listed))
        if not self.listed:
            raise InputError(f"{self.key} needs at least one value.")

    def values(self, normal: Values, replicates: Array) -> Values:
        if replicates.max() >= len(self.listed):
            raise InputError(
                f"lists {len(self.listed)} values, too few for the replicates asked for. "
                f"List one for each, or set replicates = {len(self.listed)}."
            )
        return np.array(self.listed)[replicates]

    def extremes(self) -> tuple[float, float]:
        return min(self.listed), max(self.listed)

    def arguments(self) -> list[float]:
        return list(self.listed)


def extremes(value: Any) -> tuple[float, float]:
    return value.extremes() if isinstance(value, Varying) else (value, value)


_KINDS: dict[str, Any] = {PerReplicate.key: PerReplicate}


def varying_from(table: Mapping[str, Any]) -> Varying:
    if len(table) != 1:
        raise InputError(f"must be a number, or a table with one of: {', '.join(_KINDS)}.")
    ((key, arguments),) = table.items()
    if key not in _KINDS:
        raise InputError(f"'{key}' is no way to vary a number. {suggest(key, _KINDS)}")
    if not isinstance(arguments, list | tuple | np.ndarray):
        raise InputError(f"{key} takes a list, as in {{{key} = [0.2, 0.4]}}.")
    varying: Varying = _KINDS[key](arguments)
    return varying


def is_varying_table(table: Mapping[str, Any]) -> bool:
    return len(table) == 1 and next(iter(table)) in _KINDS
