"""Refusing a run that would not fit in memory, before it starts."""

from __future__ import annotations

import os
from collections.abc import Sequence

from fishsim.agents.quantities import QUANTITIES
from fishsim.errors import InputError
from fishsim.evaluation.experiment import Group

LIMIT_VARIABLE = "FISHSIM_MEMORY_GB"
# The recorded arrays, the tidy frame made from them, and a working copy.
_COPIES = 3
_BYTES_PER_ROW = 8 * (len(QUANTITIES) + 2)


def estimated_bytes(groups: Sequence[Group]) -> int:
    total = 0
    for group in groups:
        scenario = group.scenario
        rows = scenario.years * (1 + scenario.seasons * (scenario.seasons > 1))
        past_rows = scenario.history.length if scenario.history else 0
        total += scenario.replicates * (rows * len(group.managers) + past_rows)
    return total * _BYTES_PER_ROW * _COPIES


def limit_bytes() -> float:
    """Half the machine's memory, unless the environment says otherwise."""
    if text := os.environ.get(LIMIT_VARIABLE):
        try:
            return float(text) * 1e9
        except ValueError:
            raise InputError(f"must be a number of GB, not '{text}'.", LIMIT_VARIABLE) from None
    import psutil

    return psutil.virtual_memory().total / 2


def check_fits(groups: Sequence[Group]) -> None:
    needed, limit = estimated_bytes(groups), limit_bytes()
    if needed > limit:
        fitting = int(groups[0].scenario.replicates * limit / needed)
        raise InputError(
            f"this run needs about {needed / 1e9:,.1f} GB, and the limit is {limit / 1e9:,.1f} GB. "
            f"Run at most {fitting:,} replicates, or fewer years, or set {LIMIT_VARIABLE}.",
            "replicates",
        )
