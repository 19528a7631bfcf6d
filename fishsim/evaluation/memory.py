"""Refusing a run that would not fit in memory, before it starts."""

from __future__ import annotations

import os
from collections.abc import Sequence

from fishsim.errors import InputError
from fishsim.evaluation.experiment import Group
from fishsim.evaluation.statistics import statistics_of

LIMIT_VARIABLE = "FISHSIM_MEMORY_GB"
# The recorded arrays, the tidy frame made from them, and a working copy.
_COPIES = 3
_BYTES_PER_ROW = 8 * 16


def estimated_bytes(groups: Sequence[Group], statistics_only: bool) -> int:
    total = 0
    for group in groups:
        scenario = group.scenario
        parts = 1 + len(scenario.fleets) + len(getattr(scenario.stock, "regions", ()))
        rows = scenario.years * (parts + scenario.seasons * (scenario.seasons > 1))
        past_rows = parts * scenario.history.length if scenario.history else 0
        per_replicate = (rows * len(group.managers) + past_rows) * _BYTES_PER_ROW * _COPIES
        if statistics_only:
            statistics = statistics_of(scenario.performance)
            scores = sum(rows if one.measure.by_year else 8 for one in statistics)
            per_replicate = (8 + scores) * len(group.managers) * _COPIES
        total += scenario.replicates * per_replicate
    return total


def limit_bytes() -> float:
    """Half the machine's memory, unless the environment says otherwise."""
    if text := os.environ.get(LIMIT_VARIABLE):
        try:
            return float(text) * 1e9
        except ValueError:
            raise InputError(f"must be a number of GB, not '{text}'.", LIMIT_VARIABLE) from None
    import psutil

    return psutil.virtual_memory().total / 2


def check_fits(groups: Sequence[Group], statistics_only: bool) -> None:
    needed, limit = estimated_bytes(groups, statistics_only), limit_bytes()
    if needed > limit:
        fitting = int(groups[0].scenario.replicates * limit / needed)
        raise InputError(
            f"this run needs about {needed / 1e9:,.1f} GB, and the limit is {limit / 1e9:,.1f} GB. "
            f"Run at most {fitting:,} replicates, keep only statistics (--keep statistics), "
            f"or set {LIMIT_VARIABLE}.",
            "replicates",
        )
