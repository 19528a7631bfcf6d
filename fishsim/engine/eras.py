"""The agents that are in force, step by step, as their parameters change."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fishsim.engine.wiring import Wiring


@dataclass(frozen=True)
class Era:
    wiring: Wiring
    briefs: Mapping[str, Any]
    """By agent: what it is handed beside its own parameters."""
    cast: Any = None
    """What it was assembled from. No agent sees this."""
    since: float = -math.inf
    """The step from which it holds."""


def begun_by(eras: Sequence[Era], step: int) -> Sequence[Era]:
    """The eras up to the one that holds at `step`."""
    return eras if len(eras) == 1 else eras[: bisect_right([era.since for era in eras], step)]
