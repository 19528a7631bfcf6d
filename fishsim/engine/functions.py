"""A user's plain function of one number, applied to arrays and checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from fishsim.errors import InputError, RunError
from fishsim.kernel.arrays import Array


def _callable(given: Any) -> Any:
    if not callable(given):
        raise InputError(f"must be a Python function, not {given!r}. Set it in a script.")
    return given


Function = Annotated[Callable[[Any], Any], PlainValidator(_callable)]


def name_of(code: object) -> str:
    return str(getattr(code, "__name__", type(code).__name__)).strip("<>")


def applied(function: Function, values: Array) -> Array:
    """One finite answer for each value. A function that uses `if` is called for one at a time."""
    name = f"the function '{name_of(function)}'"
    # A lone value is doubled, since an array of one would pass for a plain number.
    given = np.repeat(np.ravel(values), 1 + (np.size(values) == 1))
    try:
        with np.errstate(all="ignore"):
            try:
                answers = np.asarray(function(given.copy()), dtype=float)
            except (TypeError, ValueError):
                answers = np.array([function(value) for value in given], dtype=float)
    except Exception as error:
        raise RunError(f"{name} raised {type(error).__name__}: {error}.") from error
    if answers.shape not in ((), given.shape):
        raise RunError(
            f"{name} gave the shape {answers.shape} for {given.size} values. "
            "Return one number for each."
        )
    answers = np.broadcast_to(answers, given.shape)
    if not (finite := np.isfinite(answers)).all():
        at = int(np.argmin(finite))
        raise RunError(f"{name} gave {answers[at]:g} at {given[at]:.6g}. Return a finite number.")
    return answers[: np.size(values)].reshape(np.shape(values)).copy()


def tried(function: Function, values: Array, key: str = "") -> Array:
    """`applied` before any run, with a check that each answer rests on its own value alone."""
    try:
        answers, some = applied(function, values), slice(len(values) // 3, len(values) // 2)
        alike = np.allclose(applied(function, values[some]), answers[some], rtol=1e-9, atol=0)
    except RunError as error:
        raise InputError(str(error), key) from error.__cause__
    if not alike:
        raise InputError(
            f"the function '{name_of(function)}' gives another answer for the same value. It gets "
            "all replicates at once: treat each on its own, and draw no random numbers.",
            key,
        )
    return answers
