"""Statistics of a whole series, kept up as it grows, so that a long run's years cost alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from operator import is_
from typing import Any, Self

import numpy as np

from fishsim.kernel.arrays import Array
from fishsim.rules.data import Data
from fishsim.rules.series import Series

_MOST_UNSORTED = 128


class Tally(ABC):
    """Takes each row once. Like a `Series`, it gives a value for each replicate and skips gaps."""

    _rows: tuple[Array, ...] = ()

    @classmethod
    def of(cls, series: Series, data: Data) -> Self:
        series._require_data()
        kept: dict[Any, Any] = data.cache if data.pick is None else {}
        key = cls, series.name
        if key not in kept or not kept[key]._leads_to(series):
            kept[key] = cls()
        tally: Self = kept[key]
        for position in range(len(tally._rows), len(series)):
            tally._add(series, position)
        tally._rows = series.rows
        return tally

    def _leads_to(self, series: Series) -> bool:
        """An estimator may revise a series, and then the count starts again."""
        return len(self._rows) <= len(series) and all(map(is_, self._rows, series.rows))

    @abstractmethod
    def _add(self, series: Series, position: int) -> None: ...


class Spread(Tally):
    """The extremes, the mean and, by Welford's method, the standard deviation."""

    def __init__(self) -> None:
        self.min: Any = np.nan
        self.max: Any = np.nan
        self._count: Any = 0
        self._mean: Any = 0.0
        self._squares: Any = 0.0

    def _add(self, series: Series, position: int) -> None:
        row = _row(series, position)
        self.min, self.max = np.fmin(self.min, row), np.fmax(self.max, row)
        known = ~np.isnan(row)
        self._count = self._count + known
        step = np.where(known, row - self._mean, 0)
        move = step / np.maximum(self._count, 1)
        self._mean, self._squares = self._mean + move, self._squares + step * (step - move)

    @property
    def mean(self) -> Array:
        return np.where(self._count > 0, self._mean, np.nan)

    @property
    def std(self) -> Array:
        """With divisor n - 1."""
        return np.sqrt(self._squares / np.where(self._count > 1, self._count - 1, np.nan))


class Variation(Tally):
    """The mean change from one value to the next, as a share of their mean."""

    def __init__(self) -> None:
        self._total: Any = 0.0
        self._count: Any = 0

    def _add(self, series: Series, position: int) -> None:
        row = _row(series, position)
        before = _row(series, position - 1) if position else np.nan
        jump = 2 * np.abs(row - before) / (row + before)
        self._total = self._total + np.where(np.isnan(jump), 0, jump)
        self._count = self._count + np.isfinite(jump)

    @property
    def mean(self) -> Array:
        return self._total / np.maximum(self._count, 1)


class ThreeYearMeans(Tally):
    """`Series.running_mean(3)`."""

    def __init__(self) -> None:
        self._means: list[Array] = []

    def _add(self, series: Series, position: int) -> None:
        if position >= 2:
            self._means.append(np.atleast_1d(series._slice(position - 2, position + 1).mean()))

    def beside(self, series: Series) -> Series:
        pick = 0 if isinstance(series.pick, int) else ...
        return Series(series.name, series.years[2:], tuple(self._means), pick)


class Ranks(Tally):
    """The values in order, but for the latest few, which are sorted in together."""

    def __init__(self) -> None:
        self._sorted: Array | None = None
        self._latest: list[Array] = []
        self._count: Any = 0

    def _add(self, series: Series, position: int) -> None:
        row = _row(series, position)
        self._latest.append(np.atleast_1d(row))
        self._count = self._count + np.isfinite(row)

    def share_at_most(self, level: Array) -> Array:
        if self._sorted is None or len(self._latest) > _MOST_UNSORTED:
            earlier = [] if self._sorted is None else [self._sorted]
            self._sorted, self._latest = np.sort(np.column_stack([*earlier, *self._latest])), []
        below = _count_at_most(self._sorted, level)
        if self._latest:
            below += (np.array(self._latest) <= level).sum(axis=0)
        return below.reshape(np.shape(level)) / self._count


def _count_at_most(ordered: Array, level: Array) -> Array:
    """A binary search of every row at once. Gaps sort last, and are never counted."""
    length, flat = ordered.shape[1], ordered.ravel()
    before = np.arange(len(ordered)) * length - 1
    last = before.copy()
    while length:
        half = (length + 1) // 2
        last += half * (flat.take(last + half) <= level)
        length -= half
    return last - before


def _row(series: Series, position: int) -> Array:
    return series.rows[position][series.pick]
