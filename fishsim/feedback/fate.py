"""Where a fishery goes without noise, after one small kick: it settles, cycles or collapses."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from fishsim.engine.recorder import Event
from fishsim.engine.simulation import Snapshot
from fishsim.feedback.noisy_runs import falls, floor_of
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.quiet_runs import KICK, QuietRun, has_fits
from fishsim.feedback.steady import NotLinear, cycle_steps, per_stock
from fishsim.feedback.swings import (
    FAINT,
    STILL,
    is_fading,
    is_flat,
    keeps_swinging,
    period_of,
    range_of,
    repeats,
    uneven_beats,
)
from fishsim.kernel.arrays import Array
from fishsim.scenario.base_scenario import BaseScenario

Outcome = Literal["settles", "cycles", "collapses"]
LEFT_ALONE, KICKED = 0, 1
_LOOKS = (400, 800, 1600, 3000)
"""The years at which a run that has not come to rest is looked at for a cycle or a slow drift."""
_LOOKS_WITH_FITS = (100, 200)
_MOST_STEPS = 12_000
GONE = 0.01
"""A stock that goes on falling below this share of unfished has collapsed, however it got there."""


@dataclass(frozen=True)
class Course:
    """What one stock does in the end."""

    outcome: Outcome
    ssb: tuple[float, float]
    """The least and the greatest, in the years measured."""
    depletion: tuple[float, float]
    period: float | None = None
    beats: tuple[float, float] | None = None
    """The least and the most years between rises, where their mean would mislead."""
    slowly: bool = False
    """It was still on its way when the run ended."""
    unfished: bool = False
    """The catch dwindles to nothing."""
    falls_in: int | None = None
    """Years from the start until it collapses; None if it was never above the floor."""
    recovers: bool = False
    """After its collapse, it was seen to settle above the floor."""

    @property
    def swing(self) -> float:
        """The range of SSB as a share of its greatest value."""
        return 1 - self.ssb[0] / self.ssb[1] if self.ssb[1] > 0 else 0.0

    def surrounds(self, ssb: float, slack: float) -> bool:
        slack += 0.05 if self.slowly else FAINT
        return self.ssb[0] * (1 - slack) <= ssb <= self.ssb[1] * (1 + slack)


class KickedRun:
    """One replicate is left alone, and the other loses 1% of its fish in the first year."""

    def __init__(self, scenario: BaseScenario, past: QuietPast | None = None) -> None:
        self.floor, self.cycle_years = floor_of(scenario), 1
        with suppress(NotLinear):
            self.cycle_years = cycle_steps(scenario) // scenario.seasons
        # Whole cycles, so that the run always pauses at the same point of every schedule.
        self._stretch = self.cycle_years * max(-(-50 // self.cycle_years), 2)
        self.run = QuietRun(scenario, 2, past.copies(2) if past else None)
        self.run.run_on(self._stretch, np.array([[1, KICK]]))

    @property
    def starts_at_rest(self) -> bool:
        records = self.run.stocks.values()
        return all(is_flat(record["ssb"][:25, LEFT_ALONE], 1e-8) for record in records)

    @property
    def soon_rests(self) -> bool:
        """Whether it moves at first, and is soon still in the same place, kicked or not."""
        records, years = self.run.stocks.values(), slice(self._stretch, 2 * self._stretch)
        if self.starts_at_rest or not all(one["depletion"].min() > GONE for one in records):
            return False
        if self.run.years < years.stop:
            self._go_on()
        return all(
            is_flat(record["ssb"][years], STILL)
            and _is_still({name: column[years, KICKED] for name, column in record.items()})
            for record in records
        )

    def soon_surrounds(self, ssb: Mapping[str, float]) -> bool:
        """Whether, left alone, each stock begins at the given SSB or is soon at or around it."""
        years = slice(1) if self.starts_at_rest else slice(self._stretch, 2 * self._stretch)
        if self.run.years < years.stop:
            self._go_on()
        seen = {stock: one["ssb"][years, LEFT_ALONE] for stock, one in self.run.stocks.items()}
        return all(
            values.min() * (1 - FAINT) <= ssb[stock] <= values.max() * (1 + FAINT)
            for stock, values in seen.items()
        )

    @cached_property
    def courses(self) -> dict[str, Course]:
        """By stock, for the kicked replicate."""
        run = self.run
        looks = list(_LOOKS_WITH_FITS if has_fits(run.scenario) else _LOOKS)
        looks = [year for year in looks if year * run.scenario.seasons <= _MOST_STEPS] or looks[:1]
        while True:
            records = [{n: c[:, KICKED] for n, c in one.items()} for one in run.stocks.values()]
            is_over = any(_is_gone(record["depletion"], self.floor) for record in records)
            is_due = run.years >= looks[0]
            found = [
                self._course(record, is_due, is_over or (is_due and len(looks) == 1))
                for record in records
            ]
            if all(found) and (is_over or run.years > self._stretch):
                return {stock: one for stock, one in zip(run.stocks, found, strict=True) if one}
            looks = looks[is_due:] or looks
            self._go_on()

    @property
    def worst(self) -> tuple[str, Course]:
        """The stock that decides the outcome."""

        def severity(stock: str) -> tuple[bool, bool, float]:
            course = self.courses[stock]
            low = course.swing if course.outcome == "cycles" else -course.depletion[0]
            return course.outcome == "collapses", course.outcome == "cycles", low

        stock = max(self.courses, key=severity)
        return stock, self.courses[stock]

    @property
    def outcome(self) -> Outcome:
        return self.worst[1].outcome

    @property
    def first_failure(self) -> Event | None:
        return next(
            (one for one in self.run.events if one.kind in ("rule failed", "fit failed")), None
        )

    @property
    def final_values(self) -> dict[str, float]:
        """The mean of each recorded quantity where the run ends, or over its cycles."""
        cast, settles = self.run.scenario.cast, self.outcome == "settles"
        years = slice(-self.cycle_years if settles else self.run.years // 3, None)
        means = {
            per_stock(name, stock, cast): float(column[years, KICKED].mean())
            for stock, columns in self.run.stocks.items()
            for name, column in columns.items()
            if name != "bound"
        }
        return {name: mean for name, mean in means.items() if np.isfinite(mean)}

    def last_state(self, copies: int = 1) -> Snapshot:
        """A kick can move a ratchet a little along its line, so the other replicate goes first."""
        ends = [record["ssb"][-1] for record in self.run.stocks.values() if self.courses]
        alike = all(is_flat(end, FAINT) for end in ends)
        return self.run.state_of(LEFT_ALONE if alike else KICKED, copies)

    def _go_on(self) -> None:
        self.run.run_on(self._stretch)

    def _course(self, record: Mapping[str, Array], is_due: bool, is_last: bool) -> Course | None:
        """None while it is too soon to say."""
        ssb, depletion = np.nan_to_num(record["ssb"]), np.nan_to_num(record["depletion"])
        recent, measured = slice(-self._stretch, None), slice(len(ssb) // 3, None)

        def course(outcome: Outcome, years: slice, period: float | None = None) -> Course:
            return Course(outcome, range_of(ssb[years]), range_of(depletion[years]), period)

        if _is_gone(depletion, self.floor):
            found = course("collapses", recent)
        elif _is_still({name: column[recent] for name, column in record.items()}):
            unfished = "catch" in record and bool(record["catch"][-1] < STILL * ssb[-1])
            found = replace(course("settles", slice(-1, None)), unfished=unfished)
        elif not (is_due or is_last):
            return None
        elif repeats(ssb[measured]) or (is_last and keeps_swinging(ssb[measured])):
            found = course("cycles", measured, period_of(ssb[measured]))
            found = replace(found, beats=uneven_beats(ssb[measured]))
        elif is_last or is_fading(ssb[measured]):
            found = replace(course("settles", recent), slowly=True)
        else:
            return None
        return _unless_it_collapses(found, depletion, self.floor)


def _unless_it_collapses(course: Course, depletion: Array, floor: float) -> Course:
    """A low but lasting level is no collapse. A plunge far below that level on the way is one."""
    low, above = course.depletion[0], np.logical_or.accumulate(depletion >= floor)
    plunges = above & (depletion < min(floor, low / 2))
    if course.outcome != "collapses" and low >= GONE and not plunges.any():
        return course
    falls_in = int(np.argmax(falls(depletion, floor))) if above[-1] else None
    recovers = course.outcome == "settles" and low >= floor
    return replace(course, outcome="collapses", falls_in=falls_in, recovers=recovers)


def _is_gone(depletion: Array, floor: float) -> bool:
    """Nothing that follows could change the outcome."""
    above = np.logical_or.accumulate(depletion >= floor)
    return bool((above & ~(depletion >= GONE / 2)).any() or not depletion[-1] > 1e-9)


def _is_still(record: Mapping[str, Array]) -> bool:
    if not is_flat(record["ssb"], STILL):
        return False
    catch = record.get("catch", np.zeros(1))
    if catch[-1] <= catch[0] < STILL * record["ssb"][-1]:
        return True
    # A limit that is falling may yet come to bind.
    limits = [record[name] for name in ("tac", "capacity") if name in record]
    falling = any(limit[-1] < limit[0] * (1 - 10 * STILL) for limit in limits)
    return is_flat(catch, 10 * STILL) and not falling
