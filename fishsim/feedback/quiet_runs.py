"""The real agents without noise, run on for as long as a question needs."""

from __future__ import annotations

from collections.abc import Collection
from typing import Self

import numpy as np

from fishsim.agents.phases import Phase
from fishsim.engine.recorder import Event, Recorder
from fishsim.engine.simulation import Snapshot
from fishsim.engine.streams import QuietStreams
from fishsim.engine.trees import select
from fishsim.feedback.steady import forgiving
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import assemble, run_past
from fishsim.running.records import timeseries_of
from fishsim.scenario.base_scenario import BaseScenario

KICK = 0.99


def has_fits(scenario: BaseScenario) -> bool:
    """A fit to the whole record costs more with every year, so such runs are kept short."""
    return any(assessor.estimator for assessor in scenario.cast.assessors.values())


class QuietRun:
    """A batch whose replicates differ only in the shocks that they are given."""

    def __init__(
        self,
        scenario: BaseScenario,
        width: int,
        opening: Snapshot | None = None,
        only: Collection[str] | None = None,
    ) -> None:
        """It goes on from `opening`, which has `width` replicates, or else from the start.

        Given `only` some quantities, it records no others.
        """
        self.scenario, self.width, self._only = scenario, width, only
        streams = QuietStreams(scenario.seed, np.zeros(width, dtype=int), scenario.clock)
        if opening:
            self._simulation = assemble(forgiving(scenario), streams)
            self._simulation.adopt(opening)
        else:
            self._simulation = run_past(forgiving(scenario), streams, recorded=())
        self.years = 0
        self.events: list[Event] = []
        self.stocks: dict[str, dict[str, Array]] = {stock: {} for stock in scenario.cast.stocks}
        """Each stock's record so far, as (years, replicates)."""

    def run_on(self, years: int, shocks: Array | None = None) -> Self:
        """`shocks` has a factor on the stocks for each of the first few years and replicate."""
        simulation, seasons = self._simulation, self.scenario.seasons
        steps = range(simulation.step, simulation.step + years * seasons)
        simulation.recorder = Recorder(steps, self.width, self._only)
        with np.errstate(all="ignore"):
            for step, factors in zip(
                steps[::seasons], () if shocks is None else shocks, strict=False
            ):
                simulation.advance_to(step, before_phase=Phase.OBSERVE)
                self._shock(factors)
            simulation.advance_to(steps.stop)
            tables = timeseries_of(simulation)
        # Some quantities are recorded only for a time, as the TAC is until effort takes over.
        before, now = (np.broadcast_to(np.nan, (rows, self.width)) for rows in (self.years, years))
        for stock, record in self.stocks.items():
            new = tables[stock].columns
            for name in record | new:
                record[name] = np.vstack([record.get(name, before), new.get(name, now)])
        self.events += simulation.recorder.events
        self.years += years
        return self

    def state_of(self, replicate: int, copies: int = 1) -> Snapshot:
        return select(self._simulation.snapshot(), np.full(copies, replicate), self.width)

    def _shock(self, factors: Array) -> None:
        """It strikes once the year's opening has been seen, as a pool's process error does."""
        for stock in self.stocks:
            now = self._simulation.contexts[stock]
            model, numbers = now.brief.model, now.state.numbers
            if model.has_recruits:
                now.state.numbers = numbers * factors
            else:
                now.state.numbers = model.recruit(numbers, numbers[2], factors)
