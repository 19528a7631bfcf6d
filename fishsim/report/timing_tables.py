"""The costs of timings as data, and as a table to read."""

from __future__ import annotations

import json
import math
from typing import Any

import pandas as pd

from fishsim.engine.formatting import number
from fishsim.engine.functions import name_of
from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.timing.costs import Costs, Priced
from fishsim.evaluation.timing.delays import as_text
from fishsim.running.base_result import short_name

Stabilities = dict[Priced, dict[str, dict[str, Any]]]
"""For each timing, the verdicts on the `unchanged` rule and on the `retuned`."""


def as_data(costs: Costs, stabilities: Stabilities) -> list[dict[str, Any]]:
    return [
        {
            "label": one.delay.label,
            "changes": _plain(one.delay.changes),
            "unchanged": one.unchanged.statistics(),
            "best": _plain(one.retuned.point),
            "retuned": one.retuned.statistics(),
            "subject_to": list(map(str, costs.aim.limits)),
            "feasible": one.retuned.feasible,
            "binds": bool(one.search.binds),
            "difference": one.untuned_change,
            "cost": one.cost,
            "stability": stabilities[one],
        }
        for one in (costs.own, *costs.others)
    ]


def as_table(costs: Costs, stabilities: Stabilities) -> pd.DataFrame:
    """The same, with a column for each dotted path."""
    rows = as_data(costs, stabilities)
    for row in rows:
        row["changes"] = ", ".join(f"{k} = {as_text(v)}" for k, v in row["changes"].items())
        row["subject_to"] = " and ".join(row["subject_to"])
    table = pd.json_normalize(rows)
    return table.drop(columns=[name for name in table if str(name).endswith(".notes")])


def overview(costs: Costs, stabilities: Stabilities) -> pd.DataFrame:
    """As text: the scenario's own timing, and then the others by cost."""
    rows = []
    for one in (costs.own, *costs.ranked):
        unreliable = any(link.is_unreliable for link in one.delay.scenario.wiring().links)
        verdicts = {True: "if reliable" if unreliable else "yes", False: "no", None: "-"}
        row, untuned = {"Timing": one.delay.label}, one.unchanged.statistics()
        for name in dict.fromkeys(limit.statistic for limit in costs.aim.limits):
            row[f"{name} untuned"] = measured(name, untuned[name], untuned[f"{name}_se"])
        row["Stable untuned"] = verdicts[stabilities[one]["unchanged"]["stable"]]
        point, met, objective = one.retuned.point, one.retuned.feasible, costs.aim.objective
        for key, value in point.items():
            row[f"{short_name(key, point)} retuned"] = setting(value) if met else "-"
        value = one.retuned.statistics()[objective]
        row[f"{objective} retuned"] = measured(objective, value) if met else "-"
        row["Stable retuned"] = verdicts[stabilities[one]["retuned"]["stable"] if met else None]
        row["Cost"] = "limit not met" if not met else "" if one is costs.own else cost(one)
        rows.append(row)
    return pd.DataFrame(rows)


def measured(statistic: str, value: float, error: float = math.nan) -> str:
    if Statistic.of(statistic).measure.is_share:
        return percent(value, error)
    return number(value) + f" ± {number(error, 2)}" * math.isfinite(error)


def percent(share: float, error: float = math.nan) -> str:
    if not math.isfinite(share):
        return "-"
    if math.isfinite(error):
        decimals = 2 if 1e-9 < error < 5e-4 else 1
        return f"{100 * share:z.{decimals}f}% ± {100 * error:.{decimals}f}"
    return f"{100 * share:z.{int(abs(share) < 0.0995)}f}".removesuffix(".0") + "%"


def cost(one: Priced) -> str:
    return percent(one.cost["share"], one.cost["share_se"])


def setting(value: Any) -> str:
    return number(value) if isinstance(value, float) else as_text(value)


def _plain(settings: dict[str, Any]) -> Any:
    """With a user's function as its name."""
    return json.loads(json.dumps(settings, default=name_of))
