"""From a scenario to the cases that it asks for."""

from __future__ import annotations

from dataclasses import dataclass

from fishsim.agents.manager import Manager
from fishsim.result import Case
from fishsim.scenario import ScenarioSpec


@dataclass(frozen=True)
class Group:
    """Cases that share a past, which is simulated once and forked for each Manager."""

    scenario: ScenarioSpec
    managers: dict[int, Manager]
    """By the index of their case."""


def expand(scenario: ScenarioSpec) -> tuple[list[Case], list[Group]]:
    managers = scenario.managers()
    cases = [Case({"rule": name}) for name in managers]
    return cases, [Group(scenario.only(), dict(enumerate(managers.values())))]
