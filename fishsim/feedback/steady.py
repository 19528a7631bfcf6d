"""A scenario with everything removed that makes one year differ from another."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from fnmatch import fnmatch
from typing import Any

import numpy as np

from fishsim.agents.manager import Manager
from fishsim.agents.messages import Review
from fishsim.agents.recruitment_signal import RecruitmentSignal
from fishsim.engine.hooks import is_overridden
from fishsim.engine.links import Link
from fishsim.engine.named_tables import Table
from fishsim.engine.parameters import plain
from fishsim.engine.settings import changed, leaves
from fishsim.engine.varying import is_varying_table
from fishsim.errors import FishsimError
from fishsim.running.assembly import run_past, streams_for
from fishsim.scenario.base_scenario import BaseScenario
from fishsim.scenario.cast import Cast
from fishsim.scenario.casting import Common
from fishsim.scenario.changes import last_year_with_own_row

MAX_CYCLE_YEARS = 60
_DATED = {
    "stock*.signal": ("series", "first_year", "last_year", "amplitude", "period"),
    "environment": ("series", "first_year", "resample", "amplitude", "period", "trend"),
    "assessor*.sources.*": ("missing", "errors", "creep"),
    "fleet*": ("selectivity_shift.*", "efforts", "orders"),
}


class NotLinear(FishsimError):
    """Why small disturbances of this fishery have no single growth rate."""

    def __init__(self, reason: str, explanation: str) -> None:
        super().__init__(reason, explanation)
        self.reason, self.explanation = reason, explanation

    def __str__(self) -> str:
        return self.explanation


def without_disturbances(scenario: BaseScenario) -> tuple[BaseScenario, list[str]]:
    """The scenario without noise or dated input, and a note on each thing that was set aside."""
    settings = {**scenario.settings(), "variants": None, "vary": None, "noise": False}
    given = dict(leaves(settings))
    changes, dated = _steadying(scenario)
    notes = [f"Set aside, as they differ from year to year: {', '.join(dated)}."] * bool(dated)
    varying = [k for k, v in given.items() if isinstance(v, dict) and is_varying_table(v)]
    if varying:
        notes.append(f"Taken at their medians, or first listed values: {', '.join(varying)}.")
    clips = (value for key, value in given.items() if key.endswith("signal.clip"))
    if any(isinstance(clip, int | float) and clip < 3 for clip in clips):
        notes.append("The linear model leaves out signal.clip, so its variances are too large.")
    notes += dict.fromkeys(_as_analysed(k) for k in scenario.wiring().links if k.is_unreliable)
    if scenario.variants or scenario.vary:
        notes.append("This is the scenario as it stands, without its variants or varied keys.")
    return type(scenario)(**changed(settings, changes)), notes


def dated_keys(scenario: BaseScenario) -> list[str]:
    """Those that make one year differ from another, though not at random."""
    return _steadying(scenario)[1]


def _steadying(scenario: BaseScenario) -> tuple[dict[str, Any], list[str]]:
    """The changes that make all years from the start alike, and the keys that they set aside."""
    given, stocks = dict(leaves(scenario.settings())), scenario.cast.stocks
    patterns = ["changes", *(f"{table}.{key}" for table, keys in _DATED.items() for key in keys)]
    dated = [key for key in given if given[key] and any(fnmatch(key, p) for p in patterns)]
    dated = list(dict.fromkeys(re.sub(r"(?<=_shift)\..*", "", key) for key in dated))
    changes: dict[str, Any] = dict.fromkeys(dated)
    for name, stock in stocks.items():
        changes |= _past_of_the_signal(
            scenario.cast.billings[name].key, stock.signal, scenario.start
        )
    if all(_ends_in_the_past(stock.signal, scenario.start) for stock in stocks.values()):
        dated = [key for key in dated if changes[key] is None]
    for table, last in _tables_by_year(given):
        # Its past stays. A row for the start alone, as assessments give, is too slight to name.
        if last >= scenario.start:
            changes[f"{table}.until"] = scenario.start - 1
        if last > scenario.start:
            dated.append(table)
    return changes, dated


def _tables_by_year(given: Mapping[str, Any]) -> Iterator[tuple[str, int]]:
    """Each table's key, and the last year that takes a row of its own."""
    tables: dict[str, Table] = {}
    for key, value in given.items():
        agent, found, inner = key.partition(".by_year.")
        if found and ".rule." not in key:
            tables.setdefault(f"{agent}.by_year", {})[inner] = value
    for table, own in tables.items():
        # One of several stocks or fleets takes the keys that it lacks from the singular table.
        whole = tables.get(re.sub(r"^(stock|fleet)s\.[^.]+", r"\1", table), {}) | own
        if "first_year" in whole:
            years = max((len(rows) for rows in whole.values() if np.ndim(rows) == 2), default=0)
            yield table, last_year_with_own_row(whole["first_year"], years, whole.get("until"))


def _as_analysed(link: Link) -> str:
    ways = []
    if link.lost:
        ways.append(f"{link.lost:.0%} are lost, which only the runs with noise allow for.")
    if link.late:
        usual = f"{link.delay + link.median_lateness:g}-year"
        ways.append(f"Some come late, but without noise each has the median, a {usual} delay.")
    return f"Messages from {link.source} are unreliable. {' '.join(ways)}"


def one_case(scenario: BaseScenario, rule: str | None = None) -> BaseScenario:
    """The scenario as it stands under one rule, without its variants or varied keys."""
    return scenario.model_copy(update={"variants": {}, "vary": {}}).only(rule)


def _ends_in_the_past(signal: RecruitmentSignal, start: int) -> bool:
    return signal.series is None or (signal.last_year is not None and signal.last_year < start)


def _past_of_the_signal(stock: str, signal: RecruitmentSignal, start: int) -> dict[str, Any]:
    """The history stays as it was, since a rule may take its reference from it."""
    if signal.series is None or signal.first_year is None or signal.first_year >= start:
        return {}
    past = signal.series[: start - signal.first_year]
    kept = {
        "series": past,
        "first_year": signal.first_year,
        "last_year": signal.first_year + len(past) - 1,
    }
    return {f"{stock}.signal.{key}": value for key, value in kept.items()}


def cycle_steps(scenario: BaseScenario) -> int:
    """The steps after which every schedule repeats: a whole number of years."""
    clock, cast = scenario.clock, scenario.cast
    timed: dict[str, Any] = {**cast.assessors, **cast.managers}
    for name, agent in timed.items():
        if agent.dates is not None:
            raise NotLinear(
                "irregular",
                f"{cast.billings[name].key}.dates never repeat, so there is no cycle to analyse. "
                "A long run goes on as the last of them left it. Give a period.",
            )
    periods = [1, *(manager.lock_years for manager in cast.managers.values())]
    periods += [m.rule.period(m.lock_years) for m in cast.managers.values() if m.rule]
    for assessor in cast.assessors.values():
        periods += [assessor.interval, *(source.every for source in assessor.sources.values())]
    steps = math.lcm(*(clock.steps(period) for period in periods), *_own_periods(scenario, timed))
    if steps > MAX_CYCLE_YEARS * clock.seasons:
        raise NotLinear(
            "irregular",
            f"The schedules repeat only every {steps // clock.seasons} years, and at most "
            f"{MAX_CYCLE_YEARS} can be analysed. Make one period a multiple of the others.",
        )
    return steps


def _own_periods(scenario: BaseScenario, timed: Mapping[str, Any]) -> Iterator[int]:
    """An agent that overrides `is_due` declares no period, so a quiet run must show it."""
    if not (names := [name for name, agent in timed.items() if is_overridden(agent, "is_due")]):
        return
    longest = MAX_CYCLE_YEARS * scenario.seasons
    simulation = run_past(scenario, streams_for(scenario, np.zeros(1, dtype=int)), trace=True)
    with np.errstate(all="ignore"):
        simulation.advance_to(3 * longest)
    for name in names:
        due = np.zeros(3 * longest, dtype=bool)
        for link, message in simulation.trace or ():
            if link.sender == name and message.sent >= 0 and type(message.payload) is not Review:
                due[message.sent] = True
        due = due[due.argmax() :]
        periods = (n for n in range(1, longest + 1) if np.array_equal(due[n:], due[:-n]))
        if (period := next(periods, None)) is None:
            raise NotLinear(
                "irregular",
                f"The dates on which {name} is due never repeat, so there is no cycle to analyse.",
            )
        yield period


def with_each(scenario: BaseScenario, role: str, values: Callable[[str], Table]) -> BaseScenario:
    """A copy in which each agent of a role, by name, has some new `values`. It is not checked."""
    cast, single = scenario.cast, getattr(scenario, role)
    if len(cast.members(role)) == 1 and not getattr(scenario, f"{role}s"):
        (name,) = cast.members(role)
        return scenario.model_copy(update={role: single.model_copy(update=values(name))})
    tables = {
        cast.label(name): changed(cast.billings[name].own or {}, values(name))
        for name in cast.members(role)
    }
    return scenario.model_copy(update={role: Common(plain(single, False)), f"{role}s": tables})


def forgiving(scenario: BaseScenario) -> BaseScenario:
    """A rule may fail once its stock is gone. Its Manager then holds the last regulation."""
    return with_each(scenario, "manager", lambda _: {"on_error": "hold"})


def under_policy(scenario: BaseScenario, policy: Callable[[float], Table]) -> BaseScenario:
    """Every Manager replaced by a plain one. `policy` is told its part of its stock's fishing."""
    cast = scenario.cast
    if not scenario.managers:
        kept = {key: getattr(scenario.manager, key) for key in ("assessor", "fleets")}
        return scenario.model_copy(update={"manager": Manager(**kept, **policy(1.0))})
    tables = {
        cast.label(name): {
            "assessor": cast.label(cast.assessor_of[name]),
            "fleets": list(cast.fleets_under(name)),
            **policy(1 / len(cast.watching(cast.stock_of[name], "manager"))),
        }
        for name in cast.managers
    }
    return scenario.model_copy(update={"manager": Common(), "managers": tables})


def has_users_code(cast: Cast) -> bool:
    agents = [*cast.stocks.values(), *cast.fleets.values(), *cast.assessors.values()]
    return (
        bool(cast.own_agents)
        or not all(manager.is_built_in for manager in cast.managers.values())
        or any(fleet.investment for fleet in cast.fleets.values())
        or any(not type(agent).__module__.startswith("fishsim.") for agent in agents)
    )


def per_stock(name: str, stock: str, cast: Cast) -> str:
    """A quantity's name, with its stock's where there are several: "ssb.cod"."""
    return f"{name}.{cast.label(stock)}" if len(cast.stocks) > 1 else name


def plain_name(name: str) -> str:
    return name.partition(".")[0]
