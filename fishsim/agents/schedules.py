"""The schedule that the Assessor and the Manager both have: a period and an offset, or dates."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from fishsim.engine.clock import Clock, Schedule
from fishsim.engine.context import Context
from fishsim.errors import InputError


def check_schedule(agent: Any, period_key: str) -> None:
    if agent.dates is not None:
        agent.refuse(period_key, "offset", because="beside a list of dates. Remove one of them.")
        for earlier, later in pairwise(agent.dates):
            if later <= earlier:
                raise InputError(f"must rise, but {later:g} follows {earlier:g}.", "dates")


def build_schedule(clock: Clock, agent: Any, period_key: str) -> Schedule:
    if agent.dates is None:
        period = clock.steps(getattr(agent, period_key), period_key)
        return Schedule(period, clock.steps(agent.offset, "offset"))
    if agent.dates[0] < clock.start:
        raise InputError(
            f"{agent.dates[0]:g} is before start, {clock.start}. Give calendar dates from then on.",
            "dates",
        )
    return Schedule(listed=tuple(clock.step_at(date, "dates") for date in agent.dates))


def schedule_in_force(now: Context, period_key: str) -> Schedule:
    """After a change of period, the date that was next due stands, and the new period follows."""
    (_, first), *later = now.versions()
    schedule = last = build_schedule(now.clock, first, period_key)
    for since, agent in later:
        declared = build_schedule(now.clock, agent, period_key)
        if since <= 0 or declared.listed is not None:
            schedule = declared
        elif declared != last:
            due = schedule.next_after(int(since) - 1)
            schedule = Schedule(declared.period, int(since) if due is None else due)
        last = declared
    return schedule
