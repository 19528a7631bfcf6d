"""The report of a feedback analysis."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from fishsim import feedback
from fishsim.engine.formatting import joined
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.fate import GONE
from fishsim.feedback.headline import AT_RISK
from fishsim.feedback.spectra import spectrum_of
from fishsim.feedback.steady import per_stock
from fishsim.feedback.verdict import findings
from fishsim.report.document import Picture, Pictures, Report
from fishsim.report.loops_tables import Verdicts, listings
from fishsim.report.scenarios import about
from fishsim.scenario.base_scenario import BaseScenario

_GIST = ("outcome", "share_lost", "stable", "growth_per_year", "period_years", "problem")
_MOST_SPECTRA = 4
_NO_POWER = 1e-12
_KICK = (
    "The fishery from its start: without noise, after a loss of 1% in the first year; and with it."
)
_NYQUIST = (
    " The Nyquist curve turns N times clockwise round -1. With P unstable poles in the open loop, "
    "the closed loop has Z = N + P."
)


def every_rule(scenario: BaseScenario, analysis: BaseFeedback) -> Verdicts:
    """The gist of each of the scenario's rules, one of which has its `analysis` already."""
    verdicts = {}
    for name in scenario.rules:
        one = (
            analysis
            if name == analysis.rule
            else BaseFeedback(scenario, name, _known=analysis._past)
        )
        verdicts[name] = {key: getattr(one, key) for key in _GIST}
        one._let_go()
    return verdicts


def doubts_of_other_rules(analysis: BaseFeedback, rules: Verdicts) -> list[str]:
    """One rule's calm must not pass for the scenario's."""
    doubtful = [
        name
        for name, own in rules.items()
        if name != analysis.rule
        and (own["outcome"] != "settles" or own["stable"] is False or own["share_lost"] > AT_RISK)
    ]
    warning = (
        f"All that is for the rule {analysis.rule}. The fishery is unstable or at risk under "
        f"{joined(doubtful)}: see the table of every rule."
    )
    return [warning] * bool(doubtful)


def _spectra(analysis: BaseFeedback) -> pd.DataFrame | None:
    """Of SSB, for the first few stocks that noise reaches, unless most replicates die out."""
    if analysis.outcome == "collapses" or not analysis._short_run.is_noisy or analysis.problem:
        return None
    run, cast = analysis._long_run, analysis.scenario.cast
    ends = [run.columns[per_stock("depletion", stock, cast)][-1] for stock in cast.stocks]
    alive = np.min(ends, axis=0) >= GONE
    if alive.mean() < 0.5:
        return None
    spectra = {}
    for stock in list(cast.stocks)[:_MOST_SPECTRA]:
        name = per_stock("ssb", stock, cast)
        one = spectrum_of(run.columns[name][:, alive], name, analysis)
        if one["measured"].max() > _NO_POWER:
            spectra[cast.label(stock)] = one
    if len(cast.stocks) == 1 or not spectra:
        return next(iter(spectra.values()), None)
    return pd.concat(spectra, names=["stock"]).reset_index("stock").reset_index(drop=True)


def loops_report(
    analysis: BaseFeedback,
    extra: dict[str, pd.DataFrame] | None = None,
    rules: Verdicts | None = None,
) -> Report:
    """`extra` may hold the tables "map" and "sensitivity"."""
    scenario, extra, rules = analysis.scenario, extra or {}, rules or {}
    tables = {"equilibria": feedback.equilibrium_curves(scenario), **extra}
    if (spectrum := _spectra(analysis)) is not None:
        tables["spectrum"] = spectrum
    return about(
        scenario,
        "loops",
        title=f"Feedback in {scenario.name}, rule {analysis.rule}",
        findings=[*findings(analysis), *doubts_of_other_rules(analysis, rules)],
        pictures=Pictures(_pictures, analysis, tables),
        listings=listings(analysis, extra, rules),
        data={"analysis.json": analysis.to_dict(), **{f"{n}.csv": t for n, t in tables.items()}},
        assumptions=[
            "Poles, margins and the longest lag and lock concern small disturbances of the "
            "equilibrium. The outcome, the shocks and the share lost come from runs."
        ],
    )


def _pictures(analysis: BaseFeedback, tables: dict[str, pd.DataFrame]) -> list[Picture]:
    from fishsim import plots
    from fishsim.plots.kicked_run import kicked_run
    from fishsim.plots.linear import control_view

    scenario = analysis.scenario
    caption = (
        "The loops. A balancing loop opposes a change, and a reinforcing one adds to it. A "
        "staircase marks a signal that is held from one date to the next."
    )
    pictures = [
        Picture("kick", _KICK, partial(kicked_run, analysis)),
        Picture(
            "loops", caption, partial(plots.loop_diagram, scenario.graph(), notes=analysis._signs)
        ),
    ]
    if not analysis.problem:
        caption = "The linearised fishery. Margins are those of the link that carries the TAC."
        if len(scenario.cast.managers) > 1:
            caption = (
                "The linearised fishery. Margins are those of all the TAC links at once, and the "
                "Nyquist and Bode curves are the eigenvalues of the loop that is cut there."
            )
        caption += _NYQUIST * (analysis._loop is not None)
        pictures.append(Picture("control", caption, partial(control_view, analysis)))
    if (spectrum := tables.get("spectrum")) is not None:
        caption = "How the variance of SSB under noise is spread over periods."
        if len(scenario.stocks) > _MOST_SPECTRA:
            caption += (
                f" These are the first {_MOST_SPECTRA} stocks; for another, call "
                'fishsim.feedback.spectrum(scenario, "ssb.NAME").'
            )
        pictures.append(
            Picture("spectrum", caption, partial(plots.spectrum, spectrum, label="SSB"))
        )
    draw = partial(plots.equilibrium_curves, tables["equilibria"], scenario.units)
    caption = "The steady state at each F."
    if "lower_ssb" in tables["equilibria"]:
        caption += " Open circles mark the unstable equilibrium, below which the stock is lost."
    if len(scenario.stocks) > 1:
        caption += (
            " Every fished stock is allowed the same F, and a fleet on several stocks may exert "
            "less or more on one of them."
        )
    pictures.append(Picture("equilibria", caption, draw))
    if "map" in tables:
        caption = "The black line divides stable settings from unstable ones."
        pictures.append(Picture("map", caption, partial(plots.stability_map, tables["map"])))
    if "sensitivity" in tables:
        caption = "The change of the equilibrium when each parameter is raised by 10%."
        pictures.append(
            Picture("sensitivity", caption, partial(plots.sensitivity, tables["sensitivity"]))
        )
    return pictures
