"""Runs under a scenario's own noise: how many replicates are lost, and how the rest vary."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fishsim.engine.recorder import Recorder
from fishsim.errors import InputError
from fishsim.evaluation.memory import check_batch_fits
from fishsim.evaluation.runner import run_cases
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.steady import forgiving, one_case, per_stock, without_disturbances
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import assemble, era_of, run_past, streams_for
from fishsim.running.conditioning import median_of
from fishsim.running.experiment import expand
from fishsim.running.records import Table, timeseries_of
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast

FLOOR = 0.1
"""A stock is lost when its SSB falls below this share of unfished."""
_LEAST_FLOOR = 0.02
_DEPLETION = frozenset({"depletion"})
REPLICATES, SHORT_YEARS = 200, 50


@dataclass(frozen=True)
class NoisyRun:
    """The years that are measured. With several stocks, names end with the stock's: "ssb.cod"."""

    columns: dict[str, Array]
    """Each is (years, replicates)."""
    lost: Array
    """For each replicate, whether any stock was lost in those years."""

    @property
    def years(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def share_lost(self) -> float:
        return float(self.lost.mean())

    @property
    def is_noisy(self) -> bool:
        return any(np.ptp(np.nan_to_num(c), axis=1).any() for c in self.columns.values())

    def mean(self, name: str) -> float:
        return float(self.columns[name].mean())

    def sd(self, name: str) -> float:
        """Years and replicates are pooled."""
        return float(self.columns[name].std())


def floor_of(steady: BaseScenario) -> float:
    """`FLOOR`, or the scenario's own limit on SSB if that is lower, as a real Blim may be."""
    performance, (stock, *others) = steady.performance, steady.cast.stocks
    limit = float(performance.limit)
    if performance.basis == "ssb" and not others:
        limit /= era_of(steady).briefs[stock].unfished_ssb.item()
    elif performance.basis != "depletion":
        return FLOOR
    return min(max(limit, _LEAST_FLOOR), FLOOR)


def short_run(scenario: BaseScenario, floor: float) -> NoisyRun:
    """Depletion in the first years of the scenario as it stands, with all that disturbs it."""
    chosen = forgiving(one_case(scenario))
    for key, value in (("years", SHORT_YEARS), ("replicates", REPLICATES if chosen.noise else 1)):
        try:
            chosen = chosen.set({key: value})
        except InputError:
            # Given series, changes or listed values hold it to its own size.
            continue
    cases, (group,) = expand(chosen)
    groups, stocks = [replace(group, recorded=_DEPLETION)], enumerate(chosen.cast.stocks)
    with np.errstate(all="ignore"):
        result = run_cases(chosen, cases, groups, keep="all", progress=False, executor=None)
    tables = {stock: table for case, stock in stocks if (table := result._sample(case))}
    return _measured(tables, chosen.cast, slice(SHORT_YEARS), floor)


def long_run(
    scenario: BaseScenario,
    settling: int = 100,
    years: int = 200,
    replicates: int = REPLICATES,
    only: Collection[str] | None = None,
    past: QuietPast | None = None,
) -> NoisyRun:
    """The fishery that the linear model describes, under its random errors alone.

    Its past has no noise, since the catches of a history were solved for without any.
    Given `only` some quantities, it records those and depletion. `past` is the scenario's own.
    """
    steady = forgiving(median_of(without_disturbances(one_case(scenario))[0]))
    check_batch_fits(steady.model_copy(update={"years": settling + years}), replicates)
    everyone, steps = np.arange(replicates), range((settling + years) * steady.seasons)
    if past:
        opening, era = past.copies(replicates), past.simulation.eras[0]
    else:
        own = run_past(steady, streams_for(steady, everyone), recorded=())
        opening, era = own.live_state(), own.eras[0]
    noisy = steady.model_copy(update={"noise": scenario.noise})
    simulation = assemble(noisy, streams_for(noisy, everyone), era)
    simulation.adopt(opening)
    simulation.recorder = Recorder(steps, replicates, only and {*only, *_DEPLETION})
    with np.errstate(all="ignore"):
        simulation.advance_to(steps.stop)
        tables = timeseries_of(simulation)
    simulation.close()
    return _measured(tables, steady.cast, slice(settling, None), floor_of(steady))


def falls(depletion: Array, floor: float) -> Array:
    """The years below the floor. A stock that starts there is given until the end to rebuild."""
    low = ~(depletion >= floor)
    has_been_above = np.logical_or.accumulate(~low)
    return low & (has_been_above | ~has_been_above[-1])


def _measured(tables: Mapping[str, Table], cast: Cast, years: slice, floor: float) -> NoisyRun:
    columns: dict[str, Array] = {}
    lost: Array = np.array(False)
    for stock, table in tables.items():
        columns |= {per_stock(n, stock, cast): c[years] for n, c in table.columns.items()}
        lost = lost | falls(table.columns["depletion"][: years.stop], floor)[years].any(axis=0)
    return NoisyRun(columns, lost)
