"""Equilibrium against F, with the biological and economic loops open and closed."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.engine.hooks import is_overridden
from fishsim.engine.parameters import plain
from fishsim.engine.recorder import Recorder
from fishsim.engine.varying import PerReplicate
from fishsim.errors import InputError
from fishsim.feedback.equilibrium import find_equilibrium
from fishsim.feedback.steady import NotLinear, per_stock, under_policy, without_disturbances
from fishsim.feedback.tipping import lower_branch
from fishsim.kernel.arrays import Array
from fishsim.populations.dynamics import Dynamics
from fishsim.running.assembly import era_of, run_past, streams_for
from fishsim.running.conditioning import median_of
from fishsim.running.records import Columns, timeseries_of
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("f", "catch", "biomass", "ssb", "effort", "capacity", "revenue", "cost", "profit")
_YEARS, _STRETCH = 400, 20
_STILL, _SETTLED = 1e-9, 1e-4
"""The movement over a stretch that ends a run early, and that which passes at its full length."""


def equilibrium_curves(scenario: BaseScenario, f: Iterable[float] | None = None) -> pd.DataFrame:
    """The steady state when F is limited to each value of `f`, for each set of closed loops.

    The column `f` is what the fleet then exerts, which capacity may hold below `target_f`.
    Management is left out: whatever rule holds F at a value, the equilibrium is the same.
    With several stocks, each is limited to the same F, and there is a column `stock`.

    A stock with a tipping point also has `lower_biomass`, `lower_ssb` and `lower_catch`: the
    unstable equilibrium below which it is lost, where the biological loop alone is closed.
    """
    import pandas as pd

    steady = median_of(without_disturbances(scenario.only())[0])
    cast, briefs = steady.cast, era_of(steady).briefs
    if f is None:
        f = np.linspace(0, max(_highest_f(s, briefs[s].model, cast) for s in cast.stocks), 61)
    targets = np.array(list(f), dtype=float)
    if not targets.size or not (targets >= 0).all():
        raise InputError("must be one or more values of F, none below 0.", "f")
    invests = any(fleet.invests for fleet in cast.fleets.values())
    frames = []
    for economic, biological in product((False, True)[: 1 + invests], (False, True)):
        closed = {"biological": biological, **({"economic": economic} if invests else {})}
        opened = steady.model_copy(update={"open_loops": tuple(k for k in closed if not closed[k])})
        label = " and ".join(name for name in closed if closed[name]) or "none"
        for stock, settled in _settle(opened, targets).items():
            if label == "biological":
                settled |= _tipping_points(stock, briefs[stock].model, cast, targets, settled)
            whose = {"stock": cast.label(stock)} if len(cast.stocks) > 1 else {}
            frames.append(pd.DataFrame({**whose, "closed": label, "target_f": targets, **settled}))
    return pd.concat(frames, ignore_index=True)


def _highest_f(stock: str, model: Dynamics, cast: Cast) -> float:
    return min(2 * model.msy.f.item(), _reach(stock, model, cast))


def _reach(stock: str, model: Dynamics, cast: Cast) -> float:
    fleets = cast.fleets_on(stock).values()
    reach = sum(
        np.inf if one.capacity is None else one.capacity * one.catchability for one in fleets
    )
    return float(min(model.max_f, reach))


def _tipping_points(
    stock: str, model: Dynamics, cast: Cast, targets: Array, settled: Columns
) -> Columns:
    """From the stock's own model, so only if that also gives the equilibria that the run found."""
    agent = cast.stocks[stock]
    # These may act on a small stock alone, and the model knows nothing of them.
    if getattr(agent, "recruit_caps", ()) or getattr(agent, "weight_change", None):
        return {}
    if is_overridden(agent, "recruits") or is_overridden(agent, "extra_mortality"):
        return {}
    alive = settled["ssb"] > _SETTLED * model.unfished.ssb
    f = np.where(alive, settled["f"], np.minimum(targets, _reach(stock, model, cast)))
    lower = lower_branch(model, f)
    found = lower["biomass"] >= (agent.extinction_threshold or 0)
    agrees = np.isclose(model.equilibrium(f).ssb, settled["ssb"], rtol=0.01)
    if not (alive & found).any() or not agrees[alive & found].all():
        return {}
    return {f"lower_{name}": np.where(found, column, np.nan) for name, column in lower.items()}


def _at(scenario: BaseScenario, targets: Array) -> BaseScenario:
    def policy(part: float) -> dict[str, Any]:
        f = PerReplicate(part * targets) if len(targets) > 1 else part * targets.item()
        return {"rule": {"kind": "target_f", "f": plain(f, False)}, "control": "f"}

    length = {"years": _YEARS, "history": None, "replicates": len(targets)}
    return under_policy(scenario, policy).model_copy(update=length)


def _settle(scenario: BaseScenario, targets: Array) -> dict[str, dict[str, Array]]:
    """For each stock. Every F runs until it is still, and the few that never are get solved for."""
    cast = scenario.cast
    opening, latest = _run_until_still(_at(scenario, targets))
    last, moving, piles_up = {}, {}, np.zeros(len(targets), dtype=bool)
    for stock, recorded in latest.items():
        last[stock] = {name: column[-1].copy() for name, column in recorded.items()}
        ssb = recorded["ssb"]
        moving[stock] = np.ptp(ssb, axis=0) > _SETTLED * opening[stock]["ssb"][0]
        # An unfished pool whose surplus is held gains the same each year, without end.
        gains = np.diff(ssb, axis=0)
        piles_up |= moving[stock] & (np.ptp(gains, axis=0) < _STILL * gains[-1])
    for index in np.flatnonzero(np.any(list(moving.values()), axis=0)):
        values: dict[str, float] = {}
        if not piles_up[index]:
            with suppress(NotLinear):
                values = find_equilibrium(_at(scenario, targets[[index]])).values
        for stock, columns in last.items():
            for name, column in columns.items() if values or moving[stock][index] else ():
                column[index] = values.get(per_stock(name, stock, cast), np.nan)
    return last


def _run_until_still(scenario: BaseScenario) -> tuple[dict[str, Columns], dict[str, Columns]]:
    """The first and the last stretch of years, by stock."""
    steps, width = _STRETCH * scenario.seasons, scenario.replicates
    simulation = run_past(scenario, streams_for(scenario, np.arange(width)))
    first: dict[str, Columns] = {}
    for start in range(0, _YEARS * scenario.seasons, steps):
        simulation.recorder = Recorder(range(start, start + steps), width, _COLUMNS)
        with np.errstate(all="ignore"):
            simulation.advance_to(start + steps)
        latest = {
            stock: {name: table.columns[name] for name in _COLUMNS if name in table.columns}
            for stock, table in timeseries_of(simulation).items()
        }
        first = first or latest
        if not any(
            (np.ptp(column, axis=0) > _STILL * np.abs(first[stock][name]).max(axis=0)).any()
            for stock, columns in latest.items()
            for name, column in columns.items()
        ):
            break
    simulation.close()
    return first, latest
