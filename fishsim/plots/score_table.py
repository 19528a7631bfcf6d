"""The summary as a shaded table."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fishsim.engine.formatting import number
from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.summary import Comparison
from fishsim.kernel.arrays import Array
from fishsim.plots.by_stock import (
    cases_by_stock,
    in_stock_order,
)
from fishsim.plots.style import (
    GREY,
    one_axes,
    styled,
)
from fishsim.running.base_result import BaseResult


@styled
def performance_table(
    result: BaseResult, statistics: Sequence[Any] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The summary as a table. Within a column, and a stock, darker is better."""
    comparison, order = Comparison(result, statistics=statistics), in_stock_order(result)
    shown, names = comparison.statistics, result._titles()
    titles = [names[case] for case in order]
    values = comparison.summary[[one.name for one in shown]].to_numpy(float)[order]
    blocks = np.split(values, len(cases_by_stock(result)))
    merit = np.vstack([_merit(block, shown) for block in blocks])
    ax = one_axes(ax, (2.2 + 1.15 * len(shown), 1.4 + 0.28 * len(titles)))
    ax.imshow(np.where(np.isnan(values), 0, merit), cmap="Blues", vmin=0, vmax=2.2, aspect="auto")
    for edge in range(len(blocks[0]), len(values), len(blocks[0])):
        ax.axhline(edge - 0.5, color="white", linewidth=4)
    for (row, column), value in np.ndenumerate(values):
        ax.text(column, row, number(value), ha="center", va="center", size=9.5)
    headings = [
        "\n".join(textwrap.wrap(comparison.title(one), 13, break_long_words=False)) for one in shown
    ]
    ax.set_xticks(range(len(shown)), headings, size=9)
    ax.set_yticks(range(len(titles)), titles, size=9.5)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    ax.set_xlabel("Darker is better" + ", within each stock" * (len(blocks) > 1), color=GREY)
    return ax


def _merit(values: Array, statistics: list[Statistic]) -> Array:
    better = np.array([one.measure.better for one in statistics])
    ranked = np.nan_to_num(values * better, nan=0)
    # The palest is the worst, but only if it is well behind the best.
    spread = np.maximum(np.ptp(ranked, axis=0), 0.25 * np.abs(ranked).max(axis=0) + 1e-9)
    return (1 - (ranked.max(axis=0) - ranked) / spread) * np.abs(better)
