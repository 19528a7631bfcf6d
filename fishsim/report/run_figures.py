"""Which figures a run's report has. They share one reading of the run's scores."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from fishsim import plots
from fishsim.errors import FishsimError
from fishsim.evaluation.by_stock import (
    cases_by_stock,
    comparisons_by_stock,
    narrowed,
    tells_cases_apart,
)
from fishsim.evaluation.measures import STATES_OF_STOCK
from fishsim.evaluation.safety import QUADRANTS, Safety, among
from fishsim.evaluation.statistics import Statistic
from fishsim.plots.comparison import leading_spreads, spreads, trade
from fishsim.plots.kobe_plot import state_against_msy
from fishsim.plots.revisions import revised_cases
from fishsim.plots.ribbons import history_is_cut, whole_history
from fishsim.plots.score_table import MOST_ACROSS, shaded_table
from fishsim.report.document import Picture
from fishsim.scenario.base_scenario import BaseScenario

_MOST_DRAWN, _MOST_OVER_STOCKS, _MOST_ROWS = 50, 100, 60
_KOBE = (
    "The years that each case spends against MSY, and its risk. Overfishing is F above F at MSY, "
    "and overfished is SSB below SSB at MSY. Any points show where the median replicate ends, "
    "and their bars span 90% of the replicates."
)
_SHAPES = (
    "What each rule sets after five years of steady change in the stock. Catch, fishing rate and "
    "environment stand still here, so a rule that follows only those looks flat."
)


def run_pictures(safety: Safety, scenario: BaseScenario) -> Iterator[Picture]:
    result = safety.result
    cases = len(result._cases) // len(cases_by_stock(result))
    legible = cases <= _MOST_DRAWN and len(result._cases) <= _MOST_OVER_STOCKS
    has_rows = cases > 1 and (legible or len(result._cases) <= _MOST_ROWS)
    whole = "timeseries" in result.table_names
    if cases > 1:
        caption = "What is paid for yield. The bars are 95% Monte Carlo intervals."
        yield Picture("tradeoff", caption, partial(trade, safety, *_axes_of_tradeoff(safety)))
    if whole and legible:
        yield from _through_time(safety)
    if has_rows and QUADRANTS[0] in safety.statistics:
        yield Picture("kobe", _KOBE, partial(state_against_msy, safety))
    if legible and (cases > 1 or not whole) and (shown := leading_spreads(safety.listed)):
        yield Picture(
            "intervals", "How much the replicates differ.", partial(spreads, safety, shown)
        )
    if has_rows:
        yield from _tables(safety)
    if 1 < len(scenario.rule_names) <= _MOST_DRAWN:
        # A user's rule may refuse made-up data, and that is no reason to lose a finished run.
        with suppress(FishsimError):
            drawn = plots.rule_shapes(scenario)
            yield Picture("rules", _SHAPES, lambda: drawn)
    first, *others = scenario.rule_names
    caption = f"The agents and their loops{f', under the rule {first}' * bool(others)}."
    yield Picture("loops", caption, partial(plots.loop_diagram, scenario.graph()))


def _through_time(safety: Safety) -> Iterator[Picture]:
    result = safety.result
    caption = "The spread of the replicates through time."
    yield Picture("trajectories", caption, partial(plots.trajectories, result))
    if history_is_cut(result):
        caption = "The years before management. Where cases differ in them, these are the first's."
        yield Picture("history", caption, partial(whole_history, result))
    if revised_cases(result):
        caption = "How the estimates of SSB were revised."
        yield Picture("retrospective", caption, partial(plots.retrospective, result))


def _tables(safety: Safety) -> Iterator[Picture]:
    """A table that is wide whichever way it is turned is cut into several."""
    shown = safety.risk_first().statistics
    count = math.ceil(len(shown) / MOST_ACROSS) if len(safety.scores) > MOST_ACROSS else 1
    for place, columns in enumerate(np.array_split(np.arange(len(shown)), count)):
        yield Picture(
            f"performance-{place + 1}" if place else "performance",
            "All the statistics" + (", continued." if place else "."),
            partial(shaded_table, narrowed(safety, [shown[column] for column in columns])),
        )


def _axes_of_tradeoff(safety: Safety) -> tuple[Statistic, Statistic]:
    """Safety and yield, among the statistics that some one stock has beside the yield."""
    parts = comparisons_by_stock(safety).values()
    harvest = next(filter(None, map(safety.harvest, parts)), safety.listed[0])
    fished = [part for part in parts if harvest in part.statistics]
    endings = among(safety.listed, "final_depletion")
    candidates = [
        *(one for one in endings if one.percentile and one.percentile < 50),
        *filter(None, map(safety.risk, parts)),
        *among(safety.statistics, *STATES_OF_STOCK),
        *safety.listed[::-1],
    ]
    telling = (
        one
        for one in candidates
        if one != harvest
        and (one.stock or any(one in part.statistics for part in fished))
        and tells_cases_apart(safety, one)
    )
    return next(telling, candidates[0]), harvest
