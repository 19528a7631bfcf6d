"""The timings to try: those that the user lists, or else the usual delays."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.engine.functions import name_of
from fishsim.errors import InputError, under
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast

_IN_WORDS: dict[float, str] = {1: "one", 2: "two", 3: "three", 4: "four"}
_SHARED_BY_ALL = (
    *("performance", "name", "description", "units", "seed", "replicates"),
    *("rules", "vary", "variants"),
)


@dataclass(frozen=True)
class Delay:
    """One timing, as changes to the scenario's own."""

    label: str
    changes: dict[str, Any]
    scenario: BaseScenario
    leads: bool = True
    """Whether it has a sentence among the findings."""


@dataclass(frozen=True)
class _Axis:
    noun: str
    steps: tuple[float, ...]
    """What is added to the scenario's own value. The first leads."""
    absolute: Callable[[float], str] | None = None
    """Words for a value, where those say more than words for its change."""

    def label(self, own: set[float], step: float) -> str:
        if self.absolute and len(own) == 1:
            return self.absolute(round(min(own) + step, 12))
        if self.noun == "missed assessments":
            return f"the loss of a further {100 * step:g}% of assessments"
        size = _IN_WORDS.get(abs(step), f"{abs(step):g}")
        years = "year" if abs(step) == 1 else "years"
        return f"{size} {f'more {years}' if step > 0 else f'{years} less'} of {self.noun}"


def _lock(years: float) -> str:
    return f"{'an' if years in (8, 11, 18) else 'a'} {years:g}-year lock"


_AXES: dict[str, _Axis] = {
    "assessor.data_lag": _Axis("data lag", (1, 2, -1)),
    "manager.management_lag": _Axis("management lag", (1,)),
    "manager.lock_years": _Axis("lock", (2, 4), _lock),
    "assessor.interval": _Axis(
        "assessment interval",
        (1,),
        lambda years: f"an assessment every {'year' if years == 1 else f'{years:g} years'}",
    ),
    "assessor.missed": _Axis(
        "missed assessments", (0.3,), lambda share: f"the loss of {100 * share:g}% of assessments"
    ),
}


def usual_delays(scenario: BaseScenario) -> tuple[list[Delay], dict[str, str]]:
    """Each delay falls on all Assessors or Managers at once. Also why any was refused, by label."""
    delays, refused = [], {}
    for key, axis in _AXES.items():
        own = _values_of(key, scenario.cast)
        for step in axis.steps if own else ():
            label = axis.label(set(own.values()), step)
            changes = {name: _tidy(value + step) for name, value in own.items()}
            if min(changes.values()) < 0:
                continue
            try:
                delays.append(Delay(label, changes, scenario.set(changes), step == axis.steps[0]))
            except InputError as error:
                refused[label] = str(error)
    return delays, refused


def listed_delays(scenario: BaseScenario, vary: Mapping[str, Iterable[Any]]) -> list[Delay]:
    delays, grid = [], type(scenario)(**{**scenario.settings(), "vary": vary}).vary
    with under("vary"):
        for key, values in grid.items():
            if key.partition(".")[0] in _SHARED_BY_ALL:
                raise InputError("is common to all timings. Set it once, outside.", key)
            for value in values:
                changed = scenario.set({key: value})
                if list(changed.stocks) != list(scenario.stocks):
                    raise InputError("changes the list of stocks. Run that case apart.", key)
                delays.append(Delay(_label(key, value, scenario.cast), {key: value}, changed))
    if not delays:
        raise InputError("lists nothing. Leave it out to try the usual delays.", "vary")
    return delays


def keys_for(role: str, wanted: Mapping[str, tuple[str, Any]], cast: Cast) -> dict[str, Any]:
    """The fewest whole keys that give each agent named its (inner key, value)."""
    if len(set(wanted.values())) == 1:
        inner, value = next(iter(wanted.values()))
        if set(cast.reached_by(f"{role}.{inner}")[2]) == set(wanted):
            return {f"{role}.{inner}": value}
    return {f"{cast.billings[name].key}.{inner}": value for name, (inner, value) in wanted.items()}


def as_text(value: Any) -> str:
    """A value as the command line takes it."""
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {as_text(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_text, value))}]"
    plain = value.item() if isinstance(value, np.generic) else value
    return json.dumps(plain, default=name_of, ensure_ascii=False)


def _values_of(key: str, cast: Cast) -> dict[str, float]:
    """By whole key, for the agents that take part in management. Drawn values are left out."""
    role, _, inner = key.partition(".")
    names = cast.managers if role == "manager" else cast.assessor_of.values()
    values = {name: getattr(cast.members(role)[name], inner, None) for name in names}
    plain = {n: (inner, value) for n, value in values.items() if isinstance(value, int | float)}
    return keys_for(role, plain, cast)


def _label(key: str, value: Any, cast: Cast) -> str:
    if key in _AXES and type(value) in (int, float):
        own = _values_of(key, cast)
        if list(own) == [key] and value != own[key]:
            return _AXES[key].label({own[key]}, round(value - own[key], 12))
    return f"{key} = {as_text(value)}"


def _tidy(value: float) -> float:
    return int(value) if value == int(value) else round(value, 12)
