"""The growth of a small disturbance, measured in runs where no pole describes it."""

from __future__ import annotations

import numpy as np

from fishsim.engine.recorder import Recorder
from fishsim.feedback.equilibrium import Equilibrium
from fishsim.feedback.fate import KickedRun
from fishsim.feedback.quiet_runs import KICK, QuietRun
from fishsim.feedback.swings import time_between_rises
from fishsim.kernel.arrays import TINY, Array

_SIZE = 1e-4
_DIRECTIONS = 12
_YEARS_BETWEEN_RESCALINGS = 5
YEARS_AFTER_A_KICK = 60


def rescaled_growth(equilibrium: Equilibrium, line: Array, years: int) -> complex:
    """On a kink, as a pole. Disturbances are kept small, and cross the kink as they will.

    The columns of `line` are the directions in which the fishery is free to drift.
    """
    cycle, point, live = equilibrium.cycle, equilibrium.point, equilibrium.structure.live
    scale, width = equilibrium.response.scale[live, None], _DIRECTIONS + 1
    cycles = -(-_YEARS_BETWEEN_RESCALINGS // cycle.years)
    steps, stocks = (
        range(cycle.start, cycle.start + cycles * cycle.steps),
        cycle.scenario.cast.stocks,
    )
    disturbance = np.random.default_rng(0).normal(size=(live.sum(), _DIRECTIONS))
    disturbance = np.where(point[live, None] < _SIZE * scale, np.abs(disturbance), disturbance)
    sizes, swings = [], []
    for _ in range(max(years // (cycles * cycle.years), 8)):
        columns = np.repeat(point[:, None], width, axis=1)
        columns[live, 1:] += _SIZE * scale * disturbance / (_length(disturbance) + TINY)
        simulation, _ = cycle.batch(columns)
        simulation.recorder = Recorder(steps, width)
        with np.errstate(all="ignore"):
            simulation.advance_to(steps.stop)
        after = cycle.states.read(simulation.live_state(), width)[live] / (_SIZE * scale)
        disturbance = after[:, 1:] - after[:, :1]
        disturbance -= line @ (line.T @ disturbance)
        sizes.append(_length(disturbance))
        ssb = sum(simulation.recorder.columns[stock, "depletion"] for stock in stocks)
        swings.append(np.asarray(ssb)[:: cycle.scenario.seasons])
    measured = slice(len(sizes) // 4, None)
    logs = np.log(np.array(sizes[measured]) + TINY)
    # Weights that taper at both ends make the mean of a cycle converge far sooner.
    rates = np.average(logs, axis=0, weights=np.hanning(len(logs) + 2)[1:-1])
    slowest, record = int(np.argmax(rates)), np.vstack(swings[measured])
    growth = np.exp(rates[slowest] / (cycles * cycle.years))
    return _as_a_pole(growth, record[:, slowest + 1] - record[:, 0])


def growth_after_a_kick(settled: KickedRun) -> complex:
    """For a response that changes as the record grows: between a kick's first and second half."""
    run = QuietRun(settled.run.scenario, 2, settled.last_state(copies=2))
    run.run_on(YEARS_AFTER_A_KICK + 1, np.array([[1, KICK]]))
    gaps = [np.diff(record["depletion"][1:], axis=1)[:, 0] for record in run.stocks.values()]
    first, second = np.abs(gaps).reshape(len(gaps), 2, -1).max(axis=(0, 2))
    growth = (second / (first + TINY)) ** (2 / YEARS_AFTER_A_KICK)
    return _as_a_pole(growth, max(gaps, key=np.ptp))


def _length(columns: Array) -> Array:
    return np.sqrt((columns**2).sum(axis=0))


def _as_a_pole(growth: float, swing: Array) -> complex:
    period = time_between_rises(swing) if growth > 0.1 else None
    return complex(growth * np.exp(2j * np.pi / period) if period else growth)
