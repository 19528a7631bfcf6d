"""A history without noise, run once for all the runs and maps that go on from it."""

from __future__ import annotations

import numpy as np

from fishsim.engine.simulation import Simulation, Snapshot
from fishsim.engine.trees import select
from fishsim.feedback.probes import Probes
from fishsim.running.assembly import assemble, run_past
from fishsim.scenario.base_scenario import BaseScenario


class QuietPast:
    def __init__(self, scenario: BaseScenario) -> None:
        self._scenario, self.probes = scenario, Probes(scenario, 1)
        self.simulation = run_past(scenario, self.probes, recorded=())

    def fork(self) -> Simulation:
        """One replicate at the start, to run on while this one stays where it is."""
        simulation = assemble(self._scenario, self.probes, self.simulation.eras[0])
        simulation.restore(self.simulation.live_state())
        return simulation

    def copies(self, count: int) -> Snapshot:
        return select(self.simulation.snapshot(), np.zeros(count, dtype=int), 1)
