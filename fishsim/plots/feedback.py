"""Figures for the tables that `fishsim.feedback` returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fishsim.agents.quantities import quantity
from fishsim.agents.units import Units
from fishsim.evaluation.by_stock import rows_by_stock
from fishsim.feedback.sensitivities import outputs_by_stock
from fishsim.plots.by_stock import joined, stock_panels
from fishsim.plots.spectrum_peak import peak_of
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
_UNSTABLE: dict[str, Any] = {"linewidth": 0.7, "marker": "o", "ms": 3.5, "mfc": "white", "mew": 0.8}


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
def spectrum(table: pd.DataFrame, *, label: str = "", ax: Any = None) -> Axes:
    """The measured spectrum, with the linear prediction over it.

    A column `stock` makes a panel for each, and the first is returned.
    """
    parts = rows_by_stock(table)
    panels = stock_panels(ax, parts, (7, 4.5))
    for panel, (stock, rows) in zip(panels, parts.items(), strict=True):
        _spectrum(panel, rows, joined(label, stock))
    return panels[0]


def _spectrum(ax: Axes, table: pd.DataFrame, label: str) -> None:
    ax.loglog(table["period_years"], table["measured"], color=SKY, linewidth=3, label="noisy runs")
    if table["predicted"].notna().any():
        ax.loglog(table["period_years"], table["predicted"], "--", color=INK, label="linear model")
    ordered = table.sort_values("period_years", ascending=False)
    finding = "no clear peak"
    if (place := peak_of(ordered["measured"].to_numpy())) is not None:
        finding = f"peak at {ordered['period_years'].iloc[place]:.3g} years"
    ax.set(xlabel="Period (years)", ylabel="Power (units² × years)")  # noqa: RUF001
    ax.set_title(f"Spectrum{f' of {label}' if label else ''}: {finding}")
    log_axis(ax.xaxis)
    log_axis(ax.yaxis)
    ax.legend()


@styled
def equilibrium_curves(
    table: pd.DataFrame, units: Units | None = None, *, ax: Any = None
) -> Figure:
    """Biology above and money below, for each stock, with a column for each set of closed loops."""
    kinds = {"Biomass": ("biomass", "ssb", "catch"), "Money a year": ("revenue", "cost", "profit")}
    rows = [
        (stock, kind, own)
        for stock, own in rows_by_stock(table).items()
        for kind, names in kinds.items()
        if names[-1] in own and (not stock or kind == "Biomass" or own["profit"].notna().any())
    ]
    columns = table["closed"].nunique()
    size = (3.3 if columns > 1 else 6, 2.9 if len(rows) <= 4 else 2.2)
    axes = axes_grid(ax, len(rows), columns, size, sharex=True, sharey="row")
    for row, (panels, (stock, kind, own)) in enumerate(zip(axes, rows, strict=True)):
        names, groups = kinds[kind], own.groupby("closed", sort=False)
        for panel, (closed, curves) in zip(panels, groups, strict=True):
            for index, name in enumerate(names):
                _branches(panel, curves, name, index)
            panel.axhline(0, color=INK, linewidth=0.8)
            panel.set_title(
                joined(
                    stock,
                    f"Loops closed: {closed}".replace(" and ", "\nand ") * (row == 0),
                    by="\n",
                )
            )
            panel.set_xlabel("F allowed (per year)" if row == len(rows) - 1 else "")
            tidy_axes(panel)
        _fit_to_closed_loops(panels[0], own, names)
        panels[0].set_ylabel(f"{kind} ({quantity(names[0]).unit_in(units)})" if units else kind)
        key = panels[0].get_legend_handles_labels()[0]
        if f"lower_{names[0]}" in own and own[f"lower_{names[0]}"].notna().any():
            key.append(Line2D([], [], color=INK, label="Unstable: lost below this", **_UNSTABLE))
        panels[0].legend(handles=key, fontsize=9, frameon=True, edgecolor="none", framealpha=0.9)
    return figure_of(axes)


def _branches(panel: Axes, curves: pd.DataFrame, name: str, index: int) -> None:
    f, upper = curves["target_f"].to_numpy(), curves[name].to_numpy()
    lower = np.asarray(curves.get(f"lower_{name}", np.nan * f))
    # Past a fold the stock drops to nothing, and there is no equilibrium on the way down.
    ends = np.isfinite(lower[:-1]) & np.isnan(lower[1:]) & (upper[1:] < lower[:-1])
    folds = np.flatnonzero(ends) + 1
    f = np.insert(f, folds, f[folds - 1])
    style = {"linestyle": DASHES[index], "linewidth": 2, "label": quantity(name).label}
    panel.plot(f, np.insert(upper, folds, np.nan), color=colour(index), **style)
    if np.isfinite(lower).any():
        panel.plot(f, np.insert(lower, folds, upper[folds - 1]), color=colour(index), **_UNSTABLE)


def _fit_to_closed_loops(panel: Axes, table: pd.DataFrame, names: tuple[str, ...]) -> None:
    """A pool whose surplus is held grows without limit at a low F, and would flatten the rest."""
    closed = table[table["closed"].str.contains("biological")][list(names)]
    if (most := closed.max().max()) > 0 and panel.get_ylim()[1] > 3 * most:
        panel.set_ylim(min(closed.min().min(), 0) * 1.1 - 0.05 * most, 2 * most)


@styled
def sensitivity(table: pd.DataFrame, *, ax: Any = None) -> Axes:
    """A group of bars for each parameter. Stocks have a panel each, and the first is returned."""
    parts = rows_by_stock(outputs_by_stock(table))
    panels = stock_panels(ax, parts, (8.5, 4.5))
    for panel, (stock, rows) in zip(panels, parts.items(), strict=True):
        _changes(panel, rows)
        panel.set_title(joined("Sensitivity", stock, by=" of "))
    return panels[0]


def _changes(ax: Axes, table: pd.DataFrame) -> None:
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
    ax.set_ylabel("Change of output (%)")
    ax.legend()
    tidy_axes(ax)


@styled
def risk(table: pd.DataFrame, *, ax: Any = None) -> Figure:
    """The shares of replicates that stay safe, that fall and recover, and that are lost."""
    stocks = rows_by_stock(table)
    groups = [
        (stock, policy, rows)
        for stock, own in stocks.items()
        for policy, rows in own.groupby("policy", sort=False)
    ]
    size = (5, 3.6 if len(stocks) == 1 else 2.6)
    axes = axes_grid(ax, len(stocks), len(groups) // len(stocks), size, sharey=True)
    parts = {"lost": (VERMILION, "xx"), "recovered": (ORANGE, "//"), "safe": (BLUE, "")}
    for panel, (stock, policy, rows) in zip(axes.flat, groups, strict=True):
        bottom, levels = np.zeros(len(rows)), [f"{level:g}" for level in rows["level"]]
        for name, (tint, hatch) in parts.items():
            share = 100 * rows[name].to_numpy()
            panel.bar(levels, share, bottom=bottom, color=tint, hatch=hatch, ec="white", label=name)
            bottom += share
        panel.set(
            title=f"{joined('Risk', stock, by=' to ')} under {policy}",
            xlabel="F (per year)" if "F" in str(policy) else "TAC",
        )
    for panel in axes[:, 0]:
        panel.set_ylabel("Replicates (%)")
    axes[0, -1].legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    return figure_of(axes)
