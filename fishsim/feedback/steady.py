"""A scenario with everything removed that makes one year differ from another."""

from __future__ import annotations

import math
import re
from fnmatch import fnmatch
from typing import Any

from fishsim.engine.parameters import Parameters
from fishsim.engine.settings import changed, leaves
from fishsim.engine.varying import is_varying_table
from fishsim.errors import FishsimError
from fishsim.scenario import ScenarioSpec

MAX_CYCLE_YEARS = 60
_DATED = {
    "stock.signal": ("series", "first_year", "last_year", "amplitude", "period"),
    "environment": ("series", "first_year", "resample", "amplitude", "period", "trend"),
    "assessor.sources.*": ("missing", "errors", "creep"),
    "fleet": ("selectivity_shift.*",),
    "fleets.*": ("selectivity_shift.*",),
}


class NotLinear(FishsimError):
    """Why small disturbances of this fishery have no single growth rate."""

    def __init__(self, reason: str, explanation: str) -> None:
        super().__init__(reason, explanation)
        self.reason, self.explanation = reason, explanation

    def __str__(self) -> str:
        return self.explanation


def without_disturbances(scenario: ScenarioSpec) -> tuple[ScenarioSpec, list[str]]:
    """The scenario without noise or dated input, and a note on each thing that was set aside."""
    settings = {**scenario.settings(), "variants": None, "vary": None, "noise": False}
    given = dict(leaves(settings))
    patterns = ["changes", *(f"{table}.{key}" for table, keys in _DATED.items() for key in keys)]
    dated = [key for key in given if given[key] and any(fnmatch(key, p) for p in patterns)]
    dated = list(dict.fromkeys(re.sub(r"(?<=_shift)\..*", "", key) for key in dated))
    changes = dict.fromkeys(dated) | _past_of_the_signal(scenario)
    if (
        scenario.stock.signal.last_year is not None
        and scenario.stock.signal.last_year < scenario.start
    ):
        dated = [key for key in dated if changes[key] is None]
    notes = [f"Set aside, as they differ from year to year: {', '.join(dated)}."] * bool(dated)
    varying = [k for k, v in given.items() if isinstance(v, dict) and is_varying_table(v)]
    if varying:
        notes.append(f"Taken at their medians, or first listed values: {', '.join(varying)}.")
    if scenario.variants or scenario.vary:
        notes.append("This is the scenario as it stands, without its variants or varied keys.")
    return type(scenario)(**changed(settings, changes)), notes


def one_case(scenario: ScenarioSpec, rule: str | None = None) -> ScenarioSpec:
    """The scenario as it stands under one rule, without its variants or varied keys."""
    return scenario.model_copy(update={"variants": {}, "vary": {}}).only(rule)


def _past_of_the_signal(scenario: ScenarioSpec) -> dict[str, Any]:
    """The history stays as it was, since a rule may take its reference from it."""
    signal = scenario.stock.signal
    if signal.series is None or signal.first_year is None or signal.first_year >= scenario.start:
        return {}
    past = signal.series[: scenario.start - signal.first_year]
    kept = {
        "series": past,
        "first_year": signal.first_year,
        "last_year": signal.first_year + len(past) - 1,
    }
    return {f"stock.signal.{key}": value for key, value in kept.items()}


def cycle_steps(scenario: ScenarioSpec) -> int:
    """The steps after which every schedule repeats: a whole number of years."""
    clock, assessor, manager = scenario.clock, scenario.assessor, scenario.manager
    for name, dates in (("assessor", assessor.dates), ("manager", manager.dates)):
        if dates is not None:
            raise NotLinear(
                "irregular",
                f"{name}.dates never repeat, so there is no cycle to analyse. Give a period.",
            )
    periods = [1, assessor.interval, manager.lock_years]
    periods += [source.every for source in assessor.sources.values()]
    steps = math.lcm(*(clock.steps(period) for period in periods))
    if steps > MAX_CYCLE_YEARS * clock.seasons:
        raise NotLinear(
            "irregular",
            f"The schedules repeat only every {steps // clock.seasons} years, and at most "
            f"{MAX_CYCLE_YEARS} can be analysed. Make one period a multiple of the others.",
        )
    return steps


def retimed(scenario: ScenarioSpec, **changes: dict[str, float]) -> ScenarioSpec:
    """A copy with an agent's timing changed, as in `manager={"lock_years": 3}`."""
    agents: dict[str, Parameters] = {
        name: getattr(scenario, name).model_copy(update=values) for name, values in changes.items()
    }
    return scenario.model_copy(update=agents)
