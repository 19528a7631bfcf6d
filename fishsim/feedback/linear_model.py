"""The linearised fishery with inputs and outputs: what control theory works on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.feedback.cycle_map import REGULATION
from fishsim.feedback.equilibrium import Equilibrium
from fishsim.feedback.linearising import linearised
from fishsim.feedback.lines import modes_and_line
from fishsim.feedback.probes import Key
from fishsim.feedback.steady import NotLinear, plain_name
from fishsim.kernel.arrays import Array

if TYPE_CHECKING:
    import control


@dataclass(frozen=True)
class LinearModel:
    """x' = A x + B u and y = C x + D u, with one step for each cycle of `years`."""

    A: Array
    B: Array
    C: Array
    D: Array
    years: int
    inputs: list[Key]
    outputs: list[Key]
    noise: dict[str, tuple[float, float]]
    """Each input's standard deviation and autocorrelation in a noisy run."""
    kinked: frozenset[str] = frozenset()
    """Inputs whose rise and fall have unlike effects."""
    conserved: Array | None = None
    """On a line of equilibria: the sums of states that say where on it the fishery is."""
    precision: float = 1e-6

    def between(self, inputs: Sequence[str], outputs: Sequence[str]) -> LinearModel:
        if kinked := [one for one in self.kinked if {one, plain_name(one)} & set(inputs)]:
            raise NotLinear(
                "kink",
                f"A rise in '{min(kinked)}' is treated unlike a fall, as a limit only just binds. "
                "Move that limit a little.",
            )
        columns, rows = _find(inputs, self.inputs, "input"), _find(outputs, self.outputs, "output")
        A, B, C, conserved = self.A, self.B[:, columns], self.C[rows], self.conserved
        if conserved is not None and np.abs(conserved.T @ B).max(initial=0) < self.precision:
            from scipy.linalg import null_space

            # These inputs never move the fishery along its line, so the pole at 1 can go.
            across, conserved = null_space(conserved.T), None
            A, B, C = across.T @ A @ across, across.T @ B, C @ across
        return LinearModel(
            A,
            B,
            C,
            self.D[np.ix_(rows, columns)],
            self.years,
            [self.inputs[column] for column in columns],
            [self.outputs[row] for row in rows],
            self.noise,
            conserved=conserved,
            precision=self.precision,
        )

    def cut_at_regulation(self) -> LinearModel | None:
        """The loop transfer L, for negative feedback; None if no regulation is ever sent."""
        if not any(name == REGULATION for name, _ in self.inputs):
            return None
        closed = self.between([REGULATION], [REGULATION])
        if closed.conserved is not None:
            raise NotLinear(
                "line of equilibria",
                "The rule builds on the catch, so a factor on the TAC would build up without end.",
            )
        undo = np.linalg.inv(np.eye(len(closed.D)) + closed.D)
        B, C = closed.B @ undo, undo @ closed.C
        A, D = closed.A - closed.B @ C, undo @ closed.D
        return LinearModel(A, B, -C, -D, self.years, closed.inputs, closed.outputs, {})

    def response(self, cycles_per_year: Array) -> Array:
        """The transfer matrix at each frequency, as (frequencies, outputs, inputs)."""
        return self.gain_at(np.exp(2j * np.pi * cycles_per_year * self.years))

    def gain_at(self, z: Array) -> Array:
        """The same at any values of z. One Schur triangle serves them all."""
        triangle, into, out_of = self._triangular
        states = np.zeros((len(triangle), len(z), self.B.shape[1]), dtype=complex)
        for row in reversed(range(len(triangle))):
            driven = into[row] + np.tensordot(triangle[row, row + 1 :], states[row + 1 :], 1)
            states[row] = driven / (z - triangle[row, row])[:, None]
        return np.moveaxis(np.tensordot(out_of, states, 1), 0, 1) + self.D

    @cached_property
    def _triangular(self) -> tuple[Array, Array, Array]:
        """A, B and C in Schur's basis."""
        from scipy.linalg import schur

        triangle, basis = schur(self.A, output="complex")
        return triangle, basis.conj().T @ self.B, self.C @ basis

    def after_a_kick(self, kick: Array, cycles: int) -> Array:
        """As (cycles, outputs). python-control takes longer to import than a report to draw."""
        outputs, state = [self.D @ kick], self.B @ kick
        for _ in range(cycles - 1):
            outputs.append(self.C @ state)
            state = self.A @ state
        return np.array(outputs)

    def state_space(self) -> control.StateSpace:
        import control

        def labels(keys: list[Key]) -> list[str]:
            # python-control keeps the dot for naming subsystems.
            names = [name.replace(".", "_") for name, _ in keys]
            return [
                n if names.count(n) == 1 else f"{n}[{i}]"
                for n, (_, i) in zip(names, keys, strict=True)
            ]

        matrices = (self.A, self.B, self.C, self.D)
        return control.ss(
            *matrices, self.years, inputs=labels(self.inputs), outputs=labels(self.outputs)
        )


def linear_model(equilibrium: Equilibrium) -> LinearModel:
    cycle = equilibrium.cycle
    response, structure = linearised(
        cycle, equilibrium.point, inputs=cycle.inputs(equilibrium.point), every_output=True
    )
    # A user's running totals are outputs too, but they must not bring their poles at 1 along.
    states, slopes = len(equilibrium.point), response.slopes
    live = np.flatnonzero(equilibrium.structure.live | (structure.live & response.fading))
    kinked = structure.kinked(response)[states:]

    def short(source: str) -> str:
        agent, _, draw = source.partition(".")
        cast = cycle.scenario.cast
        if agent in cast.assessors or (agent in cast.stocks and draw == "recruitment"):
            name = "observation" if draw == "estimate" else draw.removeprefix("sources.")
            several = len(cast.members(cast.billings[agent].role)) > 1
            return f"{name}.{cast.label(agent)}" if several else name
        return "implementation" if source == "fleet.implementation" else source

    line = modes_and_line(slopes[np.ix_(live, live)], live, cycle)[2]
    return LinearModel(
        slopes[np.ix_(live, live)],
        slopes[live, states:],
        slopes[states:, live],
        slopes[states:, states:],
        cycle.years,
        [(short(source), index) for source, index in response.inputs],
        response.outputs,
        {
            short(source): cycle.probes.sizes.get(source, (1.0, 0.0))
            for source, _ in response.inputs
        },
        frozenset(short(source) for source, _ in compress(response.inputs, kinked)),
        line.kept if line else None,
        0.01 if cycle.is_smoothed else 1e-6,
    )


def _find(names: Sequence[str], keys: list[Key], what: str) -> list[int]:
    known = list(dict.fromkeys(name for name, _ in keys))
    for name in names:
        if name not in known and name not in map(plain_name, known):
            raise InputError(f"there is no {what} '{name}'. {suggest(name, known)}", f"{what}s")
    # "ssb" stands for "ssb.cod" and all its like.
    return [
        i for name in names for i, (key, _) in enumerate(keys) if name in (key, plain_name(key))
    ]
