"""The runs behind a verdict."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.fate import KICKED
from fishsim.feedback.headline import percent
from fishsim.feedback.steady import per_stock
from fishsim.plots.style import GREY, VERMILION, colour, new_figure, styled, tidy_axes

_MOST_YEARS, _MOST_LINES = 400, 40


@styled
def kicked_run(analysis: BaseFeedback) -> Figure:
    """SSB without noise after a kick and, if the scenario has noise, in some noisy replicates."""
    cast, noisy = analysis.scenario.cast, analysis._short_run
    figure = new_figure((11.5, 3.8))
    panels = figure.subplots(1, 1 + noisy.is_noisy, sharey=True, squeeze=False)[0]
    panels[0].set(title=f"Without noise, it {analysis.outcome}", ylabel="SSB (share of unfished)")
    for place, (stock, record) in enumerate(analysis._run.run.stocks.items()):
        quiet = record["depletion"][:_MOST_YEARS, KICKED]
        years = cast.clock.start + np.arange(len(quiet))
        label = cast.label(stock) if len(cast.stocks) > 1 else None
        panels[0].plot(years, quiet, color=colour(place), linewidth=1.4, label=label)
        if (course := analysis._run.courses[stock]).outcome == analysis.outcome == "cycles":
            # The verdict's range may be reached only after the years that are shown.
            words = "range in the long run" if place == 0 else None
            panels[0].axhspan(*course.depletion, color=colour(place), alpha=0.1, lw=0, label=words)
        if noisy.is_noisy:
            some = noisy.columns[per_stock("depletion", stock, cast)][:, :_MOST_LINES]
            years = cast.clock.start + np.arange(len(some))
            panels[1].plot(years, some, color=colour(place), linewidth=0.7, alpha=0.35)
            shown = f"{some.shape[1]} of {len(noisy.lost)} replicates shown"
            panels[1].set_title(f"With noise, {percent(noisy.share_lost)} are lost ({shown})")
    for ax in panels:
        _finish(ax, analysis.floor)
    panels[0].legend(loc="upper right", ncols=3, frameon=True, edgecolor=GREY, fontsize=9)
    return figure


def _finish(ax: Axes, floor: float) -> None:
    ax.axhline(floor, color=VERMILION, linestyle="--", linewidth=1, label="lost below this")
    ax.set(xlabel="Year", ylim=(0, max(ax.get_ylim()[1], 1.1)))
    tidy_axes(ax)
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
