"""Where a user's own records come to rest. They affect no fish, so no search waits for them."""

from __future__ import annotations

import math

import numpy as np

from fishsim.feedback.cycle_map import CycleMap
from fishsim.feedback.linearising import linearised
from fishsim.kernel.arrays import Array

_NEWTON_STEPS, _CYCLES_WATCHED = 8, 3


def outputs_at_rest(cycle: CycleMap, point: Array, solved: Array) -> dict[str, float]:
    """The mean of each output that stays still, once the states beyond those `solved` are too."""
    point, states = point.copy(), len(point)
    for _ in range(_NEWTON_STEPS):
        response, structure = linearised(cycle, point, every_output=True)
        own = np.flatnonzero(structure.live & ~solved & response.fading)
        drift = np.nan_to_num((response.values[:states] - point) / response.scale)[own]
        if np.abs(drift).max(initial=0) < 1e-10:
            break
        # A total that is passed between states has no rest, and must get no huge step towards one.
        step = np.linalg.lstsq(np.eye(len(own)) - response.slopes[np.ix_(own, own)], drift, 1e-6)[0]
        point[own] += step * response.scale[own]
    first = later = response
    for _ in range(_CYCLES_WATCHED):
        after = later.values[:states]
        later, _ = linearised(cycle, np.where(~solved & np.isfinite(after), after, point))
    ends = later.means()
    return {
        name: mean
        for name, mean in first.means().items()
        if math.isclose(mean, ends.get(name, math.nan), rel_tol=1e-6, abs_tol=1e-9)
    }
