"""The risk of constant-catch and constant-F policies: which falls recover, and which do not."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.agents.manager import Manager
from fishsim.engine.parameters import plain
from fishsim.errors import InputError
from fishsim.evaluation.outcome import Outcome
from fishsim.evaluation.runner import run
from fishsim.feedback.steady import one_case, under_policy
from fishsim.kernel.arrays import Array
from fishsim.scenario.base_scenario import BaseScenario

if TYPE_CHECKING:
    import pandas as pd


def risk(
    scenario: BaseScenario,
    *,
    catch: Iterable[float] = (),
    f: Iterable[float] = (),
    threshold: float = 0.2,
    recovery: float = 0.3,
    recovery_years: int = 20,
) -> pd.DataFrame:
    """For each policy, the shares of replicates that are `safe`, that `recovered`, and `lost`.

    An excursion begins when depletion falls below `threshold`, and ends when it regains
    `recovery`. It counts if it begins within the scenario's years, and the replicate is lost if
    it has not ended `recovery_years` after them. F is held exactly, and not through a TAC.
    With several stocks, the policy holds on each, and each has its rows.
    """
    import pandas as pd

    policies = [("constant catch", float(level)) for level in catch]
    policies += [("constant F", float(level)) for level in f]
    if not policies:
        raise InputError("give levels of catch, of f, or of both.")
    if not 0 < threshold <= recovery < 1 or recovery_years < 1:
        raise InputError("give 0 < threshold <= recovery < 1, and recovery_years of 1 or more.")
    longer = one_case(scenario).set({"years": scenario.years + recovery_years})
    variants = [under_policy(longer, partial(_manager, *policy)) for policy in policies]
    if longer.managers:
        results = [(result, 0) for result in map(run, variants)]
    else:
        rules = {str(i): plain(one.manager, False) for i, one in enumerate(variants)}
        together = run(longer.model_copy(update={"manager": Manager(), "rules": rules}))
        results = [(together, i * len(longer.cast.stocks)) for i in range(len(policies))]
    rows = []
    for (policy, level), (result, first) in zip(policies, results, strict=True):
        for index in range(first, first + len(longer.cast.stocks)):
            outcomes = [Outcome(piece) for piece in result._pieces(index)]
            depletion = np.hstack([outcome.depletion for outcome in outcomes])
            caught = np.hstack([outcome.catch[: scenario.years] for outcome in outcomes])
            shares = classify(depletion < threshold, depletion >= recovery, scenario.years)
            row = {**result._cases[index].group_labels, "policy": policy, "level": level}
            rows.append({**row, **shares, "mean_catch": caught.mean()})
    return pd.DataFrame(rows)


def classify(below: Array, restored: Array, years: int) -> dict[str, Any]:
    """The masks are (years and more, replicates)."""
    restored_later = np.logical_or.accumulate(restored[::-1])[::-1]
    fell, lost = below[:years].any(axis=0), (below & ~restored_later)[:years].any(axis=0)
    return {"safe": np.mean(~fell), "recovered": np.mean(fell & ~lost), "lost": np.mean(lost)}


def _manager(policy: str, level: float, part: float) -> dict[str, Any]:
    if policy == "constant catch":
        return {"rule": {"kind": "constant_catch", "catch": level * part}}
    return {"rule": {"kind": "target_f", "f": level * part}, "control": "f"}
