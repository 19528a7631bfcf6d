"""Refusing a run that would not fit in memory, before it starts."""

from __future__ import annotations

from collections.abc import Sequence

from fishsim.errors import InputError
from fishsim.evaluation.experiment import Group
from fishsim.evaluation.statistics import statistics_of
from fishsim.result import memory_limit

# The recorded arrays, the tidy frame made from them, and a working copy.
_COPIES = 3
_BYTES_PER_ROW = 8 * 16


def check_fits(groups: Sequence[Group], statistics_only: bool, streamed: bool) -> float:
    """Returns the size in bytes of what the run will keep."""
    scores = sum(_bytes_of_scores(group) for group in groups)
    kept = scores if statistics_only else sum(_bytes_of_tables(group) for group in groups)
    only_scores = statistics_only or streamed
    needed, limit = _COPIES * (scores if only_scores else kept), memory_limit()
    if needed > limit:
        fitting = int(groups[0].scenario.replicates * limit / needed)
        other_ways = "" if only_scores else "stream to a folder (out=), keep only statistics, "
        raise InputError(
            f"this run needs about {needed / 1e9:,.1f} GB, and the limit is {limit / 1e9:,.1f} GB. "
            f"Run at most {fitting:,} replicates, {other_ways}or set FISHSIM_MEMORY_GB.",
            "replicates",
        )
    return kept


def _bytes_of_tables(group: Group) -> int:
    scenario = group.scenario
    parts = 1 + len(scenario.fleets) + len(getattr(scenario.stock, "regions", ()))
    rows_a_year = parts + scenario.seasons * (scenario.seasons > 1)
    years = scenario.years * len(group.managers) + (
        scenario.history.length if scenario.history else 0
    )
    return scenario.replicates * years * rows_a_year * _BYTES_PER_ROW


def _bytes_of_scores(group: Group) -> int:
    scenario = group.scenario
    steps = scenario.years * scenario.seasons
    sizes = [steps if one.measure.by_year else 8 for one in statistics_of(scenario.performance)]
    return scenario.replicates * len(group.managers) * (8 + sum(sizes))
