"""Checks of one part of a scenario against another."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

from fishsim.agents.assessor import ESTIMATED
from fishsim.agents.fleet import Fleet
from fishsim.agents.manager import Manager
from fishsim.agents.schedules import build_schedule
from fishsim.agents.sources import EnvironmentReading, FishingRate, MeanLength, Source
from fishsim.agents.stock import Stock
from fishsim.agents.world import TONNES
from fishsim.engine.graph import find_loops
from fishsim.engine.parameters import check_name
from fishsim.engine.settings import leaves
from fishsim.engine.varying import extremes
from fishsim.errors import InputError, suggest, under
from fishsim.kernel.arrays import is_zero
from fishsim.rules.basic import OpenAccess

if TYPE_CHECKING:
    from fishsim.scenario import ScenarioSpec

_TAKEN = ("stock", "assessor", "manager", "environment")
_READ_AT_THE_OUTSET = (
    *("stock.initial_*", "stock.previous_biomass", "fleet.effort_index_years", "fleet.gear"),
)
_READ_AT_START = ("manager.initial_tac", "manager.offset", "assessor.offset")
_READ_FROM_START = (
    "manager.*",
    "assessor.interval",
    "assessor.dates",
    "assessor.estimator.*",
    "fleet.max_change",
    "fleet.profit_scale",
    "fleet.capacity",
)
_READ_YEARLY = ("environment.*", "stock.weight_change.*", "stock.r", "stock.K", "stock.p")
_READ_AT_RECRUITMENT = ("stock.recruit*", "stock.signal.*", "stock.open_loop_recruits")


def check_scenario(scenario: ScenarioSpec) -> None:
    with under("stock"):
        _check_stock(scenario)
    if scenario.environment:
        with under("environment"):
            scenario.environment.check_covers(scenario.start, scenario.years)
    _check_fleets(scenario)
    with under("assessor"):
        _check_assessor(scenario)
    if scenario.history:
        with under("history"):
            _check_history(scenario)
    for name in scenario.agents:
        with under(f"agents.{name}"):
            check_name(name, taken=(*_TAKEN, "fleet", *scenario.all_fleets))
    for position, link in enumerate(scenario.links, start=1):
        scenario.clock.steps(link.delay, f"links.{position}.delay")
    if scenario.rules:
        for name in scenario.rules:
            with under(f"rules.{name}"):
                alone = scenario.only(name)
                check_manager(alone.manager, alone)
    else:
        with under("manager"):
            check_manager(scenario.manager, scenario)
    if scenario.changes:
        _check_changeable(scenario)
        _check_changes(scenario)
    if scenario.agents or scenario.links or scenario.open_loops:
        wiring = scenario.only().wiring()
        read = {link.source for link in wiring.links}
        for port, task in wiring.senders.items():
            if task.agent in scenario.agents and port not in read:
                warnings.warn(f"nothing reads {port}. Add a link with that source.", stacklevel=2)
        families = dict.fromkeys(loop.family for loop in find_loops(wiring))
        for loop in scenario.open_loops:
            if loop not in families:
                cure = suggest(loop, families)
                raise InputError(f"this fishery has no '{loop}' loop. {cure}", "open_loops")


def check_manager(manager: Manager, scenario: ScenarioSpec) -> None:
    clock, stock, assessor = scenario.clock, scenario.stock, scenario.assessor
    if manager.rule is None:
        raise InputError(
            "is missing. Add one, such as {kind = 'target_f', f = 0.2}; `fishsim list` shows all.",
            "rule",
        )
    clock.steps(manager.management_lag, "management_lag")
    if manager.management_lag and any(
        link.port == "regulation" and link.receiver in scenario.all_fleets
        for link in scenario.links
    ):
        manager.refuse("initial_tac", because="where your link and a lag lie before the fleet.")
    if build_schedule(clock, manager, "lock_years") == build_schedule(clock, assessor, "interval"):
        manager.refuse(
            *("review_below", "review_above"),
            because="when every assessment already brings a decision. Raise lock_years.",
        )
    for name in manager.needs:
        if name not in assessor.supplies:
            source = f"Add it as [assessor.sources.{name}]"
            cure = "Set assessor.estimate = true" if name in ESTIMATED else source
            raise InputError(
                f"'{manager.rule.name}' needs the series '{name}', which the Assessor does not "
                f"supply. {cure}, or choose another rule.",
                "rule",
            )
    if not isinstance(stock, Stock) or assessor.estimator:
        manager.refuse(
            *("mean_recruit_ages", "recruitment_years", "flat_selectivity"),
            because="on an estimate without ages. Remove it.",
        )
    elif manager.mean_recruit_ages > stock.ages:
        raise InputError(
            f"must be at most the {stock.ages} ages of the stock.", "mean_recruit_ages"
        )
    unlimited = any(fleet.capacity is None for fleet in scenario.all_fleets.values())
    if isinstance(manager.rule, OpenAccess) and unlimited:
        raise InputError("open_access leaves only capacity as a limit. Set fleet.capacity.", "rule")


def _check_stock(scenario: ScenarioSpec) -> None:
    stock, seasons = scenario.stock, scenario.seasons
    with under("signal"):
        stock.signal.check_covers(scenario.start, scenario.years)
        if scenario.environment is None and not is_zero(stock.signal.environment_effect):
            raise InputError("needs an [environment]. Add one.", "environment_effect")
    if isinstance(stock, Stock):
        if seasons % stock.ages_per_year:
            raise InputError(
                f"must divide seasons. Set seasons = {stock.ages_per_year}.", "ages_per_year"
            )
        if scenario.clock.steps(stock.first_age, "first_age") % (seasons // stock.ages_per_year):
            raise InputError("must be a whole number of age classes. Round it.", "first_age")


def _check_fleets(scenario: ScenarioSpec) -> None:
    fleets = scenario.all_fleets
    for name, fleet in fleets.items():
        with under(f"fleets.{name}" if scenario.fleets else "fleet"):
            check_name(name, taken=_TAKEN)
            _check_fleet(fleet, scenario)
    if scenario.units.biomass not in TONNES and any(
        fleet.price is not None for fleet in fleets.values()
    ):
        raise InputError(
            f"must be one of {', '.join(TONNES)}, since the price is by the tonne.", "units.biomass"
        )
    key = "fleets" if scenario.fleets else "fleet.share"
    with under(key):
        _check_shares([fleet.share for fleet in fleets.values()], scenario.shares_are_drawn)
    if all(is_zero(fleet.f_share) for fleet in fleets.values()):  # type: ignore[arg-type]
        raise InputError("every f_share is 0, so no F could be exerted. Raise one.", key)


def _check_shares(shares: list[Any], drawn: bool) -> None:
    if drawn and (len(shares) == 1 or not sum(extremes(share)[1] for share in shares)):
        raise InputError("drawn shares are scaled to add up to 1. Give two or more above 0.")
    if drawn:
        warnings.warn("the fleets' shares are scaled to add up to 1 in each draw.", stacklevel=1)
        return
    lists = [getattr(share, "arguments", (share,)) for share in shares]
    for replicate in range(min(math.lcm(*map(len, lists)), 100_000)):
        total = sum(listed[replicate % len(listed)] for listed in lists)
        if abs(total - 1) > 0.0051:
            where = f" in replicate {replicate}" * (max(map(len, lists)) > 1)
            raise InputError(f"the shares add up to {total:g}{where}. Make them add up to 1.")


def _check_fleet(fleet: Fleet, scenario: ScenarioSpec) -> None:
    stock, history = scenario.stock, scenario.history
    fleet.check_whole()
    if not isinstance(stock, Stock):
        fleet.refuse("selectivity", "region", because="on a stock without ages. Remove it.")
    elif fleet.selectivity is None:
        raise InputError("is missing. Give a value for each age.", "selectivity")
    else:
        if fleet.selectivity_lengths is None:
            stock.check_by_age("selectivity", fleet.selectivity)
        elif stock.growth is None:
            raise InputError(
                "needs stock.growth, to turn ages into lengths.", "selectivity_lengths"
            )
        if fleet.selectivity_noise:
            stock.check_by_age("selectivity_noise.sd", fleet.selectivity_noise.sd)
        if not stock.regions:
            fleet.refuse("region", because="on a stock without regions. Remove it.")
        elif fleet.region not in stock.regions:
            raise InputError(
                f"must name a region. {suggest(fleet.region or '', stock.regions)}", "region"
            )
    if history is None:
        with under("implementation"):
            fleet.implementation.refuse("in_history", because="without a [history].")
    if fleet.effort_index_years:
        _check_within_history(fleet.effort_index_years, scenario, "effort_index_years")


def _check_assessor(scenario: ScenarioSpec) -> None:
    assessor = scenario.assessor
    scenario.clock.steps(assessor.data_lag, "data_lag")
    build_schedule(scenario.clock, assessor, "interval")
    for name, source in assessor.sources.items():
        with under(f"sources.{name}"):
            _check_source(source, scenario)


def _check_source(source: Source, scenario: ScenarioSpec) -> None:
    stock, fleets, clock = scenario.stock, scenario.all_fleets, scenario.clock
    clock.steps(source.time_of_year, "timing")
    least = source.least_lag(scenario.seasons)
    if source.lag is not None and clock.steps(source.lag, "lag") < clock.steps(least):
        raise InputError(
            f"must be at least {least:g}, as these data exist only once their period has ended.",
            "lag",
        )
    _check_fleet_names(getattr(source, "fleets", ()), scenario)
    if isinstance(source, MeanLength) and not (isinstance(stock, Stock) and stock.growth):
        raise InputError("needs stock.growth, to give the fish lengths.")
    if isinstance(source, EnvironmentReading) and scenario.environment is None:
        raise InputError("needs an [environment]. Add one.")
    if getattr(source, "of", "") == "recruits" and not isinstance(stock, Stock):
        raise InputError("a stock without ages has no recruits.", "of")
    if isinstance(source, FishingRate) and source.over_lengths:
        by_length = all(fleet.selectivity_lengths for fleet in fleets.values())
        if not by_length or getattr(stock, "fishing", "") != "pulse":
            raise InputError(
                "needs stock.fishing = 'pulse' and selectivity_lengths.", "over_lengths"
            )


def _check_history(scenario: ScenarioSpec) -> None:
    history = scenario.history
    assert history is not None
    if history.by_fleet:
        _check_fleet_names(tuple(history.by_fleet), scenario)
        for name in scenario.all_fleets:
            steps, given = history.length * scenario.seasons, len(history.by_fleet.get(name, ()))
            if not 0 < given <= steps:
                raise InputError(f"has {given} values. Give from 1 to {steps}.", f"by_fleet.{name}")
    for position, requirement in enumerate(history.require, start=1):
        with under(f"require.{position}"):
            _check_fleet_names(requirement.fleets, scenario)
            years = [y for y in (requirement.first_year, requirement.last_year) if y is not None]
            _check_within_history(years, scenario, "first_year")
    if history.adjust:
        settings = dict(leaves(scenario.settings(complete=True)))
        numbers = [key for key, value in settings.items() if type(value) is float and value > 0]
        numbers = [key for key in numbers if key.startswith(("stock.", "history.catch"))]
        if history.adjust not in numbers:
            raise InputError(
                "must be history.catch or a key of the stock, set to one number above 0 as a first "
                f"guess. {suggest(history.adjust, numbers)}",
                "adjust",
            )
    if history.straight and isinstance(scenario.stock, Stock):
        raise InputError("works only on a stock without ages.", "straight")


def _check_changes(scenario: ScenarioSpec) -> None:
    first = scenario.start - (scenario.history.length if scenario.history else 0)
    for name in scenario.rule_names:
        alone = scenario.only(name)
        revisions = alone.revisions()
        for position, change in enumerate(scenario.changes, start=1):
            if change.year < first:
                raise InputError(
                    f"is before the run begins, in {first}.", f"changes.{position}.year"
                )
            begins = scenario.clock.step_at(change.year)
            ends = begins + scenario.clock.steps(change.years) if change.years else math.inf
            with under(f"changes.{position}.set"):
                check_can_act(change.set, revisions[begins], begins, ends)
        for revised in revisions.values():
            check_same_structure(alone, revised, "changes")


def _check_changeable(scenario: ScenarioSpec) -> None:
    for position, change in enumerate(scenario.changes, start=1):
        for key, _ in leaves(change.set):
            if not is_of_an_agent(key):
                raise InputError(
                    "is fixed once a run begins. Only an agent's parameters can change.",
                    f"changes.{position}.set.{key}",
                )


def is_of_an_agent(key: str) -> bool:
    return key.partition(".")[0] in (*_TAKEN, "fleet", "fleets", "agents")


def check_can_act(
    changes: Mapping[str, Any], after: ScenarioSpec, begins: int, ends: float = math.inf
) -> None:
    """Refuse a key that nothing would read between these steps."""
    for key, _ in leaves(changes):
        if problem := _why_idle(key, after, begins, ends):
            raise InputError(problem, key)


def _why_idle(key: str, after: ScenarioSpec, begins: int, ends: float) -> str | None:
    table, _, inner = key.partition(".")
    fleets = list(after.all_fleets.values())
    if table == "fleets":
        name, _, inner = inner.partition(".")
        table, fleets = "fleet", [after.all_fleets[name]] if name in after.all_fleets else []
    elif table == "fleet" and after.fleets:
        heirs = [n for n, own in after.fleets.items() if inner not in dict(leaves(own))]
        if not heirs:
            return f"has no effect, as every fleet sets its own. Set fleets.NAME.{inner}."
        fleets = [after.all_fleets[name] for name in heirs]
    own_key = f"{table}.{inner}"
    starting = _matches(own_key, _READ_AT_THE_OUTSET) or key == getattr(after.history, "adjust", "")
    starting |= begins > 0 and _matches(own_key, _READ_AT_START)
    if starting or (own_key == "fleet.capacity" and any(fleet.invests for fleet in fleets)):
        return "is fixed once a run begins. Set it outside the change, or begin a new run."
    if key == "environment.mean" and after.environment and after.environment.series:
        return "has no effect, as the series takes its place. Change environment.series."
    if own_key == "fleet.implementation.in_history" and begins >= 0:
        return "has no effect once the history has ended. Give an earlier year."
    erring = own_key.startswith("fleet.implementation.") and not any(
        fleet.implementation.in_history for fleet in fleets
    )
    if ends <= 0 and (erring or _matches(own_key, _READ_FROM_START)):
        return "is not read before start, and the change has ended by then. Make it last longer."
    period = after.seasons // getattr(after.stock, "ages_per_year", 1)
    varying = any(fleet.selectivity_varies for fleet in fleets)
    if _matches(own_key, _READ_YEARLY) or (varying and own_key.startswith("fleet.selectivity")):
        period = after.seasons
    elif not _matches(own_key, _READ_AT_RECRUITMENT):
        return None
    if begins + -begins % period >= ends:
        return "is not read while the change lasts. Make it last until a year opens."
    return None


def _matches(key: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(key, pattern) for pattern in patterns)


def check_same_structure(before: ScenarioSpec, after: ScenarioSpec, key: str = "") -> None:
    """A running fishery keeps its links and the shape of its state."""
    old, new = _structure(before), _structure(after)
    for what in old:
        if old[what] != new[what]:
            raise InputError(f"{what} cannot change during a run. Set it from the outset.", key)


def _structure(scenario: ScenarioSpec) -> dict[str, object]:
    stock, wiring, assessor = scenario.stock, scenario.wiring(), scenario.assessor
    return {
        "the kind of stock": stock.kind,
        "the number of ages": [getattr(stock, name, None) for name in ("ages", "ages_per_year")],
        "the list of regions": list(getattr(stock, "regions", ())),
        "whether weights depend on density": getattr(stock, "weight_change", None) is None,
        "the list of agents": list(wiring.agents),
        "links and their lags": ({k.label: k.delay for k in wiring.links}, assessor.data_lag),
        "whether a fleet has a price": [f.price is None for f in scenario.all_fleets.values()],
        "whether any fleet has an f_share": all(
            fleet.f_share is None for fleet in scenario.all_fleets.values()
        ),
        "the kind of data": (assessor.supplies, [s.kind for s in assessor.sources.values()]),
        "the number of regimes": len(scenario.environment.regimes) if scenario.environment else 0,
        "an agent's activities": [agent.activities() for agent in wiring.agents.values()],
    }


def _check_fleet_names(names: tuple[str, ...], scenario: ScenarioSpec) -> None:
    for name in names:
        if name not in scenario.all_fleets:
            raise InputError(
                f"there is no fleet '{name}'. {suggest(name, scenario.all_fleets)}", "fleets"
            )


def _check_within_history(
    years: tuple[int, int] | list[int], scenario: ScenarioSpec, key: str
) -> None:
    first = scenario.start - (scenario.history.length if scenario.history else 0)
    if list(years) != sorted(years) or not all(first <= year < scenario.start for year in years):
        span = f", {first} to {scenario.start - 1}" if scenario.history else ", and there is none"
        raise InputError(f"must be years of the history{span}.", key)
