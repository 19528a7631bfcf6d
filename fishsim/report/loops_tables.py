"""The tables of a feedback analysis, as they are printed and shown in its report."""

from __future__ import annotations

import math
from itertools import product
from typing import Any

import pandas as pd

from fishsim.agents.quantities import quantity
from fishsim.engine.formatting import number
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.headline import percent
from fishsim.feedback.sensitivities import outputs_by_stock
from fishsim.feedback.steady import per_stock
from fishsim.report.document import Listing
from fishsim.scenario.timing_words import delay_of

Verdicts = dict[str, dict[str, Any]]
_WIDEST_MAP = 12


def listings(
    analysis: BaseFeedback, extra: dict[str, pd.DataFrame], rules: Verdicts
) -> list[Listing]:
    graph = analysis.scenario.graph()
    loops = [
        (row["name"], row["path"], ", ".join(delay_of(graph, row["name"], {})), row["sign"])
        for row in analysis._loop_rows
        if row["sign"] != "inactive" or " via " not in row["name"]
    ]
    columns = ["Loop", "Path", "Timing", "Sign"]
    tables = [Listing("The loops", pd.DataFrame(loops, columns=columns))]
    if analysis.elasticities:
        caption = "Elasticity of the leading pole to each loop's gain. Above 0, the loop feeds it"
        tables.append(Listing(caption, _elasticities(analysis)))
    if analysis._opened_rows:
        rows = _stability_rows("Loop opened", {r["opened"]: r for r in analysis._opened_rows})
        tables.append(Listing("With each loop's signal held at its equilibrium value", rows))
    if analysis.equilibrium:
        caption = "The equilibrium" if analysis._equilibrium else "Means of a long run"
        tables.append(Listing(caption, _equilibrium(analysis)))
    if analysis.sd:
        caption = "Standard deviations under the scenario's random errors"
        if lost := analysis._long_run.share_lost:
            caption += (
                f". The linear model cannot show that {percent(lost)} of replicates are lost in "
                "years 101 to 300"
            )
        tables.append(Listing(caption, _deviations(analysis)))
    if "map" in extra:
        across, up = extra["map"].columns[:2]
        growth = extra["map"].pivot(index=up, columns=across, values="growth_per_year")
        if len(growth.columns) <= _WIDEST_MAP:
            cells = growth.map(lambda g: number(g, 4) + "*" * bool(g >= 1)).rename(columns=_label)
            caption = f"Growth per year, with {across} across. A star marks what is unstable"
            tables.append(Listing(caption, cells.rename(index=_label).reset_index()))
    if "sensitivity" in extra:
        rows = outputs_by_stock(extra["sensitivity"])
        by = ["parameter", "stock"] if rows["stock"].any() else ["parameter"]
        changes = rows.pivot(index=by, columns="output", values="relative_change")
        cells = changes.map(lambda change: "-" if pd.isna(change) else f"{change:+z.1%}")
        tables.append(Listing("The equilibrium's change for 10% more", cells.reset_index()))
    if rules:
        caption = "Every rule of this scenario (--rule NAME gives the details)"
        tables.append(Listing(caption, _stability_rows("Rule", rules)))
    return tables


def _equilibrium(analysis: BaseFeedback) -> pd.DataFrame:
    """A row for each stock."""
    cast, steady = analysis.scenario.cast, analysis.equilibrium or {}
    columns = {"Stock": [*map(cast.label, cast.stocks)]} if len(cast.stocks) > 1 else {}
    for name in ("ssb", "catch", "discards", "f", "effort", "capacity", "profit"):
        keys = [per_stock(name, stock, cast) for stock in cast.stocks]
        if any(steady.get(key, 0) > 1e-9 if name == "discards" else key in steady for key in keys):
            title = quantity(name).title(cast.units)
            columns[title] = [number(steady.get(key, math.nan)) for key in keys]
    return pd.DataFrame(columns)


def _elasticities(analysis: BaseFeedback) -> pd.DataFrame:
    rows = [
        (loop, f"{e.real:+z.4f}", f"{e.imag:+z.4f}") for loop, e in analysis.elasticities.items()
    ]
    return pd.DataFrame(rows, columns=["Loop", "Log growth", "Frequency (radians a year)"])


def _deviations(analysis: BaseFeedback) -> pd.DataFrame:
    cast, linear, simulated = analysis.scenario.cast, analysis.sd or {}, analysis.simulated_sd or {}
    rows = []
    for stock, name in product(cast.stocks, ("ssb", "catch")):
        if (key := per_stock(name, stock, cast)) in linear:
            whose = f", {cast.label(stock)}" * (len(cast.stocks) > 1)
            title = quantity(name).title(cast.units) + whose
            rows.append((title, number(linear[key]), number(simulated[key])))
    return pd.DataFrame(rows, columns=["Quantity", "Linear model", "Simulated"])


def _label(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _stability_rows(heading: str, rows: Verdicts) -> pd.DataFrame:
    """Where the rows have an outcome, that and the share lost come first."""

    def cells(row: dict[str, Any]) -> dict[str, str]:
        growth, period = row["growth_per_year"], row["period_years"]
        runs = {}
        if "outcome" in row:
            runs = {"Without noise": row["outcome"], "Lost with noise": percent(row["share_lost"])}
        return runs | {
            "Stable": "-" if row["stable"] is None else "yes" if row["stable"] else "no",
            "Growth per year": "-" if growth is None else f"{growth:.4f}",
            "Period (years)": f"{period:.1f}" if period else "-",
        }

    return pd.DataFrame([{heading: name, **cells(row)} for name, row in rows.items()])
