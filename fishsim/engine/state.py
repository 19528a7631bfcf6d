"""What an agent remembers, declared as a class."""

from __future__ import annotations

import copy
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from fishsim.errors import InputError, suggest, under
from fishsim.kernel.arrays import Values


class State:
    """Subclass it, annotate each thing that the agent remembers, and name it as `Agent.State`.

    A value in the class is a starting value. Arrays end with the replicate axis.
    """

    derived: ClassVar[tuple[str, ...]] = ()
    """Names that are worked out afresh before they are used, so that no shock to them could act."""
    deviates: dict[str, Values] = {}  # noqa: RUF012
    """The last value of each autocorrelated error."""

    def __init__(self) -> None:
        for name in declared_names(type(self)):
            if (value := getattr(self, name, self)) is not self:
                plain = value is None or isinstance(value, int | float)
                setattr(self, name, value if plain else copy.deepcopy(value))

    def _check_shock(self, name: str, value: Any) -> None:
        """Refuse a value that the agent could not have."""


def declared_names(kind: Any) -> tuple[str, ...]:
    return _annotated_in(kind)


@lru_cache(maxsize=256)
def _annotated_in(kind: type) -> tuple[str, ...]:
    annotated = (vars(base).get("__annotations__", {}) for base in reversed(kind.__mro__))
    return tuple(dict.fromkeys(name for own in annotated for name in own if name != "derived"))


def undeclared(state: object) -> str | None:
    """A sentence about the first name that a state holds without having declared it."""
    declared = declared_names(type(state))
    for name in vars(state):
        if name not in declared:
            return f"its State declares no '{name}'. {suggest(name, declared)}"
    return None


def guarded(state: Any, agent: str) -> Any:
    """The same live state, but one that refuses a shock which could not act."""
    if not isinstance(state, State):
        return state

    def known() -> list[str]:
        names = dict.fromkeys([*declared_names(type(state)), *vars(state)])
        return [name for name in names if name not in state.derived]

    def shock(self: State, name: str, value: Any) -> None:
        with under(f"{agent}.{name}"):
            if name not in known():
                problem = (
                    "is worked out afresh in each step" if name in state.derived else "is unknown"
                )
                cure = suggest("" if name in state.derived else name, known())
                raise InputError(f"{problem}, so no shock to it could act. {cure}")
            state._check_shock(name, value := _shaped_like(vars(state).get(name), value))
        vars(state)[name] = value

    def missing(self: State, name: str) -> Any:
        raise AttributeError(f"{agent} remembers no '{name}'. {suggest(name, known())}")

    methods = {"__setattr__": shock, "__getattr__": missing}
    kind: Any = type(type(state).__name__, (type(state),), methods)
    view = kind.__new__(kind)
    object.__setattr__(view, "__dict__", vars(state))
    return view


def _shaped_like(old: Any, new: Any) -> Any:
    if not isinstance(old, np.ndarray) or new is old:
        return new
    try:
        shaped = np.array(np.broadcast_to(new, old.shape), dtype=old.dtype)
    except (TypeError, ValueError):
        raise InputError(
            f"has the shape {old.shape}, with replicates last. Give numbers that fit it."
        ) from None
    if old.dtype.kind == "f" and (np.isnan(shaped) & ~np.isnan(old)).any():
        raise InputError("would become NaN. Give numbers.")
    return shaped
