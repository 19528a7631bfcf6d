"""Our versions of Geromont and Butterworth's Figures 1 to 7."""

from __future__ import annotations

from string import digits
from typing import Any

import numpy as np

from fishsim import plots
from fishsim.evaluation.outcome import Outcome
from fishsim.evaluation.summary import Comparison
from fishsim.plots.comparison import spreads
from fishsim.plots.looks import Looks
from fishsim.plots.style import INK, axes_grid, colour, styled, tidy_axes
from fishsim.report.document import Picture
from fishsim.running.base_result import BaseResult
from fishsim.studies.geromont_butterworth.experiments import BEST, RISK, YIELD, Experiments, trend
from fishsim.studies.study import figure

_SHOWN = ("final_depletion", "final_b_bmsy", "mean_tac", "tac_variation")
_TARGET_AND_LIMIT = ((0.5, 0.2), (1.2, 0.5))
_FAMILIES = ("CC", "LstepCC", "Ltarget", "Islope", "Itarget")
_SHARE = "Final SSB, share of unfished"
_REPLICATES_DRAWN = 30


def pictures(runs: Experiments) -> list[Picture]:
    lines = "Solid lines are targets, and dotted ones limits."
    return [
        figure(1, f"All 23 rules. {lines}", _intervals, runs.base),
        figure(2, "The best rule of each family.", _intervals, runs.best),
        figure(3, "Thirty replicates under each of those rules.", _paths, runs.best, "tac"),
        figure(
            4,
            "Yield against risk, with a trend line for each family. CC0 is off the scale.",
            _tradeoff,
            runs,
        ),
        figure(
            5,
            "As Figure 2, with undetected implementation error (OM1).",
            _intervals,
            runs.undetected,
        ),
        figure(
            6,
            "As Figure 3, with that error, and showing true catches.",
            _paths,
            runs.undetected,
            "catch",
        ),
        figure(7, "Ltarget4 under each robustness test.", _intervals, runs.robustness),
    ]


def _intervals(result: BaseResult) -> Any:
    comparison = Comparison(result, statistics=_SHOWN)
    families = [str(case.labels["rule"]).rstrip(digits) for case in result._cases]
    drawn = spreads(comparison, comparison.statistics, looks=Looks(families, _FAMILIES))
    drawn.axes[0].set_xlabel(_SHARE)
    for ax, (target, limit) in zip(drawn.axes, _TARGET_AND_LIMIT, strict=False):
        ax.axvline(target, color=INK, linewidth=0.8)
        ax.axvline(limit, color=INK, linewidth=0.8, linestyle=":")
    return drawn


@styled
def _paths(result: BaseResult, flow: str) -> Any:
    axes = axes_grid(None, len(BEST), 2, (5, 1.8), sharex=True, sharey="col")
    for case, (name, (stock, catch)) in enumerate(zip(BEST, axes, strict=True), start=1):
        piece = next(iter(result._pieces(case)))
        future, past = Outcome(piece), piece.table("history")
        years = np.concatenate([past.index["year"], future.years])
        status = np.vstack([past.columns["ssb"], future.ssb]) / future.reference("ssb_msy")
        removed = np.vstack([past.columns["catch"], getattr(future, flow)])
        look = {"color": colour(case - 1), "linewidth": 0.5, "alpha": 0.5}
        for ax, values in ((stock, status), (catch, removed)):
            ax.plot(years, values[:, :_REPLICATES_DRAWN], **look)
            tidy_axes(ax, whole_x=True)
        for level, dashes in zip(_TARGET_AND_LIMIT[1], "-:", strict=True):
            stock.axhline(level, color=INK, linewidth=0.8, linestyle=dashes)
        stock.set_ylabel(name)
    axes[0, 0].set_title("SSB / SSB at MSY")
    axes[0, 1].set_title("Catch, then TAC (t)" if flow == "tac" else "True catch (t)")
    for ax in axes[-1]:
        ax.set_xlabel("Year")
    return axes


@styled
def _tradeoff(runs: Experiments) -> Any:
    ax = axes_grid(None, 1, 1, (9, 5.5)).item()
    reach = np.array([0.1, 0.38])
    for index, family in enumerate(_FAMILIES):
        ax.plot(reach, trend(runs.summary, family)(reach), color=colour(index), linewidth=0.8)
    ax.axvline(0.2, color=INK, linewidth=1)
    ax.set(xlim=(0.05, 0.42), ylim=(250, 570))
    plots.tradeoff(runs.base, RISK, YIELD, ax=ax)
    ax.set_xlabel(f"{_SHARE}, 10% point")
    return ax
