"""Our versions of Bentley and Adam's Figures 7 to 20, and of their rules' shapes."""

from __future__ import annotations

from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from fishsim import plots
from fishsim.plots.ribbons import ribbon, ribbon_key, with_history
from fishsim.plots.style import (
    BLUE,
    DASHES,
    MARKERS,
    axes_grid,
    colour,
    figure_of,
    short_number,
    styled,
    tidy_axes,
)
from fishsim.report.document import Picture
from fishsim.studies.bentley_adam.claims import CATCH_RATES
from fishsim.studies.bentley_adam.experiments import GRIDS, Experiments
from fishsim.studies.study import figure

_PATHS = {"catch": "Catch (t)", "depletion": "SSB over unfished"}
_TRADEOFFS = {
    13: ("status", "mean_depletion"),
    14: ("safety", "above_20"),
    15: ("stability", "mapc"),
    16: ("abundance", CATCH_RATES[0]),
}


def pictures(runs: Experiments) -> list[Picture]:
    rules = runs.scenario.rule_names
    shapes = partial(plots.rule_shapes, runs.scenario.with_rules(["BRule", "IRate"]))
    return [
        Picture("rules", "The shapes of BRule and IRate, after Figures 1 and 6.", shapes),
        figure(7, "One rule on one replicate.", _paths, runs, ["BRule"], 1),
        figure(8, "Four rules on that replicate.", _paths, runs, rules, 1),
        figure(9, "BRule on many replicates.", _paths, runs, ["BRule"], 100),
        figure(10, "ConstEffort(100).", _ribbons, runs, "ConstEffort"),
        figure(11, "FRange(3, 0.1, 0.25, 0.05, 0.3).", _ribbons, runs, "FRange"),
        figure(12, "Each statistic, over all instances and replicates.", _distributions, runs),
        *(
            figure(
                number,
                f"Yield against {what}, for each instance.",
                _scatters,
                runs,
                [("mean_catch", statistic, "kind")],
            )
            for number, (what, statistic) in _TRADEOFFS.items()
        ),
        figure(
            17,
            "The main fleets' catch rates.",
            _scatters,
            runs,
            [(*pair, "kind") for pair in combinations(CATCH_RATES, 2)],
        ),
        figure(
            18,
            "BRule's yield and status, by each control parameter.",
            _by_control,
            runs,
            "BRule",
            "mean_depletion",
        ),
        figure(19, "The same for FRange.", _by_control, runs, "FRange", "mean_depletion"),
        figure(20, "FRange's yield and stability.", _by_control, runs, "FRange", "mapc"),
        figure(21, "IRate's yield and status.", _by_control, runs, "IRate", "mean_depletion"),
    ]


def _pair_of_axes() -> Any:
    axes = axes_grid(None, 2, 1, (8, 2.6), sharex=True).ravel()
    for ax, label in zip(axes, _PATHS.values(), strict=True):
        ax.set_ylabel(label)
        tidy_axes(ax, whole_x=True)
    axes[1].set_xlabel("Year")
    return axes


@styled
def _paths(runs: Experiments, rules: list[str], replicates: int) -> Any:
    axes = _pair_of_axes()
    for index, rule in enumerate(rules):
        table = with_history(runs.examples, runs.scenario.rule_names.index(rule))
        style: dict[str, Any] = {"color": colour(index), "linestyle": DASHES[index], "label": rule}
        style |= {"linewidth": 0.5, "alpha": 0.3} if replicates > 1 else {}
        for ax, name in zip(axes, _PATHS, strict=True):
            ax.plot(table.index["year"], table.columns[name][:, :replicates], **style)
    if len(rules) > 1:
        axes[0].legend()
    return axes


@styled
def _ribbons(runs: Experiments, rule: str) -> Any:
    axes, table = _pair_of_axes(), with_history(runs.examples, runs.scenario.rule_names.index(rule))
    for ax, name in zip(axes, _PATHS, strict=True):
        ribbon(ax, table.index["year"], table.columns[name], examples=0).set_ylim(bottom=0)
    figure_of(axes).legend(handles=ribbon_key(0), loc="outside lower center", ncols=4)
    return axes


@styled
def _distributions(runs: Experiments) -> Any:
    axes = axes_grid(None, 5, 3, (3.7, 1.8))
    for ax, (name, title) in zip(axes.flat, runs.titles.items(), strict=True):
        values = np.concatenate([scores.by_name[name] for scores in runs.comparison.scores])
        ax.hist(values, bins=30, color=BLUE)
        ax.set(xlabel=title, yticks=[])
        ax.xaxis.set_major_formatter(short_number)
        ax.locator_params(axis="x", nbins=4)
    return axes


def _by_control(runs: Experiments, kind: str, statistic: str) -> Any:
    panels = [("mean_catch", statistic, key) for key in GRIDS[kind]]
    return _scatters(runs, panels, runs.grid[runs.grid["kind"] == kind])


@styled
def _scatters(
    runs: Experiments, panels: list[tuple[str, str, str]], table: pd.DataFrame | None = None
) -> Any:
    """Each panel is (x, y, the column that sets colour and marker)."""
    table = runs.grid if table is None else table
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    axes = axes_grid(
        None, -(-len(panels) // columns), columns, (4.2, 3.2) if columns > 1 else (6.5, 4)
    )
    size = 22 if len(table) < 200 else 4
    for ax, (x, y, key) in zip(axes.flat, panels, strict=False):
        for index, (level, rows) in enumerate(table.groupby(key)):
            label = level if isinstance(level, str) else short_number(level)  # type: ignore[arg-type]
            ax.scatter(
                rows[x], rows[y], s=size, color=colour(index), marker=MARKERS[index], label=label
            )
        ax.set(xlabel=runs.titles[x], ylabel=runs.titles[y])
        ax.xaxis.set_major_formatter(short_number)
        ax.locator_params(axis="x", nbins=4)
        ax.legend(
            title=None if key == "kind" else key.removeprefix("rule."),
            fontsize=8,
            title_fontsize=9,
            frameon=True,
        )
        tidy_axes(ax)
    for ax in axes.flat[len(panels) :]:
        ax.set_visible(False)
    return axes
