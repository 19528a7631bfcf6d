"""Making each replicate's history agree with what is known: by solving, and by rejection."""

from __future__ import annotations

from typing import Any

import numpy as np

from fishsim.agents.assessor import Assessor
from fishsim.agents.history import History
from fishsim.agents.manager import Manager
from fishsim.agents.phases import Phase
from fishsim.engine.recorder import Recorder
from fishsim.engine.settings import leaves
from fishsim.engine.simulation import Simulation
from fishsim.engine.streams import QuietStreams, Streams
from fishsim.engine.varying import is_varying_table, varying_from
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import assemble, run_past, streams_for
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast

TOLERANCE = 1e-6
"""How near a replicate's depletion is brought to its target."""
MAX_ATTEMPTS = 200
_WIDEST_FACTOR = 1e4


def conditioned_streams(scenario: BaseScenario, replicates: Array) -> Streams:
    """Streams whose replicates meet each history's depletion and requirements."""
    streams, histories = streams_for(scenario, replicates), scenario.cast.histories.values()
    if not any(history.adjust or history.require for history in histories):
        return streams
    unwatched = _without_observers(scenario)
    attempts, pending = np.zeros(len(replicates), dtype=int), np.arange(len(replicates))
    trial = streams
    while True:
        trial.keep_draws()
        for stock, key in scenario.cast.adjusted_keys():
            trial.solved[key] = values = _solve(unwatched, trial, stock, key)
            shape = (*values.shape[:-1], len(replicates))
            streams.solved.setdefault(key, np.empty(shape))[..., pending] = values
        if not any(history.require for history in histories):
            return streams
        pending = pending[~_acceptable(run_past(unwatched, trial))]
        if not pending.size:
            streams.redraw(attempts)
            return streams
        attempts[pending] += 1
        if attempts.max() == MAX_ATTEMPTS or not scenario.noise:
            raise InputError(
                f"{len(pending)} of {len(replicates)} replicates met these in none of "
                f"{attempts.max()} draws. Loosen them, or widen the parameters' distributions.",
                "history.require",
            )
        trial = streams_for(scenario, replicates[pending])
        trial.redraw(attempts[pending])


def unmet_depletion(history: History | None, final_depletion: Array) -> Array:
    """The replicates for which no value of the adjusted key gives the depletion asked for."""
    if history is None or history.depletion is None or not history.solve_with_noise:
        return np.zeros(len(final_depletion), dtype=bool)
    return np.abs(final_depletion - history.depletion) > 100 * TOLERANCE


def median_of(scenario: BaseScenario) -> BaseScenario:
    """The scenario with a plain number for each that varies or is solved for."""
    first = np.zeros(1, dtype=int)
    medians = {
        key: np.ravel(varying_from(value).values(0.0, first)).item()
        for key, value in leaves(scenario.only().settings())
        if isinstance(value, dict) and is_varying_table(value)
    }
    scenario = scenario.only().set(medians) if medians else scenario
    cast = scenario.only().cast
    if not any(history.adjust or history.require for history in cast.histories.values()):
        return scenario
    tables = {"history", *map(cast.history_key, cast.histories)}
    quiet = scenario.only().set({"noise": False, **{f"{table}.require": None for table in tables}})
    changes: dict[str, object] = dict.fromkeys(
        f"{table}.{key}"
        for table in tables
        for key in ("depletion", "adjust", "solve_with_noise", "straight", "require")
    )
    for key, values in conditioned_streams(quiet, first).solved.items():
        changes[key] = values.item() if values.ndim == 1 else values.ravel().tolist()
        if values.ndim == 2:
            changes[key.replace(".catch", ".years")] = None
    return scenario.set(changes)


def _without_observers(scenario: BaseScenario) -> BaseScenario:
    """Nothing that the Assessor or the Manager does can change the past, so spare their work."""
    if scenario.links or scenario.changes or scenario.assessors or scenario.managers:
        return scenario
    blind = Assessor(estimate=False).model_copy(update={"sources": {}})
    idle = Manager(rule="open_access")  # type: ignore[arg-type]
    opened = tuple(loop for loop in scenario.open_loops if not loop.startswith("management"))
    return scenario.model_copy(update={"assessor": blind, "manager": idle, "open_loops": opened})


class _WithoutNoise(QuietStreams):
    """Each replicate's own parameters, but none of its yearly deviations."""

    def __init__(self, drawn: Streams) -> None:
        super().__init__(drawn.seed, drawn.replicates, drawn.clock)
        self._drawn, self.solved = drawn, dict(drawn.solved)

    def normal(self, source: str, step: int | None = None) -> float | Array:
        return self._drawn.normal(source) if step is None else 0.0


def _solve(scenario: BaseScenario, streams: Streams, stock: str, key: str) -> Array:
    """The value of the adjusted key that puts each replicate at its depletion, or nearest it."""
    from scipy.optimize import elementwise

    history, everyone = scenario.cast.histories[stock], np.arange(len(streams.replicates))
    if history.straight:
        return _straight_catches(scenario, streams, stock, key)
    settings = {"stock": scenario.cast.stocks[stock].settings(True), "history": history.settings()}
    guess = dict(leaves(settings))[history.adjust or ""]

    known: list[tuple[Array, Array]] = []

    def excess(log_factor: Array, positions: Array) -> Array:
        # The root finder begins by asking again for the ends of its bracket.
        for where, value in known:
            if np.array_equal(where, log_factor):
                return value.copy()
        whole = np.array_equal(positions, everyone)
        batch = streams if whole else streams.at(positions.ravel().astype(int))
        batch = batch if history.solve_with_noise else _WithoutNoise(batch)
        batch.solved = {**batch.solved, key: guess * np.exp(log_factor.ravel())}
        past = run_past(scenario, batch, recorded=())
        past.recorder = Recorder(range(1), positions.size)
        past.advance_to(0, before_phase=Phase.OBSERVE)
        wanted = past.eras[0].cast.histories[stock].depletion
        difference: Array = past.recorder.columns[stock, "depletion"][0] - wanted
        past.close()
        return difference.reshape(positions.shape)

    widest = np.log(_WIDEST_FACTOR)
    start = np.full(len(everyone), 0.25)
    found = elementwise.bracket_root(
        excess, -start, start, args=(everyone,), maxiter=int(np.log2(widest / 0.5)) + 1
    )
    (left, right), (at_left, at_right) = found.bracket, found.f_bracket
    best = np.where(np.abs(at_left) < np.abs(at_right), left, right)
    if (inside := np.flatnonzero(found.success)).size:
        known += [(left[inside], at_left[inside]), (right[inside], at_right[inside])]
        tolerances: Any = {"fatol": TOLERANCE, "xatol": 1e-12}
        best[inside] = elementwise.find_root(
            excess, (left[inside], right[inside]), args=(inside,), tolerances=tolerances
        ).x
    return guess * np.exp(best)


def _straight_catches(scenario: BaseScenario, streams: Streams, stock: str, key: str) -> Array:
    """Each year, the catch that leaves the stock on a straight line to its depletion."""
    history = scenario.cast.histories[stock]
    batch = streams if history.solve_with_noise else _WithoutNoise(streams)
    years, ones = history.length, np.ones(len(streams.replicates))
    catches = batch.solved[key] = np.zeros((years, len(ones)))
    past = assemble(scenario, batch)
    past.begin(scenario.cast.first_step)
    now = past.contexts[stock]
    last = past.eras[0].cast.histories[stock].depletion * now.brief.unfished_ssb * ones
    for year, level in enumerate(np.linspace(now.state.numbers[0], last, years + 1)[1:]):
        past.advance_to((year - years) * scenario.seasons, before_phase=Phase.OBSERVE)
        biomass, _, surplus = now.state.numbers
        catches[year] = np.maximum(biomass + surplus - level, 0)
    return catches


def _acceptable(past: Simulation) -> Array:
    years = np.array([past.clock.year(step) for step in past.recorder.steps])
    acceptable = np.ones(len(past.streams.replicates), dtype=bool)
    cast: Cast = past.eras[0].cast
    columns = past.recorder.columns
    for stock, history in cast.histories.items():
        for requirement in history.require:
            first, last = requirement.first_year, requirement.last_year
            rows = years >= (years[0] if first is None else first)
            rows &= years <= (years[-1] if last is None else last)
            # A lone fleet's catch and F are recorded only as the stock's.
            for agent in (
                requirement.fleets if requirement.fleets and len(cast.fleets) > 1 else [stock]
            ):
                mixed = agent in cast.fleets and cast.fleets[agent].is_mixed
                name = requirement.quantity + f"@{cast.label(stock)}" * mixed
                acceptable &= requirement.is_met(columns[agent, name][rows])
    return acceptable
