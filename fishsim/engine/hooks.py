"""Methods that a subclass may override, and checks on what a user's code hands back."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from difflib import get_close_matches
from functools import wraps
from inspect import isfunction
from typing import Any, TypeVar

import numpy as np

from fishsim.errors import RunError
from fishsim.kernel.arrays import Array

Method = TypeVar("Method", bound=Callable[..., Any])
Check = Callable[[Any, Any, str], Any]
"""From an answer, `now` and the words for who gave it, to the answer as it is used."""
# The feedback analysis may nudge a zero this far below.
_NUDGE = 1e-4


def hook(check: Check) -> Callable[[Method], Method]:
    """Mark a method as one to override. Only an override's answers pay for the `check`."""

    def declare(method: Method) -> Method:
        vars(method)["check"] = check
        return method

    return declare


def guard_overrides(kind: type) -> None:
    members = [member for base in kind.__mro__[1:] for member in vars(base).items()]
    hooks = {name: one.check for name, one in members if isfunction(one) and "check" in vars(one)}  # type: ignore[attr-defined]
    for name, check in hooks.items():
        if not hasattr(method := getattr(kind, name), "check"):
            setattr(kind, name, _checked(name, method, check))
    for name in vars(kind).keys() - dict(members).keys():
        for meant in get_close_matches(name, hooks, n=1, cutoff=0.88):
            if isfunction(vars(kind)[name]) and not name.startswith("_"):
                warnings.warn(
                    f"nothing calls {kind.__name__}.{name}. Did you mean '{meant}'?", stacklevel=5
                )


def is_overridden(agent: object, name: str) -> bool:
    return hasattr(getattr(agent, name), "__wrapped__")


def _checked(name: str, method: Callable[..., Any], check: Check) -> Callable[..., Any]:
    @wraps(method)
    def checked(self: object, now: Any, *given: Any, **named: Any) -> Any:
        return check(method(self, now, *given, **named), now, f"{name} gave")

    return hook(check)(checked)


def numbers(answer: Any, now: Any, who: str, rows: int | None = None) -> Array:
    """One finite number, or one for each replicate; with `rows`, also that many by age."""
    values = _shaped(answer, now.replicates, who, rows)
    if not (finite := np.isfinite(values)).all():
        raise RunError(f"{who} {values[~finite][0]:g}. Give a finite number.")
    return values


def amounts(answer: Any, now: Any, who: str, rows: int | None = None) -> Array:
    return _from_zero_up(numbers(answer, now, who, rows), who)


def limits(answer: Any, now: Any, who: str) -> Array:
    """Amounts, of which infinity is no limit."""
    return _from_zero_up(_shaped(answer, now.replicates, who), who)


def yes_or_no(answer: Any, now: Any, who: str) -> bool:
    if not isinstance(answer, bool | np.bool_):
        raise RunError(f"{who} {type(answer).__name__}. Give True or False, for all replicates.")
    return bool(answer)


def _shaped(answer: Any, replicates: int, who: str, rows: int | None = None) -> Array:
    values = np.asarray(answer)
    if values.dtype.kind not in "fiub":
        raise RunError(f"{who} {type(answer).__name__}. Give a number.")
    if values.shape not in ((), (1,), (replicates,), (rows, 1), (rows, replicates)):
        by_age = f", or the shape ({rows}, 1) to go by age" * bool(rows)
        raise RunError(
            f"{who} the shape {values.shape}. Give one value for each replicate{by_age}."
        )
    return np.array(np.broadcast_to(values, (*values.shape[:-1], replicates)), dtype=float)


def _from_zero_up(values: Array, who: str) -> Array:
    if not (sound := values >= -_NUDGE).all():
        raise RunError(f"{who} {values[~sound][0]:g}. Give a number from 0 up.")
    return np.maximum(values, 0)
