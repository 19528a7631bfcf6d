"""Simulate a fishery as a feedback-control system.

The public interface is what `__all__` lists here, in `fishsim.feedback` and in `fishsim.plots`.
Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishsim.api.public import *  # noqa: F403

__version__ = "0.2.0"
_SUBPACKAGES = ("feedback", "plots")


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"fishsim.{name}")
    if name == "__all__" or not name.startswith("_"):
        public = import_module("fishsim.api.public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'fishsim' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), *_SUBPACKAGES]
