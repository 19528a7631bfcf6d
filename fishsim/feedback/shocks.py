"""The largest one-year shock that a fishery survives, which shows what no pole can."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishsim.engine.simulation import Snapshot
from fishsim.feedback.noisy_runs import floor_of
from fishsim.feedback.quiet_runs import QuietRun, has_fits
from fishsim.kernel.arrays import Array
from fishsim.scenario.base_scenario import BaseScenario

Opening = Callable[[int], Snapshot]
"""Gives so many copies of the fishery that is to be shocked."""
GREATEST_TRIED = 3.0
_STRETCH = 30
_FULL, _WITH_FITS = (300, 80, 40), (40, 16, 6)
"""The years run, and the points of each of two scans: towards the worst year, and the best."""
_MOST_PHASES = 15


@dataclass(frozen=True)
class Shocks:
    """Factors on the stock in one year. Between the two, SSB stays above the floor."""

    least: float | None = None
    """None if the fishery falls below the floor with next to no shock."""
    greatest: float | None = None
    """None if no good year that was tried brings it down."""


def shocks_survived(scenario: BaseScenario, opening: Opening | None, cycle_years: int) -> Shocks:
    """Each shock comes in the worst year of the schedules. Without `opening`, from the start."""
    brackets: list[tuple[float, ...]] = [(1.0, 0.0), (1.0, GREATEST_TRIED)]
    years, *counts = _WITH_FITS if has_fits(scenario) else _FULL
    edges: list[float | None] = [None, None]
    phases = np.unique(np.linspace(0, cycle_years - 1, _MOST_PHASES).round().astype(int))
    for _ in range(2):
        scans = [
            np.linspace(bracket[0], bracket[1], points + 1)[1:] if bracket else np.empty(0)
            for bracket, points in zip(brackets, counts, strict=True)
        ]
        factors = np.concatenate([[1 - 1e-3], *scans])
        survived = _survive(scenario, opening, factors, phases, years)
        if not survived[0]:
            return Shocks()
        for side, lived in enumerate(np.split(survived[1:], [len(scans[0])])):
            if lived.all():
                brackets[side] = ()
                continue
            first = int(np.argmin(lived))
            brackets[side] = (
                scans[side][first - 1] if first else brackets[side][0],
                scans[side][first],
            )
            edges[side] = float(np.mean(brackets[side]))
    return Shocks(edges[0] or 0.0, edges[1])


def _survive(
    scenario: BaseScenario, opening: Opening | None, factors: Array, phases: Array, years: int
) -> Array:
    """For each factor, whether it is survived in every phase of the schedules."""
    shocks = np.ones((phases[-1] + 1, len(phases), len(factors)))
    shocks[phases, np.arange(len(phases))] = factors
    width, floor = len(phases) * len(factors), floor_of(scenario)
    run = QuietRun(scenario, width, opening(width) if opening else None, only=["depletion"])
    run.run_on(len(shocks) + _STRETCH, shocks.reshape(-1, width))
    while True:
        depletion = np.array([record["depletion"] for record in run.stocks.values()])
        alive = depletion.min(axis=(0, 1)) >= floor
        recent = depletion[:, -_STRETCH:]
        is_back = np.abs(recent - recent[:, -1:, :1]).max(axis=(0, 1)) < 2e-3
        if run.years >= years or not alive[0] or (is_back | ~alive).all():
            return np.asarray(alive.reshape(len(phases), -1).all(axis=0))
        run.run_on(min(_STRETCH, years - run.years))
