"""The built-in measures of performance. Each gives a score for every replicate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.evaluation.outcome import Outcome
from fishsim.kernel.arrays import Array

HIGHER, LOWER = 1, -1
_MSY_LEVEL = {"ssb": "ssb_msy", "biomass": "biomass_msy"}


@dataclass(frozen=True)
class Measure:
    label: str
    score: Callable[..., Any]
    unit: str = ""
    better: int = 0
    is_share: bool = False
    by_year: bool = False
    """The score is a row for each year, and the statistic is that of the worst year."""
    of_fleet: bool = False
    is_linear: bool = True
    judged_by: tuple[str, ...] = ()
    """Larger measures, beside whose size this one's precision is judged."""

    @property
    def adds_up(self) -> bool:
        """Whether it is an amount, so that a sum over stocks has meaning."""
        return self.unit in ("{biomass}", "{money}") and self.is_linear


def ratio(top: Array, bottom: Array) -> Array:
    """Zero where there is nothing to divide by: a catch that stays at zero has not varied."""
    return top / np.where(bottom > 0, bottom, np.inf)


def cv(values: Array) -> Array:
    return ratio(values.std(axis=0), np.abs(values.mean(axis=0)))


def variation(values: Array) -> Array:
    """Total change over total size, which stays finite through years of zero."""
    changes = np.diff(values, axis=0)
    return ratio(np.abs(changes, out=changes).sum(axis=0), values[1:].sum(axis=0))


def proportional_change(values: Array) -> Array:
    """The mean of |C(t) / C(t - 1) - 1|, over the years that follow a catch."""
    changes = ratio(np.abs(np.diff(values, axis=0)), values[:-1])
    return ratio(changes.sum(axis=0), (values[:-1] > 0).sum(axis=0))


def geometric_mean(values: Array) -> Array:
    with np.errstate(divide="ignore"):
        mean: Array = np.exp(np.log(values).mean(axis=0))
    return mean


def below_limit(run: Outcome) -> Array:
    return run.stock(run.performance.basis) < run.performance.limit


def recovered_by_year(run: Outcome) -> Array:
    """Whether the stock has reached its target yet, at each opening and at the end."""
    basis, target = run.performance.basis, run.performance.target
    if target is None:
        basis = basis if basis in _MSY_LEVEL else "ssb"
    level = run.reference(_MSY_LEVEL[basis]) * (1 - 1e-9) if target is None else target
    stock = np.concatenate([getattr(run, basis), run.closing(basis)[-1:]])
    return np.logical_or.accumulate(stock >= level)


def below_ssb_msy(run: Outcome, ssb: Array) -> Array:
    """A stock held exactly at MSY is not below it, whichever way the last digit rounds."""
    return ssb < run.reference("ssb_msy") * (1 - 1e-6)


def above_f_msy(run: Outcome, f: Array) -> Array:
    return f > run.reference("f_msy") * (1 + 1e-6)


def _kobe(overfished: bool, overfishing: bool) -> Callable[[Outcome], Array]:
    def share(run: Outcome) -> Array:
        low, hard = below_ssb_msy(run, run.ssb), above_f_msy(run, run.f)
        return ((low == overfished) & (hard == overfishing)).mean(axis=0)

    return share


def _relative_catch_rate(run: Outcome, fleet: str) -> Array:
    last_of_history = run._of_fleets("history_fleets", fleet, "catch_rate")[-1]
    return ratio(geometric_mean(run.fleet(fleet, "catch_rate")), last_of_history)


def _share(label: str, better: int, score: Callable[[Outcome], Any], **more: Any) -> Measure:
    return Measure(label, score, better=better, is_share=True, **more)


MEASURES: dict[str, Measure] = {
    "mean_catch": Measure("Mean catch", lambda r: r.catch.mean(axis=0), "{biomass}", HIGHER),
    "mean_landings": Measure(
        "Mean landings", lambda r: (r.catch - r.discards).mean(axis=0), "{biomass}", HIGHER
    ),
    "mean_discards": Measure(
        "Mean discards",
        lambda r: r.discards.mean(axis=0),
        "{biomass}",
        LOWER,
        judged_by=("mean_catch", "mean_landings"),
    ),
    "mean_tac": Measure("Mean TAC", lambda r: r.tac.mean(axis=0), "{biomass}", HIGHER),
    "catch_cv": Measure("CV of catch", lambda r: cv(r.catch), better=LOWER),
    "catch_variance": Measure(
        "Variance of catch", lambda r: r.catch.var(axis=0), "{biomass}²", LOWER
    ),
    "catch_variation": Measure(
        "Yearly change of catch", lambda r: variation(r.catch), better=LOWER
    ),
    "tac_variation": Measure("Yearly change of TAC", lambda r: variation(r.tac), better=LOWER),
    "mapc": Measure(
        "Mean proportional change", lambda r: proportional_change(r.catch), better=LOWER
    ),
    "shutdown": _share("Years without catch", LOWER, lambda r: (r.catch == 0).mean(axis=0)),
    "failure": _share(
        "Catch ever below 1% of MSY",
        LOWER,
        lambda r: r.catch.min(axis=0) < 0.01 * r.reference("msy"),
    ),
    "season_length": Measure(
        "Mean length of the season",
        lambda r: r.season_length.mean(axis=0),
        "share of the year",
        HIGHER,
    ),
    "mean_f": Measure("Mean F", lambda r: r.f.mean(axis=0), "per year"),
    "f_cv": Measure("CV of F", lambda r: cv(r.f), better=LOWER),
    "mean_biomass": Measure(
        "Mean biomass", lambda r: r.stock("biomass").mean(axis=0), "{biomass}", HIGHER
    ),
    "biomass_cv": Measure("CV of biomass", lambda r: cv(r.stock("biomass")), better=LOWER),
    "mean_ssb": Measure("Mean SSB", lambda r: r.stock("ssb").mean(axis=0), "{biomass}", HIGHER),
    "mean_depletion": Measure(
        "Mean share of unfished", lambda r: r.stock("depletion").mean(axis=0), better=HIGHER
    ),
    "lowest_depletion": Measure(
        "Lowest share of unfished", lambda r: r.stock("depletion").min(axis=0), better=HIGHER
    ),
    "final_depletion": Measure(
        "Final share of unfished", lambda r: r.closing("depletion")[-1], better=HIGHER
    ),
    "b_bmsy": Measure(
        "B/Bmsy", lambda r: geometric_mean(r.stock("ssb")) / r.reference("ssb_msy"), better=HIGHER
    ),
    "final_b_bmsy": Measure(
        "Final B/Bmsy", lambda r: r.closing("ssb")[-1] / r.reference("ssb_msy"), better=HIGHER
    ),
    "f_fmsy": Measure("F/Fmsy", lambda r: geometric_mean(r.f) / r.reference("f_msy"), better=LOWER),
    "final_f_fmsy": Measure("Final F/Fmsy", lambda r: r.f[-1] / r.reference("f_msy"), better=LOWER),
    "kobe_green": _share("Years neither overfished nor overfishing", HIGHER, _kobe(False, False)),
    "kobe_orange": _share("Years overfishing only", LOWER, _kobe(False, True)),
    "kobe_yellow": _share("Years overfished only", LOWER, _kobe(True, False)),
    "kobe_red": _share("Years overfished and overfishing", LOWER, _kobe(True, True)),
    "risk1": _share("Risk 1: time below {limit}", LOWER, lambda r: below_limit(r).mean(axis=0)),
    "risk2": _share("Risk 2: ever below {limit}", LOWER, lambda r: below_limit(r).any(axis=0)),
    "risk3": _share("Risk 3: worst year's chance below {limit}", LOWER, below_limit, by_year=True),
    "above_10": _share(
        "Time above 10% of unfished", HIGHER, lambda r: (r.stock("depletion") > 0.1).mean(axis=0)
    ),
    "above_20": _share(
        "Time above 20% of unfished", HIGHER, lambda r: (r.stock("depletion") > 0.2).mean(axis=0)
    ),
    "recovered": _share("Reaches the target", HIGHER, lambda r: recovered_by_year(r)[-1]),
    "recovery_time": Measure(
        "Recovery time", lambda r: (~recovered_by_year(r)).sum(axis=0), "years", LOWER
    ),
    "mean_profit": Measure("Mean profit", lambda r: r.profit.mean(axis=0), "{money}", HIGHER),
    "profit_sd": Measure(
        "Standard deviation of profit",
        lambda r: r.profit.std(axis=0),
        "{money}",
        LOWER,
        is_linear=False,
    ),
    "npv": Measure(
        "Net present value", lambda r: r.discounted("profit").sum(axis=0), "{money}", HIGHER
    ),
    "catch_of": Measure(
        "Mean catch of",
        lambda r, n: r.fleet(n, "catch").mean(axis=0),
        "{biomass}",
        HIGHER,
        of_fleet=True,
    ),
    "catch_rate_of": Measure(
        "Relative catch rate of", _relative_catch_rate, better=HIGHER, of_fleet=True
    ),
}

STATES_OF_STOCK = (
    *("final_depletion", "mean_depletion", "lowest_depletion"),
    *("final_b_bmsy", "b_bmsy", "mean_ssb", "mean_biomass"),
)
USUAL = (
    *("mean_catch", "catch_cv", "catch_variation", "mean_f", "f_cv"),
    *("mean_ssb", "final_depletion", "risk2", "mean_discards", "mean_profit"),
)
