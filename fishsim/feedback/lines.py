"""Lines of equilibria. A rule that builds on its last TAC has one, and a pole at 1 along it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.engine.trees import Path
from fishsim.feedback.cycle_map import CycleMap
from fishsim.kernel.arrays import Array

ON_THE_CIRCLE = 1e-6


@dataclass(frozen=True)
class Line:
    """The modes along which a fishery may drift. Vectors are orthonormal columns."""

    along: Array
    kept: Array
    """The sums of states that these modes leave unchanged."""


def modes_and_line(
    transition: Array, live: Array, cycle: CycleMap
) -> tuple[Array, Array, Line | None]:
    """The eigenvalues and eigenvectors that are not along a line, and that line if there is one.

    `live` has the position of each of the transition's states among the cycle's.
    """
    poles, shapes = np.linalg.eig(transition)
    near = 0.01 if cycle.is_smoothed else ON_THE_CIRCLE
    if not (np.abs(poles - 1) < near).any():
        return poles, shapes, None
    from scipy.linalg import eig, orth

    poles, left, shapes = eig(transition, left=True)  # type: ignore[misc]
    # A stock under a fixed catch at MSY has a pole at 1 too, but only one equilibrium.
    managing = [_is_management(cycle.states.paths[index], cycle) for index in live]
    # So has an unfished stock whose surplus is held. It keeps what a TAC took, but moves no TAC.
    felt, moved = (np.abs(vectors[managing]).sum(axis=0) > 1e-4 for vectors in (left, shapes))
    found = (np.abs(poles - 1) < near) & felt & moved
    if not found.any():
        return poles, shapes, None
    # A rule on the catch of n years ago is n ratchets in turn, with a pole at each root of 1.
    for count in range(2, 7):
        at_root = np.abs(poles[:, None] - np.exp(2j * np.pi * np.arange(1, count) / count)) < near
        if at_root.any(axis=0).all():
            found |= at_root.any(axis=1)
    along, kept = (
        orth(np.hstack([vectors[:, found].real, vectors[:, found].imag]), 1e-7)
        for vectors in (shapes, left)
    )
    return poles[~found], shapes[:, ~found], Line(along, kept)


def _is_management(path: Path, cycle: CycleMap) -> bool:
    """Not a stock's own state, nor what a stock or a fleet sends to itself."""
    section, owner = map(str, path[:2])
    if section == "states":
        return owner not in cycle.scenario.cast.stocks
    link = cycle.simulation.channels[owner].link
    return link.sender != link.receiver
