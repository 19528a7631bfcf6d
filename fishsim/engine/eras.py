"""The agents that are in force, step by step, as their parameters change."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fishsim.engine.wiring import Wiring


@dataclass(frozen=True)
class Era:
    wiring: Wiring
    world: Any = None
    since: float = -math.inf
    """The step from which it holds."""


def begun_by(eras: Sequence[Era], step: int) -> Sequence[Era]:
    """The eras up to the one that holds at `step`."""
    return eras[: bisect_right(eras, float(step), key=lambda era: era.since)]
