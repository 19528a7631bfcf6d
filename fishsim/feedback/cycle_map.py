"""One cycle of the real agents as a map from state to state, and its derivatives.

A batch holds the undisturbed fishery and two nudged copies for each state and each input.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fishsim.agents.messages import Regulation
from fishsim.agents.quantities import QUANTITIES
from fishsim.engine.graph import links_to_hold
from fishsim.engine.recorder import Recorder
from fishsim.engine.simulation import Simulation
from fishsim.feedback.nudges import OLD_DATA, Nudges
from fishsim.feedback.probes import Key, Probes
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.state_vector import StateVector
from fishsim.feedback.steady import cycle_steps, per_stock, plain_name
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import assemble
from fishsim.running.records import timeseries_of
from fishsim.scenario.base_scenario import BaseScenario

NUDGE = 1e-5
REGULATION = "regulation"
MANY_IDLE = 200
"""With fewer, a narrower batch saves less than it costs to assemble."""


@dataclass
class Response:
    """The cycle at one point. Rows are states, then outputs; columns are states, then inputs."""

    values: Array
    slopes: Array
    """With states in units of `scale`. Inputs and outputs keep their own units."""
    bends: Array
    """The difference between the slopes on the two sides."""
    scale: Array
    outputs: list[Key]
    inputs: list[Key]
    old_data_effect: Array
    idle_effect: Array | None
    """What the states that were taken to be idle do together, if any were. They have no slopes."""
    oldest: Array
    moved: Array
    bounds: set[int] = field(default_factory=set)
    """The constraints that bound in some nudged copies and not in others."""

    def means(self) -> dict[str, float]:
        """Each output that is finite, averaged over the cycle."""
        by_name: dict[str, list[float]] = {}
        recorded = self.values[len(self.scale) :].tolist()
        for (name, _), value in zip(self.outputs, recorded, strict=True):
            by_name.setdefault(name, []).append(value)
        return {name: sum(v) / len(v) for name, v in by_name.items() if math.isfinite(sum(v))}

    @property
    def fading(self) -> Array:
        """The states that do not simply keep what they have, as a running total does."""
        return np.abs(np.diag(self.slopes)[: len(self.scale)]) < 1 - 1e-6


class CycleMap:
    is_smoothed = False
    """Whether `respond` looks past the steps of a rounded rule."""

    def __init__(
        self,
        scenario: BaseScenario,
        lead_years: float,
        pinned: bool = False,
        past: QuietPast | None = None,
    ) -> None:
        """Run `lead_years` past every lag, so that all queues and memories have their shape.

        `pinned` holds the stock still meanwhile, for a fishery that would otherwise collapse.
        `past` is the scenario's own, if that has been run already.
        """
        self.scenario, self.steps = scenario, cycle_steps(scenario)
        self.years = self.steps // scenario.seasons
        opening = past or QuietPast(scenario)
        self.probes = opening.probes
        self.simulation = lead = opening.fork() if past else opening.simulation
        cast = scenario.cast
        lags = sum(link.delay for link in scenario.links)
        lags += max(len(link.late or (1,)) - 1 for link in lead.wiring.links)
        lags += max(manager.known_lag for manager in cast.managers.values())
        lags += max(link.delay for link in lead.wiring.links if link.sender not in cast.managers)
        if any(stock.years_of_past for stock in cast.stocks.values()):
            # An assessment of a past that was worked back is unlike any later one.
            lags += max(assessor.interval for assessor in cast.assessors.values())
        timed: list[Any] = [*cast.managers.values(), *cast.assessors.values()]
        lead_years += lags + max(agent.offset for agent in timed)
        self.start = math.ceil(lead_years / self.years) * self.steps
        at_start = {name: lead.contexts[name].state.numbers.copy() for name in cast.stocks}
        for step in range(0, self.start, scenario.seasons) if pinned else ():
            lead.advance_to(step + scenario.seasons)
            for name, numbers in at_start.items():
                lead.contexts[name].state.numbers = numbers.copy()
        lead.advance_to(self.start)
        self.states = StateVector(lead.live_state(), scenario.start)
        self._size = np.abs(self.states.initial)
        self._batches: dict[int, tuple[Simulation, Probes]] = {}

    def under(self, scenario: BaseScenario) -> CycleMap:
        """The map for a scenario that differs only in the numbers of its rule."""
        other = copy.copy(self)
        other.scenario, other._batches = scenario, {}
        return other

    def close(self) -> None:
        """Let go of the batches now, or Python spends a tenth of a map's time looking for them."""
        while self._batches:
            self._batches.popitem()[1][0].close()

    def inputs(self, point: Array) -> list[Key]:
        """The random draws of one cycle, and the regulations that it sends, reviews included."""
        simulation, probes = self.batch(point[:, None].copy())
        sent = _tap_regulation(simulation, probes)
        simulation.advance_to(self.start + self.steps)
        keys = [(source, i) for source, steps in probes.asked.items() for i in range(len(steps))]
        return keys + [(REGULATION, i) for i in range(len(sent))]

    def batch(
        self, columns: Array, old_data_factor: Array | None = None, opened: Collection[str] = ()
    ) -> tuple[Simulation, Probes]:
        """A simulation with a replicate for each column of states, which it may overwrite."""
        width = columns.shape[1]
        if width not in self._batches:
            probes = Probes(self.scenario, width)
            # Fixed parameters broadcast, so the single replicate's stocks serve any width.
            self._batches[width] = assemble(self.scenario, probes, self.simulation.eras[0]), probes
        simulation, probes = self._batches[width]
        probes.given, probes.asked = {}, {}
        held = links_to_hold(simulation.wiring, {*opened, *self.scenario.open_loops})
        for channel in simulation.channels.values():
            channel.held, channel.tap = bool(held) and channel.link in held, None
        factor = np.ones(width) if old_data_factor is None else old_data_factor
        simulation.adopt(self.states.snapshot(columns, factor))
        simulation.recorder = Recorder(range(self.start, self.start + self.steps), width)
        return simulation, probes

    def respond(
        self,
        point: Array,
        inputs: list[Key] | None = None,
        opened: Collection[str] = (),
        tap: Callable[[Simulation], None] | None = None,
        idle: Array | None = None,
    ) -> Response:
        """`tap` may put taps on the links before the cycle runs.

        `idle` marks states whose slopes are not needed. If they are many, that saves much time.
        """
        is_worth_it = idle is not None and idle.sum() >= MANY_IDLE
        return self._respond(point, NUDGE, inputs, opened, tap, idle if is_worth_it else None)

    def scale_at(self, point: Array) -> Array:
        """The unit in which each state is nudged."""
        scale: Array = np.maximum(np.abs(point), 0.01 * self._size)
        scale[scale < 1e-7] = 1
        return scale

    def run(
        self, simulation: Simulation, sent: Sequence[Array] = ()
    ) -> tuple[Array, list[Key], Array]:
        """Take a batch through the cycle: its states then outputs, their keys, and its bounds."""
        with np.errstate(all="ignore"):
            simulation.advance_to(self.start + self.steps)
        recorded = {
            per_stock(name, stock, self.scenario.cast): column
            for stock, table in timeseries_of(simulation).items()
            for name, column in table.columns.items()
        }
        bound = np.vstack([recorded.pop(n) for n in list(recorded) if plain_name(n) == "bound"])
        outputs = [(name, year) for name in recorded for year in range(self.years)]
        outputs += [(REGULATION, i) for i in range(len(sent))]
        states = len(self.states.initial)
        after = np.empty((states + len(outputs), bound.shape[1]))
        self.states.read_into(after, simulation.live_state())
        after[states:] = np.vstack([*recorded.values(), *sent])
        return after, outputs, bound

    def _respond(
        self,
        point: Array,
        nudge: float,
        inputs: list[Key] | None,
        opened: Collection[str],
        tap: Callable[[Simulation], None] | None,
        idle: Array | None = None,
    ) -> Response:
        inputs, states, scale = inputs or [], len(point), self.scale_at(point)
        # A state at or near zero has no size of its own, and may not be able to go below it.
        at_zero = (point >= 0) & (point < nudge * scale)
        draws = np.zeros(len(inputs))
        both_ways = ~np.append(at_zero, draws.astype(bool))
        nudges = Nudges(nudge, both_ways, () if idle is None else np.flatnonzero(idle).tolist())
        columns = nudges.around(np.append(point, draws), np.append(scale, draws + 1))
        width = columns.shape[1]
        old_data_factor = np.where(np.arange(width) == OLD_DATA, 1 + nudge, 1)
        simulation, probes = self.batch(columns[:states], old_data_factor, opened)
        probes.given = dict(zip(inputs, columns[states:], strict=True))
        sent = _tap_regulation(simulation, probes) if inputs else []
        if tap:
            tap(simulation)
        after, outputs, bound = self.run(simulation, sent)
        values = after[:, 0].copy()
        units = np.append(scale, np.ones(len(outputs)))
        slopes, bends, old_effect = nudges.effects(after, units)
        varied = bound[(bound != bound[:, :1]).any(axis=1)]
        return Response(
            values=values,
            slopes=slopes,
            bends=bends,
            scale=scale,
            outputs=outputs,
            inputs=inputs,
            old_data_effect=old_effect,
            idle_effect=nudges.joint_effect(after, units),
            oldest=self.states.oldest(simulation.live_state()),
            moved=np.abs(values[:states] - point) > 1e-12 * scale,
            bounds=set(np.unique(varied).astype(int).tolist()),
        )


def is_standard(output: Key) -> bool:
    return plain_name(output[0]) in QUANTITIES


def limit_in_force(regulation: Regulation) -> str | None:
    return next((name for name, v in regulation.limits.items() if np.isfinite(v).all()), None)


def _tap_regulation(simulation: Simulation, probes: Probes) -> list[Array]:
    """Add each regulation's input to it, as a share, and list what the Manager had sent."""
    sent: list[Array] = []
    seen: list[Any] = [None, None]
    width = len(probes.replicates)

    def tap(regulation: Regulation) -> Regulation:
        # One decision crosses a link to every fleet.
        if regulation is not seen[0]:
            name = limit_in_force(regulation)
            seen[:] = regulation, regulation
            if name is not None:
                limit = getattr(regulation, name) * np.ones(width)
                size = limit[0] or 1.0
                added = size * probes.given.get((REGULATION, len(sent)), 0.0)
                sent.append(limit / size)
                seen[1] = replace(regulation, **{name: np.maximum(limit + added, 0)})
        return seen[1]

    for channel in simulation.channels.values():
        link = channel.link
        if (
            link.sender in simulation.eras[0].cast.managers
            and link.signal == "regulation"
            and not channel.held
        ):
            channel.tap = tap
    return sent
