"""A scenario with everything removed that makes one year differ from another."""

from __future__ import annotations

import math

from fishsim.engine.parameters import Parameters
from fishsim.engine.settings import changed, leaves
from fishsim.engine.varying import is_varying_table
from fishsim.errors import FishsimError
from fishsim.scenario import ScenarioSpec

MAX_CYCLE_YEARS = 60
_BY_DATE = ("stock.signal.series", "stock.signal.first_year", "stock.signal.period")
_SOURCE_BY_DATE = ("missing", "errors")


class NotLinear(FishsimError):
    """Why small disturbances of this fishery have no single growth rate."""

    def __init__(self, reason: str, explanation: str) -> None:
        super().__init__(reason, explanation)
        self.reason, self.explanation = reason, explanation

    def __str__(self) -> str:
        return self.explanation


def without_disturbances(scenario: ScenarioSpec) -> tuple[ScenarioSpec, list[str]]:
    """The scenario without noise or dated input, and a note on each thing that was set aside."""
    settings = scenario.settings()
    given = dict(leaves(settings))
    dated = [*_BY_DATE]
    dated += [
        f"assessor.sources.{n}.{k}" for n in scenario.assessor.sources for k in _SOURCE_BY_DATE
    ]
    removed = [key for key in dated if key in given]
    notes = [f"{key} is set aside, as it differs from year to year." for key in removed]
    if "stock.signal.period" in removed:
        removed.append("stock.signal.amplitude")
    for key, value in given.items():
        if isinstance(value, dict) and is_varying_table(value):
            used = "its first value" if "per_replicate" in value else "its median"
            notes.append(f"{key} differs by replicate; {used} is used.")
    if not removed:
        return scenario.model_copy(update={"noise": False}), notes
    return type(scenario)(**changed(settings, {**dict.fromkeys(removed), "noise": False})), notes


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
