"""Refusing settings that are too large or too deep to work with, before anything recurses."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

from fishsim.errors import InputError

MAX_DEPTH = 50
TOO_DEEP = f"is nested too deeply (over {MAX_DEPTH} levels). Remove the stray dots or brackets."
TOO_LARGE = "is too large a number. Check it for extra digits."
_SHOWN = 60
_HARMLESS = {float, str, bool, type(None)}


def check_size(value: Any, key: str = "", depth: int = 0) -> None:
    """Each dot in a key counts as a table, since it will become one."""
    if depth > MAX_DEPTH:
        raise InputError(TOO_DEEP, _shortened(key))
    if isinstance(value, int):
        if abs(value) > sys.float_info.max:
            raise InputError(TOO_LARGE, key)
    elif isinstance(value, list | tuple):
        for item in value:
            if type(item) not in _HARMLESS:
                check_size(item, key, depth + 1)
    elif isinstance(value, Mapping):
        for name, item in value.items():
            if not isinstance(name, str):
                check_size(name, key, depth)
                name = str(name)
            if type(item) not in _HARMLESS or "." in name:
                check_size(item, f"{key}.{name}" if key else name, depth + 1 + name.count("."))


def _shortened(key: str) -> str:
    return key if len(key) <= _SHOWN else f"{key[:_SHOWN]}..."
