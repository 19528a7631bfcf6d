"""The costs of timings in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from fishsim.engine.formatting import joined, number
from fishsim.engine.named_tables import overrides
from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.summary import Z_95
from fishsim.evaluation.timing.costs import Costs, Priced
from fishsim.evaluation.timing.question import USUAL_LIMIT
from fishsim.evaluation.timing.settings import Line
from fishsim.evaluation.timing.trials import Trial
from fishsim.report.timing_tables import Stabilities, measured, percent, setting
from fishsim.report.tuning import over_stocks

_MOST_SENTENCES = 6
_NOUNS = {"mean_catch": "the catch", "mean_landings": "the landings"}


def findings(costs: Costs, stabilities: Stabilities) -> list[str]:
    ranked = costs.ranked
    leading = [one for one in ranked if one.delay.leads][:_MOST_SENTENCES]
    sentences = [*_eased_limit(costs), *_own_timing(costs)]
    sentences += [_one_timing(one, costs) for one in costs.others if one in leading]
    priced = [one for one in ranked if math.isfinite(one.cost["share"])]
    if priced and priced[0] not in leading and priced[0].cost["share"] > 0:
        sentences.append(_one_timing(priced[0], costs, ", the costliest,"))
    if unmet := [one for one in ranked if not one.retuned.feasible and one not in leading]:
        sentences.append(f"No setting tried meets {_limits(costs)} with {_listed(unmet)}.")
    sentences += [*_stability(costs, stabilities), *_searches(costs), *_left_out(costs)]
    return [*sentences, *over_stocks(costs.scenario, costs.aim.objective, costs.aim.limits)]


def _eased_limit(costs: Costs) -> Iterator[str]:
    if costs.aim != costs.question.aim:
        (limit,) = costs.aim.limits
        how = (
            "the risk of the rule as it is written"
            if limit.statistic == USUAL_LIMIT.statistic
            else "which counts only the later years"
        )
        yield (
            f"The usual limit, {USUAL_LIMIT}, leaves little or no fishery. So the limit "
            f"here is {limit}, {how}. Choose another with --subject-to."
        )


def _own_timing(costs: Costs) -> Iterator[str]:
    best, aim, settings = costs.own.retuned, costs.aim, costs.question.settings
    values = ", ".join(f"{key} = {setting(value)}" for key, value in best.point.items())
    if costs.question.is_as_written:
        meets = "meets" if best.feasible else "does not meet"
        yield f"With {values}, '{costs.question.rule}' {meets} {_limits(costs)} at its own timing."
    elif best.feasible:
        yield (
            f"Tuned at its own timing for the {'highest' if aim.maximise else 'lowest'} "
            f"{aim.objective} with {_limits(costs)}, '{costs.question.rule}' has {values}."
        )
    else:
        names = dict.fromkeys(one.statistic for one in aim.limits)
        misses = " and ".join(f"{n} is {measured(n, best.values[n][0])}" for n in names)
        yield (
            f"No setting tried meets {_limits(costs)}, even at the scenario's own timing, so no "
            f"delay can be priced. The nearest is {values}, where {misses}. Loosen the limit with "
            "--subject-to, or search elsewhere with --parameter."
        )
    if isinstance(settings, Line) and len(settings.keys) > 1:
        yield "Those move together, in the proportions that the scenario gives them."
    if not costs.question.is_as_written:
        yield _before_tuning(costs)


def _before_tuning(costs: Costs) -> str:
    """Or a reader takes the rule that is "left untuned" for the one that they wrote."""

    def values(trial: Trial) -> str:
        return joined([f"{n} {measured(n, trial.values[n][0])}" for n in costs.aim.statistics])

    managers = costs.scenario.cast.managers.values()
    rules = [dict(manager.rule) for manager in managers if manager.rule]
    tuned = dict.fromkeys(key.rpartition(".rule.")[2] for key in costs.question.settings.keys)
    unset = [key for key in tuned if any(rule.get(key, 0) is None for rule in rules)]
    aside = f", with {joined(unset)} unset" * bool(unset)
    return (
        f"That setting, which 'left untuned' keeps, gives {values(costs.own.retuned)}. As it is "
        f"written{aside}, the rule gives {values(costs.as_written)}."
    )


def _one_timing(one: Priced, costs: Costs, aside: str = "") -> str:
    label, untuned = one.delay.label, _untuned(one, costs)
    # A key keeps its spelling.
    subject = (label if " = " in label else label[0].upper() + label[1:]) + aside
    if costs.question.is_as_written:
        return f"With {label}, {untuned}."
    if not one.retuned.feasible:
        return f"With {label}, no setting tried meets the limit; left untuned, {untuned}."
    if not costs.own.retuned.feasible:
        return f"With {label}, the limit can be met; left untuned, {untuned}."
    noun = _NOUNS.get(costs.aim.objective, costs.aim.objective)
    amount, share = one.cost["amount"], one.cost["share"]
    size = f"{percent(abs(share))} of" if math.isfinite(share) else f"{number(abs(amount))} in"
    effect = f"{'costs' if amount > 0 else 'gains'} {size} {noun}"
    if amount == 0 or abs(share) < 5e-4:
        effect = f"costs next to none of {noun}"
    equal = _is_of_risk(costs) and one.search.binds and one.own.binds
    effect += " at equal risk" if equal else " once retuned"
    judged = "share" if math.isfinite(share) else "amount"
    if 0 < abs(one.cost[judged]) <= Z_95 * one.cost[f"{judged}_se"]:
        effect += ", which is within Monte Carlo error"
    return f"{subject} {effect}; left untuned, {untuned}."


def _untuned(one: Priced, costs: Costs) -> str:
    moves = []
    for name in dict.fromkeys(limit.statistic for limit in costs.aim.limits):
        before, after = (measured(name, t.values[name][0]) for t in (one.own.best, one.unchanged))
        move = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        moves.append(f"{'risk' if _is_of_risk(costs) else name} {move}")
    return " and ".join(moves)


def _stability(costs: Costs, stabilities: Stabilities) -> Iterator[str]:
    shown = [costs.own, *costs.ranked]

    def those(which: str, stable: bool | None) -> list[Priced]:
        among = [one for one in shown if which == "unchanged" or one.retuned.feasible]
        return [one for one in among if stabilities[one][which]["stable"] is stable]

    if len(those("unchanged", True)) == len(shown):
        yield "Left untuned, the loop is stable at every timing tried."
    if unstable := those("unchanged", False):
        yield f"Left untuned, the loop is unstable with {_listed(unstable, shown)}."
    if not costs.question.is_as_written and (unstable := those("retuned", False)):
        yield f"Retuned, it is unstable with {_listed(unstable, shown)}."
    for one in those("unchanged", True):
        notes, common = (stabilities[each]["unchanged"]["notes"] for each in (one, costs.own))
        if caveats := [note for note in notes if note not in common]:
            yield f"With {one.delay.label}, 'stable' has a caveat. {' '.join(caveats)}"
    if unknown := those("unchanged", None):
        problem = stabilities[unknown[0]]["unchanged"]["problem"]
        yield f"There is no verdict on stability with {_listed(unknown, shown)}. {problem}"


def _searches(costs: Costs) -> Iterator[str]:
    shown = [] if costs.question.is_as_written else [costs.own, *costs.ranked]
    if slack := [one for one in shown if not one.search.binds]:
        yield (
            f"The limit does not bind with {_listed(slack, shown, 'any')}: the best setting for "
            f"{costs.aim.objective} alone already meets it."
        )
    if edge := [one for one in shown if one.retuned.feasible and one.search.at_edge]:
        yield (
            f"With {_listed(edge, shown)}, the best setting is at the edge of its range. A wider "
            "--parameter may do better."
        )


def _left_out(costs: Costs) -> Iterator[str]:
    if costs.idle:
        yield f"Nothing changes with {_listed(costs.idle)}."
    changed = dict.fromkeys(key for one in costs.others for key in one.delay.changes)
    for name, variant in costs.scenario.variants.items():
        if own := [key for key in changed if overrides(variant, key)]:
            yield (
                f"The variant '{name}' keeps its own {' and '.join(own)} in every case, so its "
                "risk may be understated. Try it as a scenario of its own."
            )
    by_reason: dict[str, list[str]] = {}
    for label, reason in costs.question.refused.items():
        by_reason.setdefault(reason, []).append(label)
    for reason, labels in by_reason.items():
        yield f"Not tried: {joined(labels, 'or')}. {reason}"


def _is_of_risk(costs: Costs) -> bool:
    (first, *others) = (Statistic.of(limit.statistic).name for limit in costs.aim.limits)
    return not others and first.startswith(("risk1", "risk2", "risk3"))


def _limits(costs: Costs) -> str:
    return " and ".join(map(str, costs.aim.limits))


def _listed(some: Sequence[Priced], among: Sequence[Priced] = (), each: str = "every") -> str:
    if len(some) == len(among) > 1:
        return f"{each} timing tried"
    return joined([one.delay.label for one in some], "or")
