"""Copying and reshaping nested state, whatever an agent chose to keep in it."""

from __future__ import annotations

import copy
from collections import deque
from collections.abc import Callable
from enum import Enum
from types import EllipsisType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from fishsim.engine.state import State
from fishsim.kernel.arrays import Array

T = TypeVar("T")
Path = tuple[str | int, ...]
_ATOMS = (str, bytes, int, float, type(None), np.generic, Enum, range, slice, EllipsisType)
_CODE = (type, FunctionType, MethodType, ModuleType)
_LEAVES = _ATOMS + _CODE
_COMMON_LEAVES = {int, float, str, bool, type(None)}
_SEQUENCES = (tuple, list, deque)


class Fixed:
    """Marks an object that never changes during a run, so copies of the state can share it."""


class Cache(dict[Any, Any]):
    """Results that can be worked out again. A copy of the state starts with none."""


def map_arrays(
    tree: T,
    change: Callable[[Path, Array], Array],
    *,
    fixed: Callable[[Path, Any], Any] | None = lambda path, node: node,
) -> T:
    """A copy of `tree` with each array replaced by `change(path, array)`.

    Sequences are indexed from their end, so a path keeps its meaning as a history grows. A
    `Fixed` object is replaced by `fixed(path, object)`, or entered like any other if that is None.
    """

    def visit(node: Any, path: Path) -> Any:
        if isinstance(node, np.ndarray):
            return change(path, node)
        if type(node) in _COMMON_LEAVES:
            return node
        if fixed and isinstance(node, Fixed):
            return fixed(path, node)
        if isinstance(node, Cache):
            return Cache()
        if isinstance(node, dict):
            clone = node.copy()
            clone.update({key: visit(item, (*path, key)) for key, item in node.items()})
            return clone
        if isinstance(node, _SEQUENCES):
            items = [visit(item, (*path, i)) for i, item in enumerate(node, -len(node))]
            if isinstance(node, deque):
                return deque(items, node.maxlen)
            return getattr(node, "_make", type(node))(items)
        if isinstance(node, _LEAVES):
            return node
        if hasattr(node, "__dict__") and not hasattr(node, "to_numpy"):
            # The plain kinds are rebuilt directly, which is many times quicker than copy().
            plain = isinstance(node, SimpleNamespace | State) or hasattr(
                node, "__dataclass_fields__"
            )
            kind: Any = type(node)
            clone = kind.__new__(kind) if plain else copy.copy(node)
            vars(clone).update({key: visit(item, (*path, key)) for key, item in vars(node).items()})
            return clone
        return copy.deepcopy(node)

    return visit(tree, ())


def follow(tree: Any, path: Path) -> Any:
    """What lies at `path`; None if nothing does."""
    try:
        for key in path:
            indexed = isinstance(key, int) or isinstance(tree, dict)
            tree = (tree if indexed else vars(tree))[key]
    except (LookupError, TypeError):
        return None
    return tree


def copy_of(tree: T) -> T:
    """An independent copy. Read-only arrays, such as those in messages, are shared."""
    return map_arrays(tree, lambda _, array: array.copy() if array.flags.writeable else array)


def select(tree: T, positions: Array | slice, replicates: int) -> T:
    """`tree` for some of a batch's `replicates`, which may be repeated or reordered."""

    def pick(_: Path, array: Array) -> Array:
        if array.shape[-1:] != (replicates,):
            return array
        # Indexing would put the replicate axis first in memory, which slows all that follows.
        return array[..., positions] if isinstance(positions, slice) else array.take(positions, -1)

    return map_arrays(tree, pick, fixed=None)
