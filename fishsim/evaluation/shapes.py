"""The shape of any rule, found by showing it made-up data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fishsim.agents.evidence import Heard
from fishsim.agents.messages import Assessment
from fishsim.kernel.arrays import Array
from fishsim.rules.series import Series
from fishsim.running.assembly import run_past, streams_for
from fishsim.running.conditioning import median_of
from fishsim.scenario.base_scenario import BaseScenario

YEARS = 5
_UNMOVED = ("catch", "environment", "fishing_rate")


def rule_shape(scenario: BaseScenario, manager: str, levels: Array) -> dict[str, Array]:
    """The regulation after the stock's signs have moved, over five years, to `levels` of today's.

    The rule first makes its opening decision on the scenario's own noise-free data.
    """
    steady = median_of(scenario).set({"noise": False, "changes": None})
    simulation = run_past(steady, streams_for(steady, np.zeros(len(levels), dtype=int)))
    now, seasons = simulation.contexts[manager], steady.seasons
    while now.state.regulation is None and simulation.step < steady.years * seasons:
        simulation.advance_to(simulation.step + 1)
    if now.state.regulation is None:
        return {}
    seen: Assessment = now.read("assessment")
    series = {
        name: _moved(one, 1.0 if name in _UNMOVED else levels) for name, one in seen.series.items()
    }
    estimate = seen.estimate and replace(
        seen.estimate, step=seen.estimate.step + YEARS * seasons, scale=seen.estimate.scale * levels
    )
    now.step += YEARS * seasons
    heard = Heard(Assessment(series, estimate), now.cache)
    limits = simulation.eras[0].cast.managers[manager].regulation(now, heard)[0].limits
    return {
        name: limit * np.ones_like(levels)
        for name, limit in limits.items()
        if np.isfinite(limit).any()
    }


def _moved(series: Series, levels: Array | float) -> Series:
    if not series:
        return series
    latest, last_year = series.latest, series.years[-1]
    for year in range(1, YEARS + 1):
        series = series.appended(last_year + year, latest * (1 + (levels - 1) * year / YEARS))
    return series
