"""Figures for the tables that `fishsim.feedback` returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from fishsim.agents.quantities import quantity
from fishsim.agents.units import Units
from fishsim.plots.style import (
    BLUE,
    DASHES,
    INK,
    ORANGE,
    SKY,
    VERMILION,
    axes_grid,
    colour,
    figure_of,
    log_axis,
    one_axes,
    styled,
    tidy_axes,
)

if TYPE_CHECKING:
    import pandas as pd

_HATCHES = ("", "//", "..", "xx", "\\\\", "--")


@styled
def stability_map(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Growth per year over the grid, with the boundary of stability as a black line."""
    across, up = table.columns[:2]
    growth = table.pivot(index=up, columns=across, values="growth_per_year")
    ax = one_axes(ax, (7.5, 5))
    positions = []
    for labels, set_ticks in ((growth.columns, ax.set_xticks), (growth.index, ax.set_yticks)):
        numeric = labels.dtype.kind in "if"
        positions.append(labels.to_numpy(float) if numeric else np.arange(len(labels)))
        if not numeric or len(labels) <= 10:
            set_ticks(positions[-1], [f"{v:.3g}" if numeric else str(v) for v in labels])
    x, y = positions
    values = np.ma.masked_invalid(growth.to_numpy(float))
    low, high = min(np.min(values.filled(1)), 0.99), max(np.max(values.filled(1)), 1.01)
    cells = ax.pcolormesh(x, y, values, cmap="RdBu_r", norm=TwoSlopeNorm(1, low, high))
    if min(values.shape) > 1 and np.min(values.filled(1)) < 1 < np.max(values.filled(1)):
        ax.contour(x, y, values, levels=[1], colors=INK, linewidths=2.5)
    rows, columns = np.nonzero(np.ma.getmaskarray(values))
    if len(rows):
        ax.plot(x[columns], y[rows], "x", color=INK, label="no linear answer")
        ax.legend(frameon=True)
    bar = figure_of(ax).colorbar(cells, ax=ax, label="Growth per year (above 1 is unstable)")
    ticks = [low, (low + 1) / 2, 1, (high + 1) / 2, high]
    bar.set_ticks(ticks, labels=[f"{tick:.3f}" for tick in ticks])
    ax.set(xlabel=across, ylabel=up, title="Stability map: the black line is where growth passes 1")
    return ax


@styled
def spectrum(table: pd.DataFrame, *, label: str = "", ax: Axes | None = None) -> Axes:
    """The measured spectrum, with the linear prediction over it."""
    ax = one_axes(ax)
    ax.loglog(table["period_years"], table["measured"], color=SKY, linewidth=3, label="noisy runs")
    if table["predicted"].notna().any():
        ax.loglog(table["period_years"], table["predicted"], "--", color=INK, label="linear model")
    peak = table["period_years"].to_numpy()[np.argmax(table["measured"])]
    ax.set(xlabel="Period (years)", ylabel="Power (units² × years)")  # noqa: RUF001
    ax.set_title(f"Spectrum{f' of {label}' if label else ''}: peak at {peak:.3g} years")
    log_axis(ax.xaxis)
    log_axis(ax.yaxis)
    ax.legend()
    return ax


@styled
def equilibrium_curves(
    table: pd.DataFrame, units: Units | None = None, *, ax: Any = None
) -> Figure:
    """Biology above and money below, with a column for each set of closed loops."""
    groups = list(table.groupby("closed", sort=False))
    rows = [("biomass", "ssb", "catch"), ("revenue", "cost", "profit")][: 1 + ("profit" in table)]
    width = 3.3 if len(groups) > 1 else 6
    axes = axes_grid(ax, len(rows), len(groups), (width, 2.9), sharex=True, sharey="row")
    for panels, names in zip(axes, rows, strict=True):
        for panel, (closed, curves) in zip(panels, groups, strict=True):
            for index, name in enumerate(names):
                style = {"color": colour(index), "linestyle": DASHES[index], "linewidth": 2}
                panel.plot(curves["target_f"], curves[name], label=quantity(name).label, **style)
            panel.axhline(0, color=INK, linewidth=0.8)
            panel.set_title(f"Closed: {closed}" if names is rows[0] else "")
            panel.set_xlabel("F allowed (per year)" if names is rows[-1] else "")
            tidy_axes(panel)
        kind = "Biomass" if names is rows[0] else "Money a year"
        panels[0].set_ylabel(f"{kind} ({quantity(names[0]).unit_in(units)})" if units else kind)
        panels[0].legend(fontsize=9)
    return figure_of(axes)


@styled
def sensitivity(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """A group of bars for each parameter."""
    ax = one_axes(ax, (8.5, 4.5))
    parameters, outputs = list(table["parameter"].unique()), list(table["output"].unique())
    width = 0.8 / len(outputs)
    for index, output in enumerate(outputs):
        change = 100 * table.loc[table["output"] == output, "relative_change"]
        places = np.arange(len(parameters)) + (index + 0.5) * width - 0.4
        bars = ax.bar(places, change, width, color=colour(index), label=quantity(output).label)
        for bar in bars:
            bar.set(hatch=_HATCHES[index % 6], edgecolor="white")
        ax.bar_label(bars, [f"{value:z.1f}" for value in change], fontsize=8)
    ax.set_xticks(range(len(parameters)), [key.replace(".", ".\n", 1) for key in parameters])
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set(ylabel="Change of output (%)", title="Sensitivity")
    ax.legend()
    tidy_axes(ax)
    return ax


@styled
def risk(table: pd.DataFrame, *, ax: Any = None) -> Figure:
    """The shares of replicates that stay safe, that fall and recover, and that are lost."""
    groups = list(table.groupby("policy", sort=False))
    axes = axes_grid(ax, 1, len(groups), (5, 3.6), sharey=True).ravel()
    parts = {"lost": (VERMILION, "xx"), "recovered": (ORANGE, "//"), "safe": (BLUE, "")}
    for panel, (policy, rows) in zip(axes, groups, strict=True):
        bottom, levels = np.zeros(len(rows)), [f"{level:g}" for level in rows["level"]]
        for name, (tint, hatch) in parts.items():
            share = 100 * rows[name].to_numpy()
            panel.bar(levels, share, bottom=bottom, color=tint, hatch=hatch, ec="white", label=name)
            bottom += share
        panel.set(
            title=f"Risk under {policy}", xlabel="F (per year)" if "F" in str(policy) else "TAC"
        )
    axes[0].set_ylabel("Replicates (%)")
    axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    return figure_of(axes)
