"""Figures that set rules against each other."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fishsim.engine.formatting import number
from fishsim.errors import InputError
from fishsim.evaluation.by_stock import comparisons_by_stock, narrowed
from fishsim.evaluation.measures import STATES_OF_STOCK
from fishsim.evaluation.safety import among
from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.summary import Z_95, Comparison
from fishsim.kernel.arrays import Array
from fishsim.plots.by_stock import stock_panels
from fishsim.plots.labels import Points, label_points
from fishsim.plots.looks import Looks
from fishsim.plots.style import (
    BLUE,
    INK,
    axes_grid,
    colour,
    figure_of,
    one_axes,
    short_number,
    styled,
    tidy_axes,
    within_shares,
)
from fishsim.running.base_result import BaseResult, short_name

_MOST_SPREADS = 4


def tradeoff(
    result: BaseResult, x: Any = "risk2", y: Any = "mean_catch", *, ax: Any = None
) -> Axes:
    """One statistic against another, with a point for each case and its 95% Monte Carlo error.

    Several stocks have a panel each, and the first is returned. A statistic that names its stock
    is that stock's in every panel, so "risk2.cod" against "mean_catch.haddock" makes one panel.
    """
    whole = Comparison(result, statistics=[x, y])
    return trade(whole, whole.statistics[0], whole.statistics[-1], ax)


@styled
def trade(whole: Comparison, across: Statistic, up: Statistic, ax: Any = None) -> Axes:
    parts = comparisons_by_stock(narrowed(whole, [across, up]))
    pairs = {
        stock: (parts[across.stock or stock], parts[up.stock or stock])
        for stock in ([""] if across.stock and up.stock else parts)
    }
    shown = {
        stock: (left, right)
        for stock, (left, right) in pairs.items()
        if across in left.statistics and up in right.statistics
    }
    if not shown:
        raise InputError(f"no stock has both '{across.name}' and '{up.name}'. Choose others.")
    first = next(iter(parts.values())).result
    crowded = len(first._cases) > 12
    panels, looks = stock_panels(ax, shown, (10, 7.5) if crowded else (7.5, 4.5)), Looks.of(first)
    points = [
        _trade(panel, (across, up), pair, looks)
        for panel, pair in zip(panels, shown.values(), strict=True)
    ]
    looks.add_key(panels[-1])
    label_points(points)
    return panels[0]


def _trade(
    ax: Axes, statistics: Sequence[Statistic], sources: Sequence[Comparison], looks: Looks
) -> Points:
    (across, up), comparison = statistics, sources[0]
    (xs, x_se), (ys, y_se) = (
        source.summary[[one.name, f"{one.name}_se"]].to_numpy(float).T
        for one, source in zip(statistics, sources, strict=True)
    )
    y_bar, x_bar = (np.nan_to_num(Z_95 * error) for error in (y_se, x_se))
    for own, style in looks.groups():
        ax.errorbar(xs[own], ys[own], y_bar[own], x_bar[own], ls="", elinewidth=0.8, **style)
    ax.set(xlabel=comparison.title(across), ylabel=comparison.title(up))
    ax.xaxis.set_major_formatter(FuncFormatter(short_number))
    ax.margins(0.1)
    for axis, statistic, values in zip("xy", statistics, (xs, ys), strict=True):
        _not_magnified(ax, axis, statistic)
        _within_bounds(ax, axis, statistic, values)
    tidy_axes(ax)
    return Points(ax, xs, ys, comparison.result._titles(), looks.colours)


def _not_magnified(ax: Axes, axis: str, statistic: Statistic) -> None:
    """A gain of a few per cent should not fill the figure. Limits that were set are kept."""
    low, high = getattr(ax, f"get_{axis}lim")()
    least = 0.1 if statistic.measure.is_share else 0.25 * max(abs(low), abs(high))
    if high - low < least and getattr(ax, f"get_autoscale{axis}_on")():
        ax.set(**{f"{axis}lim": ((low + high - least) / 2, (low + high + least) / 2)})


def _within_bounds(ax: Axes, axis: str, statistic: Statistic, values: Array) -> None:
    """An axis goes below zero only if a value does, and that of a chance ends at 1."""
    if statistic.measure.is_share:
        within_shares(ax, axis)
    elif getattr(ax, f"get_{axis}lim")()[0] < 0 and not (values < 0).any():
        within_shares(ax, axis, most=np.inf)


def intervals(
    result: BaseResult, statistics: Sequence[Any] | None = None, *, ax: Any = None
) -> Figure:
    """The median and the 50 and 90% intervals of the replicates' scores, for each case."""
    comparison = Comparison(result, statistics=statistics)
    choose = leading_spreads if statistics is None else _with_spread
    return spreads(comparison, choose(comparison.statistics), ax)


def _with_spread(statistics: Sequence[Statistic]) -> list[Statistic]:
    return list({one.score_name: one for one in statistics if not one.measure.by_year}.values())


def leading_spreads(statistics: Sequence[Statistic]) -> list[Statistic]:
    """The first few, but always with one of the stock, and with single fleets' last."""
    spread = _with_spread(statistics)
    amounts = [one for one in spread if not one.measure.is_share] or spread
    of_stock = among(amounts, *STATES_OF_STOCK)[:1]
    chosen = sorted(amounts, key=lambda one: (one not in of_stock, bool(one.fleet)))
    return [one for one in amounts if one in chosen[:_MOST_SPREADS]]


@styled
def spreads(
    comparison: Comparison, shown: list[Statistic], ax: Any = None, looks: Looks | None = None
) -> Figure:
    every = comparisons_by_stock(comparison)
    parts = {
        stock: part
        for stock, part in every.items()
        if not stock or any(one in part.statistics for one in shown)
    }
    height = 0.8 + 0.24 * len(comparison.scores) / len(every)
    axes = axes_grid(ax, len(parts), len(shown), (2.5, height))
    for panels, (stock, part) in zip(axes, parts.items(), strict=True):
        titles = part.result._titles()
        for panel, statistic in zip(panels, shown, strict=True):
            panel.set(yticks=[], ylim=(len(titles) - 0.4, -0.6))
            if statistic in part.statistics:
                _spread(panel, part, statistic, looks or Looks.of(part.result))
            else:
                panel.set(xticks=[], frame_on=False)
        panels[0].set_yticks(range(len(titles)), titles)
        if stock:
            panels[0].set_ylabel(stock, weight="bold")
    if ax is None:
        figure_of(axes).suptitle("Median, and 50 and 90% of the replicates")
    return figure_of(axes)


def _spread(ax: Axes, comparison: Comparison, statistic: Statistic, looks: Looks) -> None:
    points = np.full((len(comparison.scores), 5), np.nan)
    for row, scores in enumerate(comparison.scores):
        if len(values := scores.by_name.get(statistic.score_name, ())):
            points[row] = np.percentile(values, [5, 25, 50, 75, 95])
    across = ax.get_yaxis_transform()
    guides = [[(0, row), (1, row)] for row in range(len(points))]
    ax.add_collection(LineCollection(guides, color="0.93", lw=0.8, transform=across), autolim=False)
    for own, style in looks.groups():
        for edge, width in ((0, 1), (1, 3.5)):
            ax.hlines(own, points[own, edge], points[own, 4 - edge], style["color"], lw=width)
        ax.plot(points[own, 2], own, ls="", markeredgecolor="white", markersize=8, **style)
    title = comparison.title(replace(statistic, percentile=None))
    ax.set_xlabel(textwrap.fill(title, 24))
    ax.xaxis.set_major_formatter(FuncFormatter(short_number))
    ax.xaxis.set_major_locator(MaxNLocator(3))
    _within_bounds(ax, "x", statistic, points)
    ax.grid(axis="x", color="0.93")
    ax.set_axisbelow(True)


@styled
def tuning(search: Any, *, ax: Axes | None = None) -> Axes:
    """The points that tuning tried, the Pareto front, and the answer."""
    ax, tried, front = one_axes(ax, (7.5, 5)), search.evaluations, search.pareto
    y = search.objective
    bounded = next((one for one in search.constraints if one.statistic != y), None)
    x = bounded.statistic if bounded else next(iter(search.best))
    ax.plot(tried[x], tried[y], ".", color="0.7", label="tried")
    if bounded:
        line = "-" if len(search.constraints) == 1 else ""
        ax.plot(
            front[x], front[y], "o", linestyle=line, color=BLUE, markersize=4, label="Pareto front"
        )
        ax.axvline(bounded.bound, color=INK, linestyle="--", linewidth=1, label=str(bounded))
    best = {**search.best, **search.tuned}
    names = {key: short_name(key, search.best) for key in search.best}
    values = [
        f"{names[key]} = {number(value) if isinstance(value, float) else value}"
        for key, value in search.best.items()
    ]
    ax.plot(
        best[x],
        best[y],
        "*",
        color=colour(1),
        markersize=16,
        label="\n".join(["best" if search.feasible else "nearest", *values]),
    )
    ax.set(xlabel=search._title(x) if bounded else x, ylabel=search._title(y))
    for axis, name in {"y": y, **({"x": x} if bounded else {})}.items():
        if Statistic.of(name).measure.is_share:
            within_shares(ax, axis)
    ax.legend()
    tidy_axes(ax)
    return ax
