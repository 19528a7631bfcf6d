"""What a report says about the scenario behind it."""

from __future__ import annotations

import re
from typing import Any

from fishsim.engine.settings import own_code
from fishsim.files.scenario_writer import scenario_text
from fishsim.report.document import Report
from fishsim.scenario.base_scenario import BaseScenario


def about(scenario: BaseScenario, command: str, **parts: Any) -> Report:
    """A report that carries the scenario's settings, and the way to run `command` on them."""
    report = Report(**parts)
    report.data["scenario.toml"] = text = scenario_text(scenario)
    report.settings = re.sub(r"(per_replicate = \[\n.*\n)[^\]]*\]", r"\1  ...]", text)
    past = (
        f"{scenario.history.length} years of given catches precede management."
        if scenario.history
        else f"The stock starts in equilibrium at stock.initial_f in {scenario.start}."
    )
    report.assumptions = [*filter(None, [scenario.description]), past, *report.assumptions]
    plugin = " --plugin FILE.py  # which defines your own code" * bool(
        own_code(scenario.settings())
    )
    report.rerun = (
        "# scenario.toml holds the settings above, and lies beside this page.\n"
        f"fishsim {command} scenario.toml{plugin}"
    )
    return report
