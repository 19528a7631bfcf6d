"""The shape of any rule, found by showing it made-up data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.agents.evidence import Heard
from fishsim.agents.messages import Assessment
from fishsim.engine.simulation import Simulation
from fishsim.kernel.arrays import Array
from fishsim.rules.series import Series
from fishsim.running.assembly import assemble, run_past, streams_for
from fishsim.running.conditioning import median_of
from fishsim.scenario.base_scenario import BaseScenario

YEARS = 5
_UNMOVED = ("catch", "environment", "fishing_rate")


class Shape(NamedTuple):
    rule: str
    manager: str
    """Empty where there is only one Manager and one stock."""
    limit: str
    values: Array


def rule_shapes(scenario: BaseScenario, levels: Array) -> Iterator[Shape]:
    """What each rule sets once the stock's signs move, over five years, to `levels` of today's.

    A rule first makes its opening decision on the scenario's own noise-free data. Rules that
    differ only in the Manager share the past behind those data.
    """
    scenario = scenario.model_copy(update={"variants": {}, "vary": {}})
    pasts: dict[str, tuple[BaseScenario, Simulation]] = {}
    for rule in scenario.rule_names:
        alone = scenario.only(rule)
        key = repr(rule if alone.managers else scenario.beside_the_manager(rule))
        if key not in pasts:
            steady = median_of(alone).set({"noise": False, "changes": None})
            streams = streams_for(steady, np.zeros(len(levels), dtype=int))
            pasts[key] = steady, run_past(steady, streams, recorded=())
        steady, past = pasts[key]
        if not alone.managers:
            steady = steady.model_copy(update={"manager": alone.manager})
        cast = alone.cast
        for manager in cast.managers:
            simulation = assemble(steady, past.streams, past.eras[0])
            simulation.restore(past.live_state())
            whose = cast.label(manager) * (max(len(cast.managers), len(cast.stocks)) > 1)
            for limit, values in _limits(simulation, steady, manager, levels).items():
                yield Shape(rule, whose, limit, values)


def _limits(
    simulation: Simulation, steady: BaseScenario, manager: str, levels: Array
) -> dict[str, Array]:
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
