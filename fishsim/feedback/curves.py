"""Equilibrium against F, with the biological and economic loops open and closed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from fishsim.agents.manager import Manager
from fishsim.assembly import wiring_and_world
from fishsim.conditioning import median_of
from fishsim.engine.varying import PerReplicate
from fishsim.errors import InputError
from fishsim.evaluation.runner import run
from fishsim.feedback.equilibrium import find_equilibrium
from fishsim.feedback.steady import NotLinear, without_disturbances
from fishsim.kernel.arrays import Array
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("f", "catch", "biomass", "ssb", "effort", "capacity", "revenue", "cost", "profit")
_YEARS = 400
_SETTLED = 1e-4


def equilibrium_curves(scenario: ScenarioSpec, f: Iterable[float] | None = None) -> pd.DataFrame:
    """The steady state when F is limited to each value of `f`, for each set of closed loops.

    The column `f` is what the fleet then exerts, which capacity may hold below `target_f`.
    Management is left out: whatever rule holds F at a value, the equilibrium is the same.
    """
    import pandas as pd

    steady = median_of(without_disturbances(scenario.only())[0])
    if f is None:
        dynamics, fleets = wiring_and_world(steady)[1].dynamics, steady.all_fleets.values()
        reach = sum(np.inf if k.capacity is None else k.capacity * k.catchability for k in fleets)
        f = np.linspace(0, min(2 * dynamics.msy.f.item(), dynamics.max_f, reach), 61)
    targets = np.array(list(f), dtype=float)
    if not targets.size or not (targets >= 0).all():
        raise InputError("must be one or more values of F, none below 0.", "f")
    invests = any(fleet.invests for fleet in steady.all_fleets.values())
    frames = []
    for economic, biological in product((False, True)[: 1 + invests], (False, True)):
        closed = {"biological": biological, **({"economic": economic} if invests else {})}
        opened = steady.model_copy(update={"open_loops": tuple(k for k in closed if not closed[k])})
        label = " and ".join(name for name in closed if closed[name]) or "none"
        frames.append(
            pd.DataFrame({"closed": label, "target_f": targets, **_settle(opened, targets)})
        )
    return pd.concat(frames, ignore_index=True)


def _at(scenario: ScenarioSpec, f: PerReplicate | float, replicates: int) -> ScenarioSpec:
    manager = Manager(rule={"kind": "target_f", "f": f}, control="f")  # type: ignore[arg-type]
    return scenario.model_copy(
        update={"manager": manager, "years": _YEARS, "history": None, "replicates": replicates}
    )


def _settle(scenario: ScenarioSpec, targets: Array) -> dict[str, Array]:
    """Let every F run until it is still, and solve for the few that never are."""
    table = run(_at(scenario, PerReplicate(targets), len(targets)), progress=False)._sample(0)
    assert table is not None
    columns = {name: table.columns[name] for name in _COLUMNS if name in table.columns}
    last = {name: column[-1].copy() for name, column in columns.items()}
    ssb = columns["ssb"]
    for index in np.flatnonzero(np.ptp(ssb[-20:], axis=0) > _SETTLED * ssb[0]):
        try:
            values = find_equilibrium(_at(scenario, float(targets[index]), 1)).values
        except NotLinear:
            values = {}
        for name, column in last.items():
            column[index] = values.get(name, np.nan)
    return last
