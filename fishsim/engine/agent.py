"""The base of every agent: parameters, and activities that read and send on named ports."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from fishsim.engine.hooks import guard_overrides
from fishsim.engine.parameters import Family
from fishsim.errors import suggest

if TYPE_CHECKING:
    from fishsim.engine.context import Context

Method = TypeVar("Method", bound=Callable[..., None])


@dataclass(frozen=True)
class Activity:
    """What an agent does in one phase of every step. Ports map to their message types."""

    name: str
    phase: IntEnum
    reads: Mapping[str, type]
    sends: Mapping[str, type]
    optional: frozenset[str] = frozenset()
    many: frozenset[str] = frozenset()
    on_demand: bool = False
    """Left out unless a link carries something that it sends."""

    def __hash__(self) -> int:
        return hash((self.name, self.phase))


def at(
    phase: IntEnum,
    *,
    reads: Mapping[str, type] | None = None,
    sends: Mapping[str, type] | None = None,
    optional: tuple[str, ...] = (),
    many: tuple[str, ...] = (),
    on_demand: bool = False,
) -> Callable[[Method], Method]:
    """Make a method run in `phase` of every step, and declare its ports.

    Every port that it `reads` has exactly one link, unless it is `optional` or takes `many`.
    A method that is `on_demand` runs only if a link carries something that it sends.
    """

    def declare(method: Method) -> Method:
        vars(method)["activity"] = Activity(
            method.__name__,
            phase,
            reads or {},
            sends or {},
            frozenset(optional),
            frozenset(many),
            on_demand,
        )
        return method

    return declare


class Agent(Family):
    """An actor in the simulation. Subclass it, declare parameters, and mark methods with `at`.

    An agent is immutable. Whatever changes during a run goes in `now.state`, which is what lets
    a run be copied, restored and linearised.
    """

    kinds: ClassVar[dict[str, Any]] = {}
    State: ClassVar[type] = SimpleNamespace
    """The class of `now.state`. Name a subclass of `fishsim.State` to have it checked."""
    role: ClassVar[str] = ""
    """Agents of one role are drawn as one box."""
    state_joins_activities: ClassVar[bool] = True
    """False if what one activity reads never reaches another's ports except over a link."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if not cls.__module__.startswith("fishsim."):
            cls.kind = cls.__name__
            cls.kinds[cls.kind] = cls
            guard_overrides(cls)
        else:
            super().__pydantic_init_subclass__(**options)

    @classmethod
    def advice_on(cls, unknown_kind: str) -> str:
        if cls is not Agent and cls.default_kind:
            return suggest(unknown_kind, cls.kinds)
        return "Define the agent's class first, or load its file with --plugin FILE.py."

    def draws_as(self, name: str) -> str:
        """Agents that give the same answer meet the same random draws."""
        return self.role or name

    def passes_on(self, read: str, sent: str) -> bool:
        """Whether what it reads on one port can reach another. The graph's loops follow this."""
        return True

    def plan(self, now: Context) -> Any:
        """Work out, once, what follows from the parameters and the clock. Kept as `now.plan`."""

    def begin(self, now: Context) -> None:
        """Set up `now.state`. Called once, before the first step."""

    def activities(self) -> list[Activity]:
        """The methods marked with `at`, a subclass's after those that it inherits."""
        return list(_marked_methods(type(self)))


@cache
def _marked_methods(agent: type) -> tuple[Activity, ...]:
    found: dict[str, Activity] = {}
    for base in reversed(agent.__mro__):
        for name, member in vars(base).items():
            if callable(member) and "activity" in getattr(member, "__dict__", ()):
                found[name] = member.activity
    return tuple(found.values())
