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
from fishsim.engine.functions import name_of
from fishsim.engine.garbage import collector_paused
from fishsim.engine.settings import changed, leaves
from fishsim.errors import InputError, under
from fishsim.running.base_result import Case
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.casting import Common
from fishsim.scenario.checks import check_manager
from fishsim.scenario.overriding import UNHEARD, unheard

MAX_CASES = 100_000
_COMMON_TO_ALL = ("performance", "name", "description", "units", "vary", "variants")
Point = Mapping[str, Any]


@dataclass(frozen=True)
class Group:
    """Cases that share a past, which is simulated once and forked for each Manager."""

    scenario: BaseScenario
    managers: dict[int, Manager | Common] = field(default_factory=dict)
    """By the index of their case; with several stocks, that of the first stock's."""
    recorded: frozenset[str] | None = None
    """The quantities to record, unless all are wanted."""


@collector_paused()
def expand(
    scenario: BaseScenario, points: Sequence[Point] | None = None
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
    for idle in unheard(scenario):
        warnings.warn(f"assessors.{idle}: {UNHEARD}", stacklevel=1)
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
        plural = any(one.managers for one in alone.values()) or any(
            key.startswith("managers") for key in points[0]
        )
        for point, label in zip(points, labels, strict=True):
            # Managers with tables of their own are rebuilt from them, so no case shares a past.
            shared = {k: v for k, v in point.items() if plural or not k.startswith("manager.")}
            own = {k.removeprefix("manager."): v for k, v in point.items() if k not in shared}
            for name, base in alone.items():
                beside = name if plural else varied.beside_the_manager(name)
                key = variant, repr(shared), repr(beside)
                with under("vary" if point else ""):
                    if (number := numbers.setdefault(key, len(groups))) == len(groups):
                        groups.append(Group(base.set(shared) if shared else base))
                    group = groups[number].scenario
                    manager = group.manager if plural else _varied_manager(name, base, own, group)
                groups[number].managers[len(cases)] = manager
                shared_labels = {**named, **{k: label[k] for k in shared}}
                stocks = _stock_labels(group, groups[0].scenario)
                for place, stock in enumerate(stocks):
                    labels_of = {"rule": name, **named, **label, **stock}
                    cases.append(
                        Case(labels_of, number * len(stocks) + place, shared_labels | stock)
                    )
    return cases, groups


def _stock_labels(scenario: BaseScenario, first: BaseScenario) -> list[dict[str, str]]:
    if (
        list(scenario.stocks) != list(first.stocks)
        and max(len(scenario.stocks), len(first.stocks)) > 1
    ):
        raise InputError("must be the same in every case. Run the others apart.", "stocks")
    return [{"stock": label} for label in scenario.stocks] if len(scenario.stocks) > 1 else [{}]


def _check_keys(scenario: BaseScenario, varied: list[str]) -> None:
    """All cases go in one table and are judged alike, and none may lose a value in silence."""
    for key in varied:
        # Each rule's Manager is built before these keys would be set.
        if (
            key == "manager"
            or (key == "stock" and scenario.stocks)
            or key.partition(".")[0] == "rules"
        ):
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


def _varied_manager(rule: str, base: BaseScenario, changes: Point, group: BaseScenario) -> Manager:
    manager = base.manager
    assert isinstance(manager, Manager)
    try:
        manager = Manager.build(changed(manager.settings(), changes)) if changes else manager
        if manager is not group.manager:
            cast = group.model_copy(update={"manager": manager}).cast
            for name in cast.managers:
                check_manager(name, cast)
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
        _tell_apart(labels, key, values)
    return labels


def _tell_apart(labels: list[dict[str, Any]], key: str, values: list[Any]) -> None:
    """Functions may share a name, as all lambdas do. They are then numbered."""
    functions = list(dict.fromkeys(filter(callable, values)))
    if len(set(map(name_of, functions))) < len(functions):
        for label, value in zip(labels, values, strict=True):
            if callable(value):
                label[key] = f"{name_of(value)} {functions.index(value) + 1}"
