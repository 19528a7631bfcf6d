"""A cycle's slopes, without a nudge for each of the many states that are only book-keeping."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from fishsim.feedback import cycle_map
from fishsim.feedback.cycle_map import NUDGE, CycleMap, Response, is_standard
from fishsim.feedback.probes import Key
from fishsim.feedback.state_vector import kind_of
from fishsim.feedback.structure import Structure, structure_of
from fishsim.kernel.arrays import Array

_DEPTH = 4
"""States form one part if their paths agree this far, as all of one series' rows do."""


def linearised(
    cycle: CycleMap,
    point: Array,
    idle: Array | None = None,
    *,
    inputs: list[Key] | None = None,
    opened: Collection[str] = (),
    every_output: bool = False,
) -> tuple[Response, Structure]:
    """States that are taken to be `idle` are only checked. If one matters, all are nudged."""
    if idle is None and len(point) >= 2 * cycle_map.MANY_IDLE:
        idle = _seemingly_idle(cycle, point, opened, every_output)
    response = cycle.respond(point, inputs, opened, idle=idle)
    if not (structure := structure_of(response, every_output)).is_complete:
        response = cycle.respond(point, inputs, opened)
        structure = structure_of(response, every_output)
    return response, structure


def _seemingly_idle(
    cycle: CycleMap, point: Array, opened: Collection[str], every_output: bool
) -> Array:
    """The states of each part that, raised as a whole, reaches no output in any cycle."""
    places: dict[object, int] = {}
    parts = np.array(
        [places.setdefault(kind_of(p)[:_DEPTH], len(places)) for p in cycle.states.paths]
    )
    columns = point[:, None].repeat(1 + len(places), axis=1)
    # By uneven amounts, so that no two effects cancel.
    uneven = np.random.default_rng(0).uniform(0.5, 1, len(point))
    columns[np.arange(len(point)), 1 + parts] += NUDGE * cycle.scale_at(point) * uneven
    after, outputs, _ = cycle.run(cycle.batch(columns, opened=opened)[0])
    with np.errstate(invalid="ignore"):
        affects = np.abs(after[:, 1:] - after[:, :1]) > 1e-14 * np.abs(after[:, :1])
    rows = len(point) + np.flatnonzero([every_output or is_standard(key) for key in outputs])
    matters = np.zeros(len(point), dtype=bool)
    while len(rows):
        rows = np.flatnonzero(affects[rows].any(axis=0)[parts] & ~matters)
        matters[rows] = True
    return ~matters
