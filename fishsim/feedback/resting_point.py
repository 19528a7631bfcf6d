"""Which equilibrium to analyse: the one where the fishery starts, or to which its run goes."""

from __future__ import annotations

from fishsim.feedback.equilibrium import Equilibrium, find_equilibrium
from fishsim.feedback.fate import KickedRun
from fishsim.feedback.modes import modes_of
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.shared_maps import SharedMaps
from fishsim.feedback.steady import NotLinear, per_stock
from fishsim.scenario.base_scenario import BaseScenario

_NONE = (
    "There is no equilibrium where the fishery goes. The rule may jump back and forth across a "
    "threshold."
)
_ELSEWHERE = (
    "It does not settle at the equilibrium of its first years, so there are no poles. The rule may "
    "change with the date, or jump at a threshold."
)


def resting_point(scenario: BaseScenario, run: KickedRun, past: QuietPast | None) -> Equilibrium:
    """The solver alone slides along a line of equilibria, and may jump across a dead band."""
    maps = SharedMaps(scenario, past)
    if not run.soon_rests and (found := _from_the_start(scenario, run, maps)):
        return found
    found = find_equilibrium(scenario, at=run.last_state(), maps=maps)
    if not is_met(found, run):
        raise NotLinear("no equilibrium", _ELSEWHERE if run.outcome == "settles" else _NONE)
    return found


def _from_the_start(scenario: BaseScenario, run: KickedRun, maps: SharedMaps) -> Equilibrium | None:
    """None if the run goes elsewhere."""
    try:
        found = find_equilibrium(scenario, maps=maps)
    except NotLinear as refusal:
        if refusal.reason != "no equilibrium" or run.outcome == "collapses":
            raise
        return None
    is_alone = found.forgets_its_start and not _is_on_a_line(found)
    if (is_alone or run.starts_at_rest) and run.soon_surrounds(_ssb(found)):
        return found
    outcome = run.outcome
    if outcome == "collapses" or ((is_alone or outcome == "cycles") and is_met(found, run)):
        return found
    return None


def _is_on_a_line(found: Equilibrium) -> bool:
    return modes_of(found.response, found.structure, found.cycle).line is not None


def _ssb(found: Equilibrium) -> dict[str, float]:
    cast = found.cycle.scenario.cast
    return {stock: found.values[per_stock("ssb", stock, cast)] for stock in cast.stocks}


def is_met(found: Equilibrium, run: KickedRun) -> bool:
    # A rounded TAC comes to rest on a step beside the equilibrium of its smoothed rule.
    slack = 0.05 if found.cycle.is_smoothed else 0.0
    return all(run.courses[stock].surrounds(ssb, slack) for stock, ssb in _ssb(found).items())
