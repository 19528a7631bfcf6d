"""The verdict's opening: what happens, in at most four plain sentences."""

from __future__ import annotations

import math

from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.fate import Course
from fishsim.feedback.steady import dated_keys

AT_RISK = 0.05
"""The share of replicates that may be lost before the first word says so."""


def headline(analysis: BaseFeedback) -> str:
    parts = f"{in_a_word(analysis)}.", _fate(analysis), _growth(analysis), _losses(analysis)
    return " ".join(filter(None, parts))


def in_a_word(analysis: BaseFeedback) -> str:
    """The runs lead. The poles only tell apart the ways of not collapsing."""
    modes = analysis._modes
    if analysis.outcome == "collapses":
        return "Collapses"
    if modes and modes.neutral:
        return "Neutral"
    if analysis.outcome == "cycles":
        return "Cycles" if analysis.stable else "Unstable"
    if analysis.stable is False:
        return "Unstable"
    if analysis._run.worst[1].depletion[1] < analysis.floor:
        return "Stable, but depleted"
    if analysis.share_lost <= AT_RISK:
        return "Stable"
    is_mostly_lost = analysis.share_lost >= 0.5 and analysis._short_run.is_noisy
    return "Stable, but mostly lost" if is_mostly_lost else "Stable, but at risk"


def the_floor(analysis: BaseFeedback) -> str:
    return f"{percent(analysis.floor)} of unfished"


def years(span: float) -> str:
    shown = f"{span:,.0f}" if span >= 10 else f"{span:.2g}"
    return "1 year" if shown == "1" else f"{shown} years"


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.2g}%" if share >= 1e-4 else "0%"


def _fate(analysis: BaseFeedback) -> str:
    (stock, course), cast = analysis._run.worst, analysis.scenario.cast
    ssb = f"the SSB of {cast.label(stock)}" if len(cast.stocks) > 1 else "SSB"
    without = "Without noise" + " or dated changes" * bool(dated_keys(analysis.scenario))
    if course.outcome == "collapses":
        if analysis.collapse_year is None:
            return f"{without}, {ssb} never reaches {the_floor(analysis)}, and {_stays(course)}."
        return f"{without}, {ssb} falls below {the_floor(analysis)} in {analysis.collapse_year}."
    if analysis.outcome == "cycles":
        return f"{without}, {ssb} cycles {_between(course)}{_rhythm(course)}."
    lowest = ", the lowest of the stocks" * (len(cast.stocks) > 1)
    how = "is still creeping towards rest" if course.slowly else "settles"
    catch = ", as the catch dwindles to nothing" * course.unfished
    level = percent(sum(course.depletion) / 2)
    return f"{without}, {ssb} {how} at {level} of unfished{lowest}{catch}."


def _rhythm(course: Course) -> str:
    if course.beats:
        every = "{:.0f} to {:.0f} years".format(*course.beats)
        return f", in swings of uneven length: it rises through its mean every {every}"
    return f", with a period of {course.period:.1f} years" if course.period else ""


def _between(course: Course) -> str:
    low, high = (f"{d:.1%}" if course.swing < 0.1 else percent(d) for d in course.depletion)
    return f"between {low} and {high} of unfished"


def _stays(course: Course) -> str:
    return "dies out" if course.depletion[0] < 1e-4 else f"stays {_between(course)}"


def _growth(analysis: BaseFeedback) -> str:
    modes = analysis._modes
    if modes is None:
        return ""
    growth, what = modes.growth, "A small disturbance"
    is_there = analysis._rests_at_equilibrium or analysis._only_ripples
    if not is_there and (steady := analysis.equilibrium):
        at = f" at {percent(steady['depletion'])} of unfished" if "depletion" in steady else ""
        what = f"Near its equilibrium{at}, a small disturbance"
    swing = f", and swings with a period of {modes.period:.1f} years" if modes.period else ""
    if modes.neutral:
        return f"{what} neither grows nor shrinks{swing}."
    if growth < 0.01:
        return f"{what} is gone once the fish that it touched have died."
    change = f"{'shrinks' if growth < 1 else 'grows'} by {100 * abs(growth - 1):.2g}% a year"
    span = years(abs(math.log(2) / math.log(growth)))
    return f"{what} {change}, so it {'halves' if growth < 1 else 'doubles'} in {span}{swing}."


def _losses(analysis: BaseFeedback) -> str:
    run = analysis._short_run
    lost, count, is_dated = int(run.lost.sum()), len(run.lost), bool(dated_keys(analysis.scenario))
    below = f"below {the_floor(analysis)} within {years(run.years)}"
    if not run.is_noisy:
        opening = "With its dated changes, a" if is_dated else "On the way, a"
        return f"{opening} stock is {below}." * bool(lost and analysis.outcome != "collapses")
    opening = "With the scenario's noise" + " and dated changes" * is_dated
    if not lost:
        return f"{opening}, none of {count} replicates falls {below}."
    return f"{opening}, {percent(lost / count)} of {count} replicates are lost: they fall {below}."
