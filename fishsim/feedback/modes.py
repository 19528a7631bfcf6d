"""The poles of a linearised cycle, and the growth and period of the slowest to die away."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.agents.quantities import Bound
from fishsim.feedback.cycle_map import Response
from fishsim.feedback.equilibrium import Equilibrium
from fishsim.feedback.state_vector import describe, kind_of
from fishsim.feedback.steady import NotLinear, plain_name
from fishsim.feedback.structure import Structure
from fishsim.kernel.arrays import Array

_AT_ONE = 1e-6
_ZERO = 1e-9
_BOUND_WORDS = {
    Bound.TAC: "the TAC",
    Bound.EFFORT: "the effort limit",
    Bound.F: "the limit on F",
    Bound.CAPACITY: "capacity",
    Bound.STOCK: "the stock's ceiling on F",
    Bound.CHOKE: "another stock's limit",
}


@dataclass(frozen=True)
class Modes:
    poles: Array
    """Per year, largest first."""

    @property
    def growth(self) -> float:
        return float(np.abs(self.poles[0])) if len(self.poles) else 0.0

    @property
    def stable(self) -> bool:
        return self.growth < 1

    @property
    def period(self) -> float | None:
        angle = abs(np.angle(self.poles[0])) if len(self.poles) else 0
        return float(2 * np.pi / angle) if angle > 1e-6 else None

    @property
    def damping(self) -> float:
        """The damping ratio of the matching continuous-time pole; negative if it grows."""
        if self.growth == 0:
            return 1.0
        rate = np.log(complex(self.poles[0]))
        return float(-rate.real / abs(rate))


def modes_at(equilibrium: Equilibrium) -> Modes:
    """The closed loop's modes. Raises NotLinear at a kink or on a line of equilibria."""
    response, structure = equilibrium.response, equilibrium.structure
    _refuse_kink(equilibrium)
    paths = equilibrium.cycle.states.paths
    held = {kind_of(paths[index])[:3] for index in np.flatnonzero(structure.frozen)}
    if any(
        ("states", name, "regulation") in held for name in equilibrium.cycle.scenario.cast.managers
    ):
        raise _line_of_equilibria()
    return modes_of(response, structure, equilibrium.cycle.years)


def modes_of(response: Response, structure: Structure, years: int) -> Modes:
    states, live = len(response.scale), np.flatnonzero(structure.live)
    per_cycle, shapes = np.linalg.eig(response.slopes[np.ix_(live, live)])
    if (np.abs(per_cycle - 1) < _AT_ONE).any():
        raise _line_of_equilibria()
    kept = np.abs(per_cycle) > _ZERO
    poles = per_cycle[kept].astype(complex) ** (1 / years)
    if years > 1:
        ssb = states + np.flatnonzero([plain_name(name) == "ssb" for name, _ in response.outputs])
        of_all_stocks = response.slopes[np.ix_(ssb, live)].reshape(-1, years, len(live)).sum(axis=0)
        poles = _unalias(poles, of_all_stocks @ shapes[:, kept], years)
    return Modes(poles[np.lexsort((-poles.imag, -np.abs(poles).round(12)))])


def _unalias(roots: Array, within_cycle: Array, years: int) -> Array:
    """A cycle's pole has several roots. Choose the one that the mode's yearly SSB follows."""
    repeating = within_cycle / roots ** np.arange(years)[:, None]
    strength = np.abs(np.fft.fft(repeating, axis=0))
    harmonic = np.where(strength.max(axis=0) > _ZERO, np.argmax(strength, axis=0), 0)
    return roots * np.exp(2j * np.pi * harmonic / years)


def _refuse_kink(equilibrium: Equilibrium) -> None:
    response = equilibrium.response
    kinked = equilibrium.structure.kinked(response)
    if not kinked.any():
        return
    if len(response.bounds) > 1:
        limits = " and ".join(_BOUND_WORDS[Bound(code)] for code in sorted(response.bounds))
        where = f"{limits} bind at the same moment"
    else:
        state = describe(equilibrium.cycle.states.paths[np.flatnonzero(kinked)[-1]])
        where = f"a rise in {state} is treated unlike a fall, as at a threshold or a cap"
    raise NotLinear(
        "kink",
        f"The equilibrium sits on a kink: {where}. No single growth rate describes both sides. "
        "Move the limit or the threshold a little, and analyse each side.",
    )


def _line_of_equilibria() -> NotLinear:
    return NotLinear(
        "line of equilibria",
        "There is no single equilibrium: nothing pulls a disturbed fishery back, so it is neither "
        "stable nor unstable, and under noise it wanders. A rule that builds on its own last TAC, "
        "with no target to return to, has a whole line of equilibria like this.",
    )
