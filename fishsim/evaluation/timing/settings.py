"""The settings of a rule that are searched: those that the user gives, or its main parameter."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fishsim.errors import InputError
from fishsim.evaluation.timing.delays import keys_for
from fishsim.evaluation.tuning import ranges_and_choices
from fishsim.rules.rule import FunctionRule, Rule
from fishsim.scenario.cast import Cast

# A rule's main parameter is the first of these that it has. Each sets how hard it fishes.
_MAIN = (
    *("f", "catch", "escapement", "fraction", "gamma", "delta", "delta_middle", "beta"),
    *("multiplier", "base", "target", "effort"),
)
_MUST_BE_POSITIVE = ("base", "target")
# Where these are zero or unset, their usual size still gives a range.
_USUAL_SIZE = {"f": 0.25, **dict.fromkeys(("fraction", "gamma", "delta", "beta"), 0.5)}
_REACH = 4


@dataclass(frozen=True)
class Line:
    """Settings with one degree of freedom: each key is its scale times x, from low to high."""

    scales: dict[str, float]
    low: float
    high: float
    may_widen: bool = False

    @property
    def keys(self) -> list[str]:
        return list(self.scales)

    def at(self, x: float) -> dict[str, Any]:
        return {key: float(f"{scale * x:.12g}") for key, scale in self.scales.items()}

    def place_of(self, point: Mapping[str, Any]) -> float:
        key, scale = next(iter(self.scales.items()))
        return float(point[key] / scale)


@dataclass(frozen=True)
class Space:
    """Several ranges, or lists of values."""

    ranges: dict[str, tuple[float, float]]
    choices: dict[str, list[Any]]

    @property
    def keys(self) -> list[str]:
        return [*self.ranges, *self.choices]


def given_settings(parameters: Mapping[str, Any]) -> Line | Space:
    ranges, choices = ranges_and_choices(parameters)
    if len(ranges) == 1 and not choices:
        ((key, (low, high)),) = ranges.items()
        return Line({key: 1.0}, low, high)
    return Space(ranges, choices)


def main_settings(cast: Cast) -> Line:
    """Where Managers differ, their main parameters move together and keep their proportions."""
    rules = {name: one.rule for name, one in cast.managers.items() if one.rule}
    found = {name: main for name, rule in rules.items() if (main := _main_parameter(rule))}
    if not found:
        name, rule = next(iter(rules.items()))
        raise InputError(
            f"is needed, as the rule '{rule.name}' has no plain number that is known to set how "
            f"hard it fishes. Give one, as in {cast.billings[name].key}.rule.KEY=LOW:HIGH, or "
            "choose another rule.",
            "parameter",
        )
    wanted = {name: (f"rule.{key}", size) for name, (key, size) in found.items()}
    positive = any(key in _MUST_BE_POSITIVE for key, _ in found.values())
    return Line(keys_for("manager", wanted, cast), 0.01 * positive, _REACH, may_widen=True)


def _main_parameter(rule: Rule) -> tuple[str, float] | None:
    """Its name and its size."""
    if isinstance(rule, FunctionRule):
        values = rule.settings(complete=True)
        numbers = [key for key, value in values.items() if isinstance(value, float)]
        names = [*_MAIN, *(numbers if len(numbers) == 1 else ())]
    else:
        values, names = dict(rule), list(_MAIN)
    key = next((key for key in names if key in values), None)
    if key is None or not isinstance(values[key], int | float | None):
        return None
    size = values[key] or _USUAL_SIZE.get(key)
    return (key, float(size)) if size and size > 0 else None
