"""A run's outcome taken stock by stock, since only the cases of one stock are alternatives."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from fishsim.agents.quantities import quantity
from fishsim.errors import InputError
from fishsim.evaluation.summary import Comparison
from fishsim.plots.style import axes_grid, one_axes
from fishsim.running.base_result import BaseResult

if TYPE_CHECKING:
    import pandas as pd

_PANELS_ACROSS = 3


def cases_by_stock(result: BaseResult) -> dict[str, list[int]]:
    """Here and below, a lone stock goes by the empty name."""
    found: dict[str, list[int]] = {}
    for index, case in enumerate(result._cases):
        found.setdefault(case.labels.get("stock", ""), []).append(index)
    return found


def results_by_stock(result: BaseResult) -> dict[str, BaseResult]:
    def part(indices: list[int]) -> BaseResult:
        cases = [
            replace(case, labels={k: v for k, v in case.labels.items() if k != "stock"})
            for case in (result._cases[index] for index in indices)
        ]
        return BaseResult(result._settings, cases, lambda case: result._pieces(indices[case]))

    return {stock: part(cases) for stock, cases in cases_by_stock(result).items()}


class _OfOneStock(Comparison):
    """It borrows the scores of the whole, and has only the statistics that its stock has."""

    def __init__(self, whole: Comparison, part: BaseResult, cases: list[int]) -> None:
        self.result, self.performance = part, whole.performance
        self.scores = [whole.scores[case] for case in cases]
        scored = {name for scores in self.scores for name in scores.by_name}
        self.statistics = [one for one in whole.statistics if one.score_name in scored]


def comparisons_by_stock(whole: Comparison) -> dict[str, Comparison]:
    cases = cases_by_stock(whole.result)
    if len(cases) == 1:
        return {"": whole}
    parts = results_by_stock(whole.result).items()
    return {stock: _OfOneStock(whole, part, cases[stock]) for stock, part in parts}


def in_stock_order(result: BaseResult) -> list[int]:
    """The cases, with each stock's together."""
    return [case for cases in cases_by_stock(result).values() for case in cases]


def tells_cases_apart(comparison: Comparison, statistic: str) -> bool:
    summaries = (part.summary for part in comparisons_by_stock(comparison).values())
    return any(statistic in one and one[statistic].nunique() > 1 for one in summaries)


def rows_by_stock(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    if "stock" not in table:
        return {"": table}
    return {str(stock): rows for stock, rows in table.groupby("stock", sort=False, observed=True)}


def output_label(name: str) -> str:
    """For a quantity's name that may end with its stock's, as "ssb.cod" does."""
    plain, _, stock = name.partition(".")
    return joined(quantity(plain).label, stock)


def joined(*parts: str, by: str = ", ") -> str:
    return by.join(filter(None, parts))


def stock_panels(ax: Any, stocks: Collection[str], size: tuple[float, float]) -> list[Axes]:
    """A titled panel for each stock. `size` is that of a figure with only one."""
    count = len(stocks)
    if ax is not None:
        if np.size(ax) != count:
            raise InputError(f"needs a panel for each stock shown. Pass {count}.", "ax")
        panels = list(np.ravel(ax))
    elif count == 1:
        panels = [one_axes(None, size)]
    else:
        rows = math.ceil(count / _PANELS_ACROSS)
        columns = math.ceil(count / rows)
        width = min(size[0], 13 / columns)
        panels = list(axes_grid(None, rows, columns, (width, min(size[1], 0.75 * width))).flat)
        for spare in panels[count:]:
            spare.remove()
    for panel, stock in zip(panels, stocks, strict=False):
        if stock:
            panel.set_title(stock)
    return panels[:count]
