"""A history without noise, run once for all the runs and maps that go on from it."""

from __future__ import annotations

import re

import numpy as np

from fishsim.engine.settings import leaves
from fishsim.engine.simulation import Simulation, Snapshot
from fishsim.engine.trees import select
from fishsim.feedback.probes import Probes
from fishsim.running.assembly import assemble, run_past
from fishsim.scenario.base_scenario import BaseScenario

_FROM_THE_START = re.compile(r"(manager|fleet\.implementation)(\.|$)")


class QuietPast:
    def __init__(self, scenario: BaseScenario, known: QuietPast | None = None) -> None:
        """`known` is that of another rule, which saves the run if nothing differs before start."""
        self._scenario, self.probes = scenario, Probes(scenario, 1)
        if known and _before_the_start(known._scenario) == _before_the_start(scenario):
            self.probes.sizes = dict(known._sizes)
            self.simulation = assemble(scenario, self.probes)
            self.simulation.restore(known.simulation.live_state())
        else:
            self.simulation = run_past(scenario, self.probes, recorded=())
        self._sizes: dict[str, tuple[float, float]] = dict(self.probes.sizes)

    def fork(self) -> Simulation:
        """One replicate at the start, to run on while this one stays where it is."""
        simulation = assemble(self._scenario, self.probes, self.simulation.eras[0])
        simulation.restore(self.simulation.live_state())
        return simulation

    def copies(self, count: int) -> Snapshot:
        return select(self.simulation.snapshot(), np.zeros(count, dtype=int), 1)


def _before_the_start(scenario: BaseScenario) -> dict[str, object]:
    """The settings, but for those of a lone Manager and of the error in obeying it."""
    settings = dict(leaves(scenario.settings()))
    if scenario.managers or any(f.implementation.in_history for f in scenario.cast.fleets.values()):
        return settings
    return {key: value for key, value in settings.items() if not _FROM_THE_START.match(key)}
