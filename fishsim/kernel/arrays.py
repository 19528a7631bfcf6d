"""Array types. The replicate axis is always the last, so plain numbers broadcast against it."""

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array
"""One number for all replicates, or one for each."""
Amount = TypeVar("Amount", bound=Values)

TINY = 1e-300
"""Added to a divisor, so that an empty sea gives zero and not a warning."""
NEARLY = 1 - 1e-9
"""A limit counts as reached at this share of it, whichever way the last digits round."""


def sum_ages(weights: Array, numbers: Array) -> Array:
    """The sum over ages of (..., ages, 1 or replicates) times (ages, replicates)."""
    if weights.shape[-1] == 1:
        total: Array = np.dot(weights[..., 0], numbers)
    else:
        total = np.einsum("...ar,ar->...r", weights, numbers)
    return total


def rows(values: Sequence[Values]) -> Array:
    """Values by fleet as an array of (fleets, 1 or replicates)."""
    if len(values) == 1:
        return np.asarray(values[0]).reshape(1, -1)
    # np.broadcast_arrays is slow for a few short rows.
    table = np.empty((len(values), max(getattr(value, "size", 1) for value in values)))
    for row, value in enumerate(values):
        table[row] = value
    return table


def columns_at(values: Any, positions: Array) -> Any:
    """Some replicates' values. What is common to all replicates stays as it is."""
    common = getattr(values, "shape", ())[-1:] in ((), (1,))
    return values if common else values.take(positions, axis=-1)


def all_true(mask: Any) -> bool:
    """`mask.all()`, in a third of the time."""
    return np.count_nonzero(mask) == mask.size


def is_set(limit: Values) -> bool:
    """False for the plain infinity that stands for no limit at all."""
    return not (isinstance(limit, float) and limit == np.inf)


def lesser(amount: Amount, limit: Values) -> Amount | Array:
    """`amount` itself if there is no limit."""
    return np.minimum(amount, limit) if is_set(limit) else amount


def reached(amount: Array, limit: Values) -> Array | bool:
    """A plain False if there is no limit."""
    return is_set(limit) and amount >= limit * NEARLY


def where(mask: Array | bool, chosen: Any, otherwise: Any) -> Any:
    """`np.where`, but if all replicates agree, one of the two as it is: no copy, no broadcast."""
    if mask is False or not (count := np.count_nonzero(mask)):
        return otherwise
    return chosen if mask is True or count == mask.size else np.where(mask, chosen, otherwise)


def times(limit: Values, factor: Values) -> Values:
    """`limit * factor`, where no limit stays no limit even at a factor of zero."""
    if isinstance(factor, float) and factor > 0:
        return limit if factor == 1 else limit * factor
    if not is_set(limit):
        return limit
    unlimited = np.isinf(limit)
    if not np.count_nonzero(unlimited):
        return limit * factor
    return np.where(unlimited, np.inf, np.where(unlimited, 0, limit) * factor)


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where `bottom` is not positive."""
    positive = bottom > 0
    return top / (bottom if all_true(positive) else np.where(positive, bottom, np.nan))


def is_zero(value: Values) -> bool:
    """True only for a plain zero, which lets a whole calculation be skipped."""
    return isinstance(value, float) and value == 0
