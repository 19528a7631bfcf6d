"""Figures that set rules against each other."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fishsim.agents.quantities import quantity
from fishsim.engine.formatting import number
from fishsim.evaluation import shapes
from fishsim.evaluation.summary import Comparison
from fishsim.plots.labels import label_points
from fishsim.plots.style import (
    BLUE,
    DASHES,
    GREY,
    INK,
    MARKERS,
    axes_grid,
    colour,
    figure_of,
    one_axes,
    short_number,
    styled,
    tidy_axes,
)
from fishsim.running.base_result import BaseResult
from fishsim.scenario.base_scenario import BaseScenario

_MOST_LABELS = 40


def families(result: BaseResult) -> list[str]:
    """What each case is coloured by: its rule, less any number at the end."""
    rules = [str(case.labels["rule"]) for case in result._cases]
    stems = [re.sub(r"[\s_-]*\d+$", "", rule) or rule for rule in rules]
    return stems if len(set(rules)) > 7 else rules


def _style(family: str, all_families: Sequence[str]) -> dict[str, Any]:
    index = list(dict.fromkeys(all_families)).index(family)
    return {"color": colour(index), "marker": MARKERS[index % len(MARKERS)]}


def _key(ax: Axes, kinds: Sequence[str]) -> None:
    if 1 < len(set(kinds)) < len(kinds):
        key = [
            Line2D([], [], ls="", label=kind, **_style(kind, kinds))
            for kind in dict.fromkeys(kinds)
        ]
        ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1, 1))


@styled
def tradeoff(
    result: BaseResult, x: Any = "risk2", y: Any = "mean_catch", *, ax: Axes | None = None
) -> Axes:
    """One statistic against another, with a point for each case and its 95% Monte Carlo error."""
    comparison = Comparison(result, statistics=[x, y])
    (across, *_, up), summary = comparison.statistics * 2, comparison.summary
    ax, kinds = one_axes(ax, (8.5, 5.5)), families(result)
    xs, ys = summary[across.name].to_numpy(), summary[up.name].to_numpy()
    errors = [np.nan_to_num(1.96 * summary[f"{one.name}_se"].to_numpy()) for one in (up, across)]
    for kind in dict.fromkeys(kinds):
        own = np.array(kinds) == kind
        ax.errorbar(
            xs[own],
            ys[own],
            errors[0][own],
            errors[1][own],
            ls="",
            elinewidth=0.8,
            **_style(kind, kinds),
        )
    ax.set(xlabel=comparison.title(across), ylabel=comparison.title(up))
    ax.xaxis.set_major_formatter(FuncFormatter(short_number))
    ax.margins(0.1)
    tidy_axes(ax)
    _key(ax, kinds)
    if len(xs) <= _MOST_LABELS:
        label_points(ax, xs, ys, result._titles())
    return ax


@styled
def intervals(
    result: BaseResult, statistics: Sequence[Any] | None = None, *, ax: Any = None
) -> Figure:
    """The median and the 50 and 90% intervals of the replicates' scores, for each case."""
    comparison = Comparison(result, statistics=statistics)
    by_score = {one.score_name: one for one in comparison.statistics if not one.measure.by_year}
    shown = list(by_score.values())
    if statistics is None:
        shown = [one for one in shown if not one.measure.is_share][:4] or shown[:4]
    titles, kinds = result._titles(), families(result)
    axes = axes_grid(ax, 1, len(shown), (3.1, 0.8 + 0.26 * len(titles)), sharey=True).ravel()
    for panel, statistic in zip(axes, shown, strict=True):
        for row, (scores, kind) in enumerate(zip(comparison.scores, kinds, strict=True)):
            if len(values := scores.by_name.get(statistic.score_name, ())):
                points, style = np.percentile(values, [5, 25, 50, 75, 95]), _style(kind, kinds)
                panel.hlines(
                    [row] * 2, points[:2], points[:2:-1], style["color"], linewidths=[1, 3.5]
                )
                panel.plot(points[2], row, markeredgecolor="white", markersize=8, **style)
        title = comparison.title(type(statistic).of(statistic.score_name, statistic.measure))
        panel.set_xlabel("\n".join(textwrap.wrap(title, 28)))
        panel.xaxis.set_major_formatter(FuncFormatter(short_number))
        panel.xaxis.set_major_locator(MaxNLocator(4))
        panel.grid(color="0.93")
        panel.set_axisbelow(True)
    axes[0].set_yticks(range(len(titles)), titles)
    axes[0].set_ylim(len(titles) - 0.4, -0.6)
    if ax is None:
        figure_of(axes).suptitle("Median, and 50 and 90% of the replicates")
    return figure_of(axes)


@styled
def kobe(result: BaseResult, *, ax: Axes | None = None) -> Axes:
    """Where each case ends against MSY: the median and, for a few cases, the middle half."""
    comparison = Comparison(result, statistics=["final_b_bmsy", "final_f_fmsy"])
    ax, kinds = one_axes(ax, (8.5, 6)), families(result)
    spreads = [
        [
            np.percentile(values, [25, 50, 75]) if len(values) else np.full(3, np.nan)
            for values in (scores.by_name[one.name] for one in comparison.statistics)
        ]
        for scores in comparison.scores
    ]
    b, f = np.array(spreads).transpose(1, 0, 2)
    spread = len(kinds) <= 8
    shown = slice(None) if spread else 1
    kobe_quadrants(ax, np.nanmax(b[:, shown]), np.nanmax(f[:, shown]))
    for kind, (x0, x, x1), (y0, y, y1) in zip(kinds, b, f, strict=True):
        style = _style(kind, kinds)
        if spread:
            ax.plot([x0, x1, np.nan, x, x], [y, y, np.nan, y0, y1], color=style["color"], lw=0.8)
        ax.plot(x, y, markeredgecolor=INK, markeredgewidth=0.5, zorder=3, clip_on=False, **style)
    ax.set(xlabel="Final SSB / SSB at MSY", ylabel="Final F / F at MSY")
    _key(ax, kinds)
    if len(kinds) <= _MOST_LABELS:
        label_points(ax, b[:, 1], f[:, 1], result._titles())
    return ax


def kobe_quadrants(ax: Axes, most_b: float, most_f: float) -> None:
    right, top = max(1.6, 1.1 * most_b), max(1.3, 1.1 * most_f)
    for name, x0, x1, y0, y1, tint in (
        ("healthy", 1, right, 0, 1, "#CDE8DF"),
        ("overfishing", 1, right, 1, top, "#FAE6BF"),
        ("overfished", 0, 1, 0, 1, "#FBF8D0"),
        ("both", 0, 1, 1, top, "#F5D7C2"),
    ):
        ax.fill_between([x0, x1], y0, y1, color=tint, linewidth=0)
        side = {"x": 0.99 * right, "ha": "right"} if x0 else {"x": 0.01 * right}
        ax.text(y=y1 - 0.01 * top, s=name, va="top", color="0.35", size=9, style="italic", **side)
    ax.set(xlim=(0, right), ylim=(0, top))


@styled
def performance_table(
    result: BaseResult, statistics: Sequence[Any] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The summary as a table. Within a column, darker is better."""
    comparison, titles = Comparison(result, statistics=statistics), result._titles()
    shown = comparison.statistics
    values = comparison.summary[[one.name for one in shown]].to_numpy(float)
    ranked = np.nan_to_num(values * [one.measure.better for one in shown], nan=0)
    # The palest is the worst, but only if it is well behind the best.
    spread = np.maximum(np.ptp(ranked, axis=0), 0.25 * np.abs(ranked).max(axis=0) + 1e-9)
    merit = (1 - (ranked.max(axis=0) - ranked) / spread) * [
        abs(one.measure.better) for one in shown
    ]
    ax = one_axes(ax, (2.2 + 1.15 * len(shown), 1.4 + 0.28 * len(titles)))
    ax.imshow(np.where(np.isnan(values), 0, merit), cmap="Blues", vmin=0, vmax=2.2, aspect="auto")
    for (row, column), value in np.ndenumerate(values):
        ax.text(column, row, number(value), ha="center", va="center", size=9.5)
    headings = [
        "\n".join(textwrap.wrap(comparison.title(one), 13, break_long_words=False)) for one in shown
    ]
    ax.set_xticks(range(len(shown)), headings, size=9)
    ax.set_yticks(range(len(titles)), titles, size=9.5)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    ax.set_xlabel("Darker is better", color=GREY)
    return ax


@styled
def rule_shapes(scenario: BaseScenario, *, ax: Any = None) -> Figure:
    """What each rule sets once the estimate, index or length has moved steadily for five years."""
    names, levels = scenario.rule_names, np.linspace(0.01, 2, 200)
    panels: dict[tuple[str, str, str], list[tuple[str, Any]]] = {}
    for name in names:
        family = re.sub(r"[\s_-]*\d+$", "", name) if len(names) > 7 else ""
        alone = scenario.only(name)
        for manager in alone.cast.managers:
            title = alone.cast.label(manager) if len(alone.cast.managers) > 1 else ""
            for limit, values in shapes.rule_shape(alone, manager, levels).items():
                curve = name, np.where(np.isinf(values), np.nan, values)
                panels.setdefault((family, title, limit), []).append(curve)
    columns = max(min(len(panels), 3), 1)
    axes = axes_grid(ax, max(math.ceil(len(panels) / columns), 1), columns, (4.4, 3.3))
    for panel, ((_, title, limit), curves) in zip(axes.flat, panels.items(), strict=False):
        for index, (name, values) in enumerate(curves):
            panel.plot(levels, values, color=colour(index), linestyle=DASHES[index % 4], label=name)
        panel.axvline(1, color=GREY, linewidth=0.8)
        panel.set(
            title=title,
            xlabel="Stock or index, relative to its start",
            ylabel=quantity(limit).title(scenario.units),
        )
        panel.set_ylim(bottom=0)
        # Named outright, as matplotlib would pass over a rule whose name starts with "_".
        panel.legend(panel.lines[: len(curves)], [name for name, _ in curves], fontsize=9)
        tidy_axes(panel)
    for panel in axes.flat[len(panels) :]:
        panel.set_visible(False)
    return figure_of(axes)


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
    values = [
        f"{key.rpartition('.')[2]} = {number(value) if isinstance(value, float) else value}"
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
    ax.legend()
    tidy_axes(ax)
    return ax
