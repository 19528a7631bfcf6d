"""The lab's figures, as SVG, so that they stay sharp on a projector.

None is made through pyplot, which would keep every visitor's figures in one shared list.
"""

from __future__ import annotations

import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fishsim import plots
from fishsim.agents.quantities import quantity
from fishsim.agents.sources import EnvironmentReading
from fishsim.agents.units import Units
from fishsim.api.result import Result
from fishsim.lab.game import Game
from fishsim.lab.trial import Trial
from fishsim.plots.by_stock import joined, results_by_stock
from fishsim.plots.cast_diagram import inches_for
from fishsim.plots.diagram import needs_rows
from fishsim.plots.ribbons import has_discards, ribbon, with_history
from fishsim.plots.style import (
    BLUE,
    DASHES,
    GREY,
    INK,
    VERMILION,
    colour,
    styled,
    tidy_axes,
    write_svg,
)
from fishsim.running.records import Table

_STRIP = (10.5, 2.45)
_QUANTITIES = ("ssb", "catch", "f")
_YEARS_OF_PAST = 10
PINNED = VERMILION


@dataclass(frozen=True)
class Drawing:
    svg: bytes
    inches: tuple[float, float]


@styled
def trajectories(trial: Trial, pinned: Trial | None) -> Drawing:
    scenario, tables = trial.scenario, _first_cases(trial.result)
    befores = _first_cases(pinned.result) if pinned else {}
    capacities = [one.columns["capacity"] for one in tables.values() if "capacity" in one.columns]
    invests = any(np.nanstd(capacity) > 1e-9 for capacity in capacities)
    discards = has_discards([*tables.values(), *befores.values()])
    names = [*_QUANTITIES, *["capacity"] * invests, *["discards"] * discards]
    figure, panels = _strips(tables, names, scenario.units)
    for (stock, name), ax in panels.items():
        table, before = tables[stock], befores.get(stock)
        if name not in table.columns:
            ax.remove()
            continue
        ribbon(ax, table.index["year"], table.columns[name], BLUE, examples=1)
        if before and name in before.columns and before.columns[name].size:
            years = before.index["year"]
            low, median, high = np.percentile(before.columns[name], [5, 50, 95], axis=1)
            ax.plot(years, median, color=PINNED, linewidth=2, linestyle=(0, (3, 1.2)))
            ax.plot(years, low, years, high, color=PINNED, linewidth=0.9, linestyle=":")
        _finish(ax, scenario.start)
    return _drawn(figure)


def _first_cases(result: Result) -> dict[str, Table]:
    return {stock: with_history(part, 0) for stock, part in results_by_stock(result).items()}


@styled
def loop_diagram(trial: Trial) -> Drawing:
    figure = Figure((7.6, 3.9))
    graph = trial.scenario.graph()
    signs = {
        row["name"]: row["sign"] for row in trial.analysis._loop_rows if row["sign"] != "unknown"
    }
    ax = plots.loop_diagram(graph, notes=signs, ax=figure.add_axes((0, 0.16, 1, 0.84)))
    if needs_rows(graph):
        ax.set_position((0, 0, 1, 1))
        figure.set_size_inches(inches_for(ax))
        return _drawn(figure, crop=True)
    # Further agents add rows, and the lettering fits only if the scale stays the same.
    figure.set_figheight(3.9 * np.ptp(ax.get_ylim()) / 6.2)
    return _drawn(figure, crop=True)


@styled
def poles(trial: Trial, pinned: Trial | None) -> Drawing:
    figure = Figure((3.1, 2.9), layout="constrained")
    ax = plots.poles(trial.analysis, ax=figure.subplots())
    for line in ax.lines:
        # The colour that marks growth elsewhere is the pin's here.
        if line.get_color() == PINNED:
            line.set_color(BLUE)
    if pinned and len(before := pinned.analysis.poles):
        ax.plot(before.real, before.imag, "o", color=PINNED, fillstyle="none", markersize=10)
        reach = max(ax.get_xlim()[1], 1.15 * np.abs(before).max())
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    if legend := ax.get_legend():
        legend.remove()
    ax.set_title("Poles: outside the circle grows", size=10.5)
    ax.locator_params(nbins=3)
    return _drawn(figure)


@styled
def medians(result: Result) -> Drawing:
    """Each case's median, and the band that holds 80% of its replicates."""
    tables = {
        stock: [with_history(part, case) for case in range(len(part._cases))]
        for stock, part in results_by_stock(result).items()
    }
    discards = has_discards(table for own in tables.values() for table in own)
    figure, panels = _strips(tables, [*_QUANTITIES, *["discards"] * discards], result.units)
    for (stock, name), ax in panels.items():
        for case, table in enumerate(tables[stock]):
            if name in table.columns and table.columns[name].size:
                years, tint = table.index["year"], colour(case)
                low, median, high = np.percentile(table.columns[name], [10, 50, 90], axis=1)
                ax.fill_between(years, low, high, color=tint, alpha=0.1, linewidth=0)
                ax.plot(years, median, color=tint, linewidth=2, linestyle=DASHES[case % 4])
        _finish(ax, result.scenario.start)
    return _drawn(figure)


@styled
def tradeoff(result: Result, x: str, y: str) -> Drawing:
    figure = Figure((4.3, 3.0), layout="constrained")
    ax = figure.subplots()
    ax.locator_params(nbins=5)
    plots.tradeoff(result, x, y, ax=ax)
    for label in (ax.xaxis.label, ax.yaxis.label):
        label.set(wrap=True, fontsize=9.5)
    return _drawn(figure)


@styled
def known_so_far(game: Game) -> Drawing:
    """What the player has been told. The years that no data cover yet are shaded."""
    scenario, data = game.scenario, game.data
    names = [*[name for name in data if name != "catch"][:2], "catch"]
    titles = [quantity(name).title(scenario.units) for name in names]
    figure, axes = _strip(
        [
            f"Estimated {t.lower()[0]}{t[1:]}" if n == "ssb" else t
            for n, t in zip(names, titles, strict=True)
        ],
        (10.5, 2.9),
    )
    first, last = scenario.start - _YEARS_OF_PAST, scenario.start + scenario.years
    for ax, name in zip(axes, names, strict=True):
        if name in data and (series := data[name].between(first, last)):
            ax.plot(series.years, series.values[:, 0], "o-", color=INK, markersize=4, lw=1)
            ax.axvspan(series.years[-1], game.applies, color="0.9", zorder=0)
        ax.axvline(game.applies, color=BLUE, linewidth=1.2)
        ax.set_xlim(first, max(last, game.applies + 1))
    if game.tacs:
        dates = game.applies - np.arange(len(game.tacs), 0, -1)
        axes[-1].plot(dates, game.tacs, "_", color=BLUE, ms=12, mew=3, label="your TAC")
        axes[-1].legend(loc="lower left")
    for ax, name in zip(axes, names, strict=True):
        _finish(ax)
        if isinstance(game.assessor.sources.get(name), EnvironmentReading):
            # A temperature or an anomaly has no natural zero.
            ax.autoscale(axis="y")
    return _drawn(figure)


@styled
def truth(game: Game) -> Drawing:
    result = game.result
    figure, axes = _strip([quantity(name).title(result.units) for name in _QUANTITIES], (10.5, 2.9))
    for case in (1, 0):
        table = result._sample(case)
        assert table is not None
        for ax, name in zip(axes, _QUANTITIES, strict=True):
            if table.columns[name].size:
                style: Any = {"color": colour(case), "linestyle": DASHES[case], "marker": "."}
                ax.plot(table.index["year"], table.columns[name][:, 0], linewidth=2.2, **style)
    if "ssb" in game.data and (told := game.data["ssb"].between(game.scenario.start, game.year)):
        axes[0].plot(told.years, told.values[:, 0], "o", color=INK, fillstyle="none", ms=5)
    for ax in axes:
        _finish(ax)
        ax.margins(x=0.04)
    return _drawn(figure)


def _strips(
    stocks: Collection[str], names: Sequence[str], units: Units
) -> tuple[Figure, dict[tuple[str, str], Axes]]:
    """A row of quantities for each stock."""
    keys = list(product(stocks, names))
    titles = [joined(stock, quantity(name).title(units), by="\n") for stock, name in keys]
    figure, axes = _strip(titles, rows=len(stocks))
    return figure, dict(zip(keys, axes, strict=True))


def _strip(
    titles: Sequence[str], size: tuple[float, float] = _STRIP, rows: int = 1
) -> tuple[Figure, list[Axes]]:
    """Panels in rows. Fixed margins keep them still as the numbers change, and draw faster."""
    width, height = size[0], size[1] * rows
    figure, count = Figure((width, height)), len(titles) // rows
    margins = 0.62 if rows == 1 else 0.9
    axes = []
    for index, title in enumerate(titles):
        box = (
            index % count / count + 0.72 / width,
            (rows - 1 - index // count) / rows + 0.3 / height,
            1 / count - 0.9 / width,
            1 / rows - margins / height,
        )
        axes.append(figure.add_axes(box))
        axes[-1].set_title(title, size=10.5, weight="bold", x=0.45, y=1.01)
    return figure, axes


def _finish(ax: Axes, start: int | None = None) -> None:
    tidy_axes(ax)
    if start is not None:
        ax.margins(x=0)
        if ax.dataLim.x0 < start:
            ax.axvline(start, color=GREY, linewidth=0.8)
            # A long history would squeeze the managed years, which are what the controls move.
            ax.set_xlim(max(ax.dataLim.x0, start - _YEARS_OF_PAST), ax.dataLim.x1)
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1))
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    top = ax.dataLim.y1
    ax.set_ylim(0, 1.08 * top if 0 < top < np.inf else 1)


def _drawn(figure: Figure, crop: bool = False) -> Drawing:
    content = io.BytesIO()
    write_svg(figure, content, bbox_inches="tight" if crop else None)
    width, height = figure.get_size_inches()
    return Drawing(content.getvalue(), (width, height))
