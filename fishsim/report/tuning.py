"""The report of a tuning."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd

from fishsim.evaluation.tuning import Search
from fishsim.formatting import number
from fishsim.plots.comparison import tuning
from fishsim.report.document import Listing, Picture, Report
from fishsim.report.scenarios import about


def findings(search: Search) -> list[str]:
    values = ", ".join(f"{key} = {_shown(value)}" for key, value in search.best.items())
    limits = " and ".join(map(str, search.constraints))
    if not search.feasible:
        broken = [
            one for one in search.constraints if not one.excess(search.tuned[one.statistic]) <= 0
        ]
        misses = ", ".join(
            f"{one.statistic} is {number(search.tuned[one.statistic])}" for one in broken
        )
        return [
            f"The constraints cannot be met: no value tried gives {limits}.",
            f"The nearest is {values}, where {misses}. Widen the range, or loosen a constraint.",
        ]
    aim = f"{'highest' if search.maximise else 'lowest'} {search.objective}"
    sentences = [f"The {aim}{f' with {limits}' * bool(limits)} is at {values}."]
    sentences += [_on_fresh_draws(search, one) for one in search.constraints]
    for key, (low, high) in search.ranges.items():
        if min(search.best[key] - low, high - search.best[key]) < 0.002 * (high - low):
            sentences.append(f"{key} is at the edge of its range, so a wider one may do better.")
    return sentences


def confirmation(search: Search) -> pd.DataFrame:
    names = [name for name in search.tuned if f"{name}_se" in search.tuned]
    rows = [
        [
            search._title(name),
            *(
                f"{number(v[name])} ± {number(v[f'{name}_se'], 2)}"
                for v in (search.tuned, search.fresh)
            ),
        ]
        for name in names
    ]
    return pd.DataFrame(rows, columns=["", "On the tuning draws", "On fresh draws"])


def as_data(search: Search) -> dict[str, Any]:
    keys = ("best", "feasible", "confirmed", "tuned", "fresh", "confirming_seed")
    return {
        **{key: getattr(search, key) for key in keys},
        "pareto": search.pareto.to_dict("records"),
    }


def tuning_report(search: Search) -> Report:
    given = [f"{key}={low:g}:{high:g}" for key, (low, high) in search.ranges.items()]
    given += [f"{key}={','.join(map(str, values))}" for key, values in search.choices.items()]
    options = [f"--parameter {text}" for text in given]
    options += [f"--{'maximise' if search.maximise else 'minimise'} {search.objective}"]
    options += [f'--subject-to "{one}"' for one in search.constraints]
    return about(
        search.scenario,
        f"tune {' '.join(options)}",
        title=f"Tuning {search.scenario.name}",
        findings=findings(search),
        pictures=[Picture("pareto", "The points that were tried.", partial(tuning, search))],
        listings=[Listing("The answer, with Monte Carlo standard errors", confirmation(search))],
        data={
            "tuning.json": as_data(search),
            "evaluations.csv": search.evaluations,
            "pareto.csv": search.pareto,
        },
    )


def _on_fresh_draws(search: Search, constraint: Any) -> str:
    value, error = search.fresh[constraint.statistic], search.fresh[f"{constraint.statistic}_se"]
    if constraint.excess(value) <= 0:
        return f"On fresh draws, {constraint} holds: it is {number(value)}."
    # Both the tuning and the check have an error of about this size.
    if constraint.excess(value) <= 1.96 * 2**0.5 * error:
        return (
            f"On fresh draws, {constraint} is missed ({number(value)}), though within Monte Carlo "
            "error. To be sure of it, tighten it a little or run more replicates."
        )
    return f"On fresh draws, {constraint} fails: it is {number(value)}. Tune with more replicates."


def _shown(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)
