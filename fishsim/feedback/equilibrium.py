"""Finding the state that one cycle leaves unchanged, whether or not it is stable."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from fishsim.engine.simulation import Snapshot
from fishsim.engine.trees import Path
from fishsim.feedback.book_keeping import outputs_at_rest
from fishsim.feedback.cycle_map import CycleMap, Response, is_standard
from fishsim.feedback.linearising import linearised
from fishsim.feedback.rounding import SmoothedMap, moves_in_steps
from fishsim.feedback.shared_maps import SharedMaps
from fishsim.feedback.state_vector import describe, kind_of
from fishsim.feedback.steady import NotLinear, per_stock, plain_name
from fishsim.feedback.structure import Structure
from fishsim.kernel.arrays import Array
from fishsim.scenario.base_scenario import BaseScenario

_LEADS = (2, 12, 36, 110)
"""Years of data to keep as states. The next is tried when a rule proves to read further back."""
_TOLERANCE = 1e-10
_MAX_ITERATIONS = 80
_COLLAPSED = 1e-5


@dataclass(frozen=True)
class Equilibrium:
    cycle: CycleMap
    lead: int
    point: Array
    response: Response
    structure: Structure

    @cached_property
    def values(self) -> dict[str, float]:
        """Each recorded quantity that comes to rest, averaged over the cycle."""
        means = self.response.means()
        if own := {key[0] for key in self.response.outputs if not is_standard(key)}:
            resting = outputs_at_rest(self.cycle, self.point, self.structure.live)
            means = {name: means[name] for name in means if name not in own}
            means |= {name: resting[name] for name in resting if name in own}
        # Where investment has competed all profit away, only rounding is left.
        for name in [name for name in means if plain_name(name) == "profit"]:
            if abs(means[name]) < 1e-7 * means[name.replace("profit", "revenue", 1)]:
                means[name] = 0.0
        return means

    @property
    def forgets_its_start(self) -> bool:
        """Whether nothing that the rule did on the way here is kept for good."""
        frozen = compress(self.cycle.states.paths, self.structure.frozen)
        by_the_rule = any(not describe(path).endswith(".capacity") for path in frozen)
        return not (by_the_rule or self.structure.reads_old_data)

    @property
    def keeps_a_managers_note(self) -> bool:
        """Whether something that a Manager remembers matters, and stays as it is."""
        frozen = compress(self.cycle.states.paths, self.structure.frozen)
        return any(path[1] in self.cycle.scenario.cast.managers for path in frozen)

    def copies(self, count: int) -> Snapshot:
        return self.cycle.states.snapshot(self.point[:, None].repeat(count, 1), np.ones(count))

    def guess_for(self, cycle: CycleMap) -> Array:
        """This equilibrium's values, in the layout of another cycle's states."""
        guess = cycle.states.initial.copy()
        for path, slot in cycle.states.slots.items():
            value = self._by_kind.get(kind_of(path))
            if value is not None and len(value) == slot.stop - slot.start:
                guess[slot] = value
        return np.where(np.isfinite(guess), guess, cycle.states.initial)

    @cached_property
    def _by_kind(self) -> dict[Path, Array]:
        """The latest value of each kind of state that is free to move."""
        after, slots = self.response.values, self.cycle.states.slots
        frozen = set(map(kind_of, compress(self.cycle.states.paths, self.structure.frozen)))
        return {kind_of(p): after[slot] for p, slot in slots.items() if kind_of(p) not in frozen}


class _ReadsFurtherBack(Exception):
    pass


class _MovesInSteps(Exception):
    pass


def find_equilibrium(
    scenario: BaseScenario,
    near: Equilibrium | None = None,
    alike: Equilibrium | None = None,
    at: Snapshot | None = None,
    maps: SharedMaps | None = None,
) -> Equilibrium:
    """`scenario` has one rule and no noise.

    Two hints save time: `near` is the equilibrium of a similar scenario, and `alike` that of one
    which differs only in the numbers of its rule. `at` is where a run has ended, after whole
    cycles: the search begins there. `maps` are those of an earlier search of this scenario.
    """
    _refuse_fits_by_age(scenario)
    if alike and alike.forgets_its_start:
        with suppress(NotLinear, _ReadsFurtherBack, _MovesInSteps):
            cycle = alike.cycle.under(scenario)
            return _solve(cycle, alike.lead, (near or alike).guess_for(cycle), 1e3)
    maps = maps or SharedMaps(scenario)
    try:
        return _search(CycleMap, maps, near, at)
    except _MovesInSteps:
        return _search(SmoothedMap, maps, near, at)


def _refuse_fits_by_age(scenario: BaseScenario) -> None:
    """Their slopes would take thousands of fits, each of which settles only to a tolerance."""
    cast = scenario.cast
    for name, manager in cast.managers.items():
        if manager.reads_estimate and cast.assessors[cast.assessor_of[name]].fits_ages:
            raise NotLinear(
                "growing memory", "XSA refits decades of data by iteration, so no poles are given."
            )


def _search(
    kind: type[CycleMap], maps: SharedMaps, near: Equilibrium | None, at: Snapshot | None
) -> Equilibrium:
    for lead in _LEADS[_LEADS.index(near.lead) if near else 0 :]:
        failures = []
        try:
            for cycle, guess, stride in _attempts(kind, maps, lead, near, at):
                try:
                    return _solve(cycle, lead, guess, stride)
                except NotLinear as failure:
                    failures.append(failure)
        except _ReadsFurtherBack:
            continue
        raise failures[1 if near else 0]
    raise NotLinear(
        "growing memory",
        "The rule or its estimator reads the whole history, so it responds less with every "
        "year, and no one set of poles describes it.",
    )


def _attempts(
    kind: type[CycleMap],
    maps: SharedMaps,
    lead: int,
    near: Equilibrium | None,
    at: Snapshot | None,
) -> Iterator[tuple[CycleMap, Array, float]]:
    """Short strides follow the fishery to where it is drawn; Newton's find what repels it."""
    cycle = maps.get(kind, lead)
    if near:
        yield cycle, near.guess_for(cycle), 1e3
    opening = cycle.states.read(at, 1)[:, 0] if at else cycle.states.initial
    opening = np.where(np.isfinite(opening), opening, cycle.states.initial)
    yield cycle, opening, 4.0
    yield cycle, opening, np.inf
    if not at:
        pinned = maps.get(kind, lead, pinned=True)
        yield pinned, pinned.states.initial, 4.0
        yield pinned, pinned.states.initial, np.inf


def _solve(cycle: CycleMap, lead: int, point: Array, stride: float) -> Equilibrium:
    """Implicit steps along `cycle(x) - x`, whose stride grows until they are Newton's."""
    follows_flow, last_distance = stride < np.inf, np.inf
    idle = None
    for _ in range(_MAX_ITERATIONS):
        response, structure = linearised(cycle, point, idle)
        # A state that has mattered once keeps its own nudge.
        live, idle = structure.live, structure.idle if idle is None else idle & structure.idle
        if response.oldest[live].any() or (structure.reads_old_data and lead < _LEADS[2]):
            raise _ReadsFurtherBack
        after = response.values[: len(point)]
        found = Equilibrium(cycle, lead, point, response, structure)
        cast, means = cycle.scenario.cast, response.means()
        left = {s: means.get(per_stock("depletion", s, cast), 0) for s in cast.stocks}
        lost = [cast.label(stock) for stock in left if not left[stock] > _COLLAPSED]
        if lost or not np.isfinite(after[live]).all():
            which = " and ".join(lost) if lost and len(left) > 1 else "the stock"
            raise NotLinear(
                "no equilibrium",
                f"There is no equilibrium with fish in it: under this rule {which} collapses.",
            )
        drift = ((after - point) / response.scale)[live]
        distance = np.abs(drift).max(initial=0)
        # What is left of the steps keeps a smoothed map from coming any nearer.
        if distance < _TOLERANCE or (cycle.is_smoothed and 0.7 * last_distance < distance < 3e-3):
            if moves_in_steps(cycle, point, response):
                raise _MovesInSteps
            return found
        transition = response.slopes[: len(point), : len(point)][np.ix_(live, live)]
        stride = min(stride * (3 if distance < 1.5 * last_distance else 0.3), 1e7)
        step, stride = _step(
            transition, drift, point[live] / response.scale[live], stride, follows_flow
        )
        moved = np.zeros(len(point))
        moved[live] = step
        # Book-keeping states follow, in case they come to matter at the new point.
        others = after + response.scale * (response.slopes[: len(point), : len(point)] @ moved)
        others = np.where(np.isfinite(others) & (others * after >= 0), others, point)
        onward = np.where(live, point + moved * response.scale, others)
        # A TAC that decays to zero must not be carried below it.
        point, last_distance = np.where((onward < 0) & (after >= 0), 0, onward), distance
    if moves_in_steps(cycle, found.point, response):
        raise _MovesInSteps
    restless = describe(cycle.states.paths[np.flatnonzero(live)[np.argmax(np.abs(drift))]])
    raise NotLinear(
        "no equilibrium",
        f"No equilibrium was found: {restless} keeps moving. It may grow without limit, or the "
        "rule may jump back and forth across a threshold.",
    )


def _step(
    transition: Array, drift: Array, position: Array, stride: float, follows_flow: bool
) -> tuple[Array, float]:
    """The longest step that neither doubles a state nor takes most of it away."""
    identity = np.eye(len(drift))
    if follows_flow and np.abs(drift).max() > 1e-4:
        # Beyond this stride, an implicit step would run against a steadily growing mode.
        poles = np.linalg.eigvals(transition)
        fastest = poles.real[poles.imag == 0].max(initial=0) - 1
        stride = min(stride, 0.6 / fastest) if fastest > 1e-6 else stride
    while True:
        step = np.linalg.solve(identity * (1 + 1 / stride) - transition, drift)
        # A state whose own next value is negative is one that may be.
        stays_positive = (position > 0.1) & (position + drift > 0)
        excess = max(np.abs(step).max(), (-step / 0.7)[stays_positive].max(initial=0))
        if excess <= 1 or stride < 0.01:
            return step / max(excess, 1), stride
        if not follows_flow:
            return step / excess, stride
        stride /= 2
