"""Checks of one agent's settings against another's."""

from __future__ import annotations

from collections.abc import Mapping

from fishsim.agents.assessor import ESTIMATED, Assessor
from fishsim.agents.fleet import Fleet
from fishsim.agents.manager import Manager
from fishsim.agents.schedules import build_schedule
from fishsim.agents.stock import BaseStock, Stock
from fishsim.engine.clock import Clock
from fishsim.errors import InputError
from fishsim.rules.basic import OpenAccess


def check_fleet(key: str, fleet: Fleet, stock: BaseStock) -> None:
    if isinstance(stock, Stock):
        if fleet.selectivity is None:
            raise InputError("is missing. Give a value for each age.", f"{key}.selectivity")
        stock.check_by_age(f"{key}.selectivity", fleet.selectivity)
    elif fleet.selectivity is not None:
        raise InputError("has no effect on a stock without ages. Remove it.", f"{key}.selectivity")


def check_manager(
    manager: Manager,
    clock: Clock,
    stock: BaseStock,
    fleets: Mapping[str, Fleet],
    assessor: Assessor,
) -> None:
    if manager.rule is None:
        raise InputError(
            "is missing. Add one, such as {kind = 'target_f', f = 0.2}; `fishsim list` shows all.",
            "rule",
        )
    clock.steps(manager.management_lag, "management_lag")
    decisions = build_schedule(clock, manager, "lock_years")
    assessments = build_schedule(clock, assessor, "interval") if assessor.dates is None else None
    if assessments and decisions == assessments:
        manager.refuse(
            *("review_below", "review_above"),
            because="when every assessment already brings a decision. Raise lock_years.",
        )
    for name in manager.needs:
        if name not in assessor.supplies:
            cure = (
                "Set assessor.estimate = true"
                if name in ESTIMATED
                else (f"Add it as [assessor.sources.{name}]")
            )
            raise InputError(
                f"'{manager.rule.name}' needs the series '{name}', which the Assessor does not "
                f"supply. {cure}, or choose another rule.",
                "rule",
            )
    if not isinstance(stock, Stock):
        manager.refuse(
            "mean_recruit_ages", "recruitment_years", because="on a stock without ages. Remove it."
        )
    elif manager.mean_recruit_ages > stock.ages:
        raise InputError(
            f"must be at most the {stock.ages} ages of the stock.", "mean_recruit_ages"
        )
    if isinstance(manager.rule, OpenAccess) and any(f.capacity is None for f in fleets.values()):
        raise InputError("open_access leaves only capacity as a limit. Set fleet.capacity.", "rule")
