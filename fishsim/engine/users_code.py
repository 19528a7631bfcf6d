"""Telling a user's own code from fishsim's and from installed packages."""

from __future__ import annotations

import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import Any

from fishsim.engine.parameters import Family


def is_users_module(module: ModuleType) -> bool:
    """Whether it is one that another machine cannot be expected to have."""
    package = module.__name__.partition(".")[0]
    file = vars(module).get("__file__")
    if package == "fishsim" or (file is None and package in sys.stdlib_module_names):
        return False
    if file is None and package != module.__name__ and package in sys.modules:
        return is_users_module(sys.modules[package])
    return not str(file or "").startswith(_installed())


def registered_kinds(family: type[Family] = Family) -> Iterator[tuple[type[Family], str, Any]]:
    """The rules, agents and other kinds that users have made known by name."""
    for name, maker in vars(family).get("kinds", {}).items():
        if not (isinstance(maker, type) and maker.__module__.startswith("fishsim.")):
            yield family, name, maker
    for member in family.__subclasses__():
        yield from registered_kinds(member)


@cache
def _installed() -> tuple[str, ...]:
    own = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")]
    return (*own, *site.getsitepackages(), site.getusersitepackages())
