"""Equilibrium against F, with the biological and economic loops open and closed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.engine.parameters import plain
from fishsim.engine.varying import PerReplicate
from fishsim.errors import InputError
from fishsim.evaluation.runner import run
from fishsim.feedback.equilibrium import find_equilibrium
from fishsim.feedback.steady import NotLinear, per_stock, under_policy, without_disturbances
from fishsim.kernel.arrays import Array
from fishsim.populations.dynamics import Dynamics
from fishsim.running.assembly import era_of
from fishsim.running.conditioning import median_of
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("f", "catch", "biomass", "ssb", "effort", "capacity", "revenue", "cost", "profit")
_YEARS = 400
_SETTLED = 1e-4


def equilibrium_curves(scenario: BaseScenario, f: Iterable[float] | None = None) -> pd.DataFrame:
    """The steady state when F is limited to each value of `f`, for each set of closed loops.

    The column `f` is what the fleet then exerts, which capacity may hold below `target_f`.
    Management is left out: whatever rule holds F at a value, the equilibrium is the same.
    With several stocks, each is limited to the same F, and there is a column `stock`.
    """
    import pandas as pd

    steady = median_of(without_disturbances(scenario.only())[0])
    cast = steady.cast
    if f is None:
        briefs = era_of(steady).briefs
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
            whose = {"stock": cast.label(stock)} if len(cast.stocks) > 1 else {}
            frames.append(pd.DataFrame({**whose, "closed": label, "target_f": targets, **settled}))
    return pd.concat(frames, ignore_index=True)


def _highest_f(stock: str, model: Dynamics, cast: Cast) -> float:
    fleets = cast.fleets_on(stock).values()
    reach = sum(
        np.inf if one.capacity is None else one.capacity * one.catchability for one in fleets
    )
    return float(min(2 * model.msy.f.item(), model.max_f, reach))


def _at(scenario: BaseScenario, targets: Array) -> BaseScenario:
    def policy(part: float) -> dict[str, Any]:
        f = PerReplicate(part * targets) if len(targets) > 1 else part * targets.item()
        return {"rule": {"kind": "target_f", "f": plain(f, False)}, "control": "f"}

    length = {"years": _YEARS, "history": None, "replicates": len(targets)}
    return under_policy(scenario, policy).model_copy(update=length)


def _settle(scenario: BaseScenario, targets: Array) -> dict[str, dict[str, Array]]:
    """For each stock. Every F runs until it is still, and the few that never are get solved for."""
    result, cast = run(_at(scenario, targets), progress=False), scenario.cast
    last, moving = {}, {}
    for case, stock in enumerate(cast.stocks):
        table = result._sample(case)
        assert table is not None
        last[stock] = {n: table.columns[n][-1].copy() for n in _COLUMNS if n in table.columns}
        ssb = table.columns["ssb"]
        moving[stock] = np.ptp(ssb[-20:], axis=0) > _SETTLED * ssb[0]
    for index in np.flatnonzero(np.any(list(moving.values()), axis=0)):
        try:
            values = find_equilibrium(_at(scenario, targets[[index]])).values
        except NotLinear:
            values = {}
        for stock, columns in last.items():
            for name, column in columns.items() if values or moving[stock][index] else ():
                column[index] = values.get(per_stock(name, stock, cast), np.nan)
    return last
