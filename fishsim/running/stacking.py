"""Running several cases as one wide batch, where they differ only in their rule's numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.agents.manager import Manager
from fishsim.engine.numbers import may_vary
from fishsim.engine.parameters import replaced
from fishsim.scenario.casting import Common


@dataclass(frozen=True)
class Stack:
    cases: list[int]
    manager: Manager | Common
    """Its rule has an array wherever the cases differ, with each case's replicates together."""


def stacks(managers: Mapping[int, Any], replicates: int, most: int) -> Iterator[Stack]:
    """At most `most` cases go in a stack."""
    alike: dict[object, list[int]] = {}
    for case, manager in managers.items():
        alike.setdefault(_shape(manager) if most > 1 and len(managers) > 1 else case, []).append(
            case
        )
    for cases in alike.values():
        for part in np.array_split(cases, -(-len(cases) // most)):
            members = [managers[case] for case in part]
            manager = members[0]
            for key in _numbers(manager) if len(members) > 1 else ():
                values = [getattr(member.rule, key) for member in members]
                if len(set(values)) > 1:
                    manager = replaced(manager, f"rule.{key}", np.repeat(values, replicates))
            yield Stack(part.tolist(), manager)


def _numbers(manager: Manager) -> list[str]:
    assert manager.rule is not None
    fields = type(manager.rule).model_fields
    return [
        key for key, value in manager.rule if isinstance(value, float) and may_vary(fields[key])
    ]


def _shape(manager: Manager) -> object:
    """Equal for managers that can be stacked. A user's code may not be ready for arrays."""
    rule = manager.rule
    if rule is None or not manager.is_built_in:
        return id(manager), object()
    numbers = _numbers(manager)
    rest = [(key, value) for key, value in (*vars(manager).items(), *rule) if key != "rule"]
    rest = [(key, repr(value) if key == "believes" else value) for key, value in rest]
    return (
        type(rule).__call__,
        tuple(item for item in rest if item[0] not in numbers),
        tuple(numbers),
    )
