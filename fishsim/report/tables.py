"""A comparison set out for reading, as tables and in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from fishsim.engine.formatting import counted, number
from fishsim.engine.settings import leaves
from fishsim.evaluation.summary import Comparison
from fishsim.kernel.arrays import Array
from fishsim.plots.by_stock import comparisons_by_stock, in_stock_order, joined, rows_by_stock

_IMPLAUSIBLE, _SHORT_LIST = 5, 10


def readable_summary(comparison: Comparison, errors: bool = False) -> pd.DataFrame:
    """The summary as text, with labels and units. A few rules go across; many go down."""
    summary, columns = comparison.summary, {}
    for one in comparison.statistics:
        pairs = zip(summary[one.name], summary[f"{one.name}_se"], strict=True)
        columns[comparison.title(one)] = [
            number(value) + (f" ± {number(error, 2)}" if errors and error > 1e-9 else "")
            for value, error in pairs
        ]
    if summary["dropped"].any():
        used, asked = summary["replicates"], summary["replicates"] + summary["dropped"]
        columns["Replicates"] = [f"{a:,} of {b:,}" for a, b in zip(used, asked, strict=True)]
    table = pd.DataFrame(columns, index=comparison.result._titles())
    return _upright(table.iloc[in_stock_order(comparison.result)])


def readable_differences(comparison: Comparison, differences: pd.DataFrame) -> pd.DataFrame:
    """A star marks a difference that is clear of Monte Carlo error."""
    result, labels = comparison.result, list(comparison.result._cases[0].labels)
    titles = {
        tuple(c.labels.values()): t for c, t in zip(result._cases, result._titles(), strict=True)
    }
    headings = {one.name: comparison.title(one) for one in comparison.statistics}
    cells: dict[str, dict[str, str]] = {}
    for row in pd.concat(rows_by_stock(differences).values()).to_dict("records"):
        text = (
            f"{'+' * (row['difference'] > 1e-9)}{number(row['difference'])}{' *' * row['distinct']}"
        )
        cells.setdefault(headings[row["statistic"]], {})[
            titles[tuple(row[key] for key in labels)]
        ] = text
    return _upright(pd.DataFrame(cells))


def findings(comparison: Comparison) -> list[str]:
    """The best and the worst on the leading statistics. Several stocks have an entry each."""
    parts = comparisons_by_stock(comparison)
    if len(parts) == 1:
        return _extremes(comparison)
    found = {stock: " ".join(_extremes(part)) for stock, part in parts.items()}
    entries = [f"For {stock}. {sentences}" for stock, sentences in found.items() if sentences]
    return [
        f"There are {len(parts)} stocks, and each is judged on its own.",
        *entries,
        *_totals(comparison),
    ]


def _totals(comparison: Comparison) -> Iterator[str]:
    """Money adds up over stocks, and a mixed fleet is judged by the sum."""
    stocks = len(comparison.result._levels["stock"])
    titles = comparison.result._titles(without="stock")[::stocks]
    for one in comparison.statistics:
        if (
            one.measure.adds_up
            and one.measure.unit == "{money}"
            and not (one.stock or one.percentile)
        ):
            by_case = np.nansum(comparison.summary[one.name].to_numpy().reshape(-1, stocks), axis=1)
            yield f"{comparison.title(one)}, summed over the stocks: {_span(by_case, titles)}."


def _span(values: Array, titles: list[str]) -> str:
    high, low = int(np.nanargmax(values)), int(np.nanargmin(values))
    if number(values[high]) == number(values[low]):
        return f"{number(values[high])}{' in every case' * (len(titles) > 1)}"
    return f"from {number(values[low])} ({titles[low]}) to {number(values[high])} ({titles[high]})"


def _extremes(comparison: Comparison) -> list[str]:
    summary, titles = comparison.summary, comparison.result._titles()
    judged = [one for one in comparison.statistics if one.measure.better]
    leading = [*judged[:2], *[one for one in judged[2:] if one.name.startswith("risk")][:1]]
    sentences = []
    for one in leading or comparison.statistics[:1]:
        values, title = summary[one.name].to_numpy(), comparison.title(one)
        if not np.isnan(values).all():
            sentences.append(f"{title}: {_span(values, titles)}.")
    return sentences


def _likely_percentages(settings: dict[str, Any]) -> list[str]:
    return [
        f"{key} is {value:g}, which is a fraction and not a percentage. "
        f"Did you mean {value / 100:g}?"
        for key, value in leaves(settings)
        if key.rpartition(".")[2] in ("cv", "log_sd", "f", "initial_f")
        and isinstance(value, int | float)
        and value >= _IMPLAUSIBLE
    ]


def _repeated_draws(settings: dict[str, Any]) -> list[str]:
    """A short list is a set of chosen levels, but a long one is a sample, as from a fit."""
    for key, value in leaves(settings):
        count = len(value.get("per_replicate", ())) if isinstance(value, dict) else 0
        if _SHORT_LIST < count < settings["replicates"]:
            return [
                f"The {count:,} values of {key} repeat, and the standard errors leave out the "
                "error of having so few. List more, as with `fishsim fit --replicates`."
            ]
    return []


def cautions(comparison: Comparison) -> list[str]:
    """Whether the replicates were enough, and what happened on the way."""
    result = comparison.result
    repeated = _repeated_draws(result._settings)
    sentences = [*_likely_percentages(result._settings), *repeated]
    if result._settings["noise"]:
        precision = comparison.precision()
        if len(short := precision[~precision["enough"]]):
            needed = short["replicates_needed"].max()
            cure = (
                f"About {needed:,.0f} replicates would do."
                if needed > 0
                else "Run more replicates."
            )
            titles = {one.name: comparison.title(one) for one in comparison.statistics}
            vague = "; ".join(titles[name] for name in short["statistic"])
            sentences.append(f"Too few replicates to pin down: {vague}. {cure}")
        elif not repeated:
            sentences.append(
                "The replicates were enough: every statistic is known to 5%, "
                "and every chance to 0.02."
            )
    if "parameters" in result.table_names and "attempts" in (drawn := result.table("parameters")):
        sentences.append(
            f"Conditioning accepted {1 / drawn['attempts'].mean():.0%} of the histories drawn."
        )
    for stock, events in rows_by_stock(result.events).items():
        for event, rows in events.groupby("event", sort=False):
            count, first = rows["replicate"].nunique(), rows.iloc[0]
            sentences.append(
                f"{joined(str(event).capitalize(), stock, by=' for ')} in "
                f"{counted(count, 'replicate')}, "
                f"such as {first['replicate']} in {first['year']}: {first['detail']}."
            )
    return sentences


def _upright(table: pd.DataFrame) -> pd.DataFrame:
    return (table.T if len(table) <= 4 else table).reset_index(names="")
