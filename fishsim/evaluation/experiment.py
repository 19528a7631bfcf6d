"""From a scenario to the cases that it asks for: variants x varied values x rules."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from fishsim.agents.manager import Manager
from fishsim.consistency import check_manager
from fishsim.engine.settings import changed, leaves
from fishsim.errors import InputError, under
from fishsim.result import Case
from fishsim.rules.rule import name_of
from fishsim.scenario import ScenarioSpec

MAX_CASES = 100_000
_COMMON_TO_ALL = ("performance", "name", "description", "units", "vary", "variants")
Point = Mapping[str, Any]


@dataclass(frozen=True)
class Group:
    """Cases that share a past, which is simulated once and forked for each Manager."""

    scenario: ScenarioSpec
    managers: dict[int, Manager] = field(default_factory=dict)
    """By the index of their case."""


def expand(
    scenario: ScenarioSpec, points: Sequence[Point] | None = None
) -> tuple[list[Case], list[Group]]:
    """`points` stands in for the scenario's grid of varied values."""
    count = math.prod(map(len, scenario.vary.values())) * len(scenario.rule_names)
    if count * max(len(scenario.variants), 1) > MAX_CASES:
        raise InputError(f"asks for more than {MAX_CASES:,} cases. List fewer values.", "vary")
    if points is None:
        points = [
            dict(zip(scenario.vary, row, strict=True)) for row in product(*scenario.vary.values())
        ]
    _check_keys(scenario, list(points[0]))
    labels = _labels(points)
    cases: list[Case] = []
    groups: list[Group] = []
    numbers: dict[object, int] = {}
    plain = scenario.model_copy(update={"variants": {}, "vary": {}})
    for variant, changes in scenario.variants.items() or [(None, {})]:
        with under(f"variants.{variant}" if variant is not None else ""), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            varied = plain.set(changes) if changes else plain
        named = {} if variant is None else {"variant": variant}
        alone = {name: varied.only(name) for name in varied.rule_names}
        for point, label in zip(points, labels, strict=True):
            shared = {k: v for k, v in point.items() if not k.startswith("manager.")}
            own = {k.removeprefix("manager."): v for k, v in point.items() if k not in shared}
            for name, base in alone.items():
                beside = varied.beside_the_manager(name)
                key = variant, repr(shared), repr(beside)
                with under("vary" if point else ""):
                    if (number := numbers.setdefault(key, len(groups))) == len(groups):
                        groups.append(Group(base.set(shared) if shared else base))
                    manager = _varied_manager(name, base.manager, own, groups[number].scenario)
                groups[number].managers[len(cases)] = manager
                shared_labels = {**named, **{k: label[k] for k in shared}}
                cases.append(Case({"rule": name, **named, **label}, number, shared_labels))
    return cases, groups


def _check_keys(scenario: ScenarioSpec, varied: list[str]) -> None:
    """All cases go in one table and are judged alike, and none may lose a value in silence."""
    for key in varied:
        # Each rule's Manager is built before these keys would be set.
        if key == "manager" or key.partition(".")[0] == "rules":
            raise InputError(
                "cannot be varied. Vary a key such as manager.rule.f, or list more rules.",
                f"vary.{key}",
            )
    tables = {f"variants.{name}": dict(leaves(one)) for name, one in scenario.variants.items()}
    for table, keys in {"vary": varied, **tables}.items():
        for key in keys:
            if key.partition(".")[0] in _COMMON_TO_ALL:
                raise InputError("is common to all cases. Set it once, outside.", f"{table}.{key}")
            if table != "vary" and key in varied:
                raise InputError(
                    "is varied too, which would undo this. Remove one.", f"{table}.{key}"
                )


def _varied_manager(rule: str, manager: Manager, changes: Point, scenario: ScenarioSpec) -> Manager:
    try:
        manager = Manager.build(changed(manager.settings(), changes)) if changes else manager
        check_manager(manager, scenario)
    except InputError as error:
        raise InputError(
            f"{error.problem} (For the rule '{rule}'.)", f"manager.{error.key}"
        ) from None
    return manager


def _labels(points: Sequence[Point]) -> list[dict[str, Any]]:
    """Each key's labels are of one type, so that they make one column."""
    labels: list[dict[str, Any]] = [{} for _ in points]
    for key in points[0]:
        values = [point[key] for point in points]
        kinds = {type(value) for value in values}
        for label, value in zip(labels, values, strict=True):
            if kinds in ({int}, {bool}, {str}):
                label[key] = value
            elif kinds <= {int, float}:
                label[key] = float(value)
            else:
                label[key] = value if isinstance(value, str) else json.dumps(value, default=name_of)
    return labels
