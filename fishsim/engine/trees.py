"""Copying and reshaping nested state, whatever an agent chose to keep in it."""

from __future__ import annotations

import copy
from collections import deque
from collections.abc import Callable
from enum import Enum
from types import EllipsisType, FunctionType, MethodType, ModuleType
from typing import Any, TypeVar

import numpy as np

from fishsim.kernel.arrays import Array

T = TypeVar("T")
Path = tuple[str | int, ...]
_ATOMS = (str, bytes, int, float, type(None), np.generic, Enum, range, slice, EllipsisType)
_CODE = (type, FunctionType, MethodType, ModuleType)


class Fixed:
    """Marks an object that never changes during a run, so copies of the state can share it."""


def map_arrays(tree: T, change: Callable[[Path, Array], Array], *, into_fixed: bool = False) -> T:
    """A copy of `tree` with each array replaced by `change(path, array)`.

    Sequences are indexed from their end, so a path keeps its meaning as a history grows.
    """

    def visit(node: Any, path: Path) -> Any:
        if isinstance(node, np.ndarray):
            return change(path, node)
        if isinstance(node, _ATOMS + _CODE) or (isinstance(node, Fixed) and not into_fixed):
            return node
        if isinstance(node, dict):
            clone = copy.copy(node)
            clone.update({key: visit(item, (*path, key)) for key, item in node.items()})
            return clone
        if isinstance(node, tuple | list | deque):
            items = [visit(item, (*path, i)) for i, item in enumerate(node, -len(node))]
            if isinstance(node, deque):
                return deque(items, node.maxlen)
            return getattr(node, "_make", type(node))(items)
        if hasattr(node, "__dict__") and not hasattr(node, "to_numpy"):
            clone = copy.copy(node)
            vars(clone).update(visit(vars(node), path))
            return clone
        return copy.deepcopy(node)

    copied: T = visit(tree, ())
    return copied


def copy_of(tree: T) -> T:
    """An independent copy. Read-only arrays, such as those in messages, are shared."""
    return map_arrays(tree, lambda _, array: array.copy() if array.flags.writeable else array)


def select(tree: T, positions: Array | slice, replicates: int) -> T:
    """`tree` for some of a batch's `replicates`, which may be repeated or reordered."""

    def pick(_: Path, array: Array) -> Array:
        return array[..., positions] if array.shape[-1:] == (replicates,) else array

    return map_arrays(tree, pick, into_fixed=True)
