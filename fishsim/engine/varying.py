"""Parameter values that differ by replicate."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from fishsim.engine.sizes import check_size
from fishsim.errors import InputError, suggest
from fishsim.kernel.arrays import Array, Values

# Unbounded tails would now and then break a parameter's range in the middle of a run.
_TAIL = 4.0


def finite_number(value: object) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"must be a number, not {value!r}.")
    check_size(value)
    if not math.isfinite(value):
        raise InputError(f"must be a finite number, not {value!r}.")
    return float(value)


class Varying(ABC):
    """Stands wherever a number may. In TOML it is a table of one key: `{uniform = [0.2, 0.4]}`."""

    key: ClassVar[str]
    arguments: tuple[float, ...]

    @abstractmethod
    def values(self, normal: Values, replicates: Array) -> Values:
        """The value of each replicate, given its number and its standard normal draw."""

    @abstractmethod
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest value that a run can meet."""

    def settings(self) -> dict[str, list[float]]:
        return {self.key: list(self.arguments)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Varying) and self.settings() == other.settings()

    def __hash__(self) -> int:
        return hash((self.key, self.arguments))

    def __repr__(self) -> str:
        shown = ", ".join(f"{value:g}" for value in self.arguments[:6])
        return f"{type(self).__name__}({shown}{', ...' * (len(self.arguments) > 6)})"


class PerReplicate(Varying):
    """Replicate i takes `values[i]`. A longer run starts the list again."""

    key = "per_replicate"

    def __init__(self, values: Iterable[float]) -> None:
        self.arguments = tuple(finite_number(value) for value in values)
        if not self.arguments:
            raise InputError(f"{self.key} needs at least one value.")

    def extremes(self) -> tuple[float, float]:
        return min(self.arguments), max(self.arguments)

    def values(self, normal: Values, replicates: Array) -> Values:
        return np.array(self.arguments)[replicates % len(self.arguments)]


class Uniform(Varying):
    """Each replicate draws its value evenly between `low` and `high`."""

    key = "uniform"

    def __init__(self, low: float, high: float) -> None:
        self.arguments = finite_number(low), finite_number(high)
        if low > high:
            raise InputError(f"uniform runs from low to high, so swap {low:g} and {high:g}.")

    def values(self, normal: Values, replicates: Array) -> Values:
        from scipy.special import ndtr

        low, high = self.arguments
        return low + (high - low) * ndtr(normal)

    def extremes(self) -> tuple[float, float]:
        return self.arguments[0], self.arguments[1]


class Normal(Varying):
    """Each replicate draws from a normal distribution, cut off at 4 standard deviations."""

    key = "normal"

    def __init__(self, mean: float, sd: float) -> None:
        self.arguments = finite_number(mean), finite_number(sd)
        if sd < 0:
            raise InputError(f"a standard deviation is at least 0, not {sd:g}.")

    def values(self, normal: Values, replicates: Array) -> Values:
        mean, sd = self.arguments
        return mean + sd * np.clip(normal, -_TAIL, _TAIL)

    def extremes(self) -> tuple[float, float]:
        low, high = np.asarray(self.values(np.array([-_TAIL, _TAIL]), np.zeros(2)))
        return low, high


class LogNormal(Normal):
    """Each replicate draws `median` x exp(`log_sd` z), with z cut off at 4."""

    key = "lognormal"

    def __init__(self, median: float, log_sd: float) -> None:
        super().__init__(median, log_sd)
        if median <= 0:
            raise InputError(f"a lognormal's median is above 0, not {median:g}.")

    def values(self, normal: Values, replicates: Array) -> Values:
        median, log_sd = self.arguments
        return median * np.exp(log_sd * np.clip(normal, -_TAIL, _TAIL))


def extremes(value: Any) -> tuple[float, float]:
    return value.extremes() if isinstance(value, Varying) else (value, value)


_KINDS: dict[str, Any] = {kind.key: kind for kind in (Uniform, Normal, LogNormal, PerReplicate)}


def varying_from(table: Mapping[str, Any]) -> Varying:
    if len(table) != 1:
        raise InputError(f"must be a number, or a table with one of: {', '.join(_KINDS)}.")
    ((key, arguments),) = table.items()
    if key not in _KINDS:
        raise InputError(f"'{key}' is no way to vary a number. {suggest(key, _KINDS)}")
    if not isinstance(arguments, list | tuple | np.ndarray):
        raise InputError(f"{key} takes a list, as in {{{key} = [0.2, 0.4]}}.")
    if key == PerReplicate.key:
        return PerReplicate(arguments)
    if len(arguments) != 2:
        raise InputError(f"{key} takes two numbers, not {len(arguments)}.")
    return _KINDS[key](*arguments)


def is_varying_table(table: Mapping[str, Any]) -> bool:
    return len(table) == 1 and next(iter(table)) in _KINDS
