"""What a report says about the scenario behind it."""

from __future__ import annotations

from typing import Any

from fishsim.engine.settings import leaves
from fishsim.files.scenario_writer import scenario_text
from fishsim.report.document import Report
from fishsim.scenario import ScenarioSpec


def about(scenario: ScenarioSpec, command: str, **parts: Any) -> Report:
    """A report that carries the scenario's settings, and the way to run `command` on them."""
    report = Report(**parts)
    report.settings = report.data["scenario.toml"] = scenario_text(scenario)
    past = (
        f"{scenario.history.length} years of given catches precede management."
        if scenario.history
        else f"The stock starts in equilibrium at stock.initial_f in {scenario.start}."
    )
    report.assumptions = [*filter(None, [scenario.description]), past, *report.assumptions]
    own_code = any(callable(value) for _, value in leaves(scenario.settings()))
    plugin = " --plugin FILE.py  # the file that defines your rules or agents" * own_code
    report.rerun = (
        "# scenario.toml holds the settings above, and lies beside this page.\n"
        f"fishsim {command} scenario.toml{plugin}"
    )
    return report
