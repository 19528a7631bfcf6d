"""Importing the library takes longer than many a command's own work."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

from fishsim.engine.garbage import collector_paused

_NEEDED_TO_SIMULATE = ("pandas", "networkx", "fishsim.api.loading")


def simulating(command: Callable[..., None]) -> Callable[..., None]:
    """The command, after its imports. They last, so the garbage collector is told to skip them."""

    @wraps(command)
    def after_imports(**options: Any) -> None:
        if _NEEDED_TO_SIMULATE[-1] not in sys.modules:
            with collector_paused():
                for name in _NEEDED_TO_SIMULATE:
                    import_module(name)
                gc.freeze()
        command(**options)

    return after_imports
