"""The Assessor: it observes late and with error, and reports on a schedule."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, InstanceOf

from fishsim.agents.messages import Assessment, StockStatus
from fishsim.agents.phases import Phase
from fishsim.agents.schedules import check_schedule, schedule_in_force
from fishsim.agents.sources import Catch, Source
from fishsim.engine.agent import Activity, Agent, at
from fishsim.engine.clock import Schedule
from fishsim.engine.context import Context
from fishsim.engine.noise import Noise
from fishsim.engine.numbers import Duration, Numbers, Period
from fishsim.engine.parameters import check_name, setting
from fishsim.errors import InputError, under
from fishsim.estimators.assessing import FITTED, assess
from fishsim.estimators.estimator import Estimator
from fishsim.kernel.arrays import Array
from fishsim.populations.opening import STEADY_PAST_YEARS
from fishsim.rules.data import Data
from fishsim.rules.forecast import Picture
from fishsim.rules.series import NoDataYet, Series

ESTIMATED = ("biomass", "ssb", "depletion", "recruits")


def _build_sources(tables: Any) -> dict[str, Source]:
    """A source named after a kind needs no `kind`, and catch is reported unless redefined."""
    if not isinstance(tables, Mapping):
        raise InputError("must be a table of named sources, as in [assessor.sources.survey].")
    sources: dict[str, Source] = {"catch": Catch()}
    for name, table in tables.items():
        with under(name):
            check_name(name, taken=(*ESTIMATED, "estimate", *dir(Data), *Data.__annotations__))
            named_kind = isinstance(table, Mapping) and name in Source.kinds
            sources[name] = Source.build({"kind": name, **table} if named_kind else table)
    return sources


@dataclass(frozen=True)
class _Plan:
    assessments: Schedule
    estimates: Schedule
    """The steps at which the stock is estimated: `data_lag` before each assessment."""


class Assessor(Noise, Agent):
    """Observes the stock and the fleets, late and with error, and reports to the Manager.

    Its own cv, bias and autocorrelation are those of the estimate: one factor on all ages.
    """

    estimate: bool = setting(True, "Send an estimate of the stock; false leaves only the sources.")
    estimator: Annotated[InstanceOf[Estimator], BeforeValidator(Estimator.build)] | None = setting(
        None, "Work the estimate out from the data, in place of adding error to the truth."
    )
    data_lag: Duration = setting(1, "An assessment sees data this old or older.", "years")
    interval: Period = setting(1, "Time from one assessment to the next.", "years")
    offset: Duration = setting(0, "Time from start to the first assessment.", "years")
    dates: Numbers | None = setting(None, "Assess at these dates, in place of interval and offset.")
    sources: Annotated[dict[str, InstanceOf[Source]], BeforeValidator(_build_sources)] = setting(
        {"catch": Catch()}, "Data series by name. Catch is always among them."
    )

    def check(self) -> None:
        super().check()
        check_schedule(self, "interval")
        if self.estimator is not None:
            self.refuse(
                "estimate", *Noise.model_fields, because="beside an estimator. Remove one of them."
            )
            for name in self.estimator.needs:
                if name not in self.sources:
                    raise InputError(
                        f"needs the series '{name}'. Add [assessor.sources.{name}].", "estimator"
                    )
        if not self.estimate:
            self.refuse(
                *Noise.model_fields,
                because="with estimate = false. Put the error on one of assessor.sources.",
            )

    @property
    def supplies(self) -> tuple[str, ...]:
        return (*(FITTED if self.estimator else ESTIMATED if self.estimate else ()), *self.sources)

    @property
    def sees_the_stock(self) -> bool:
        return self.estimate and self.estimator is None

    def activities(self) -> list[Activity]:
        reads: dict[str, type] = {"estimate": StockStatus} if self.sees_the_stock else {}
        reads.update({name: source.message for name, source in self.sources.items()})
        observe = Activity("observe", Phase.OBSERVE, reads, {}, many=frozenset(self.sources))
        return [observe, *super().activities()]

    def plan(self, now: Context) -> _Plan:
        clock = now.clock
        assessments = schedule_in_force(now, "interval")
        steps = assessments.listed or (assessments.first, assessments.first + assessments.period)
        period = math.gcd(clock.seasons, *(step - steps[0] for step in steps))
        first = steps[0] - clock.steps(self.data_lag)
        return _Plan(assessments, Schedule(period, first % period))

    def begin(self, now: Context) -> None:
        now.state.series = {name: Series(name) for name in self.supplies}
        now.state.estimate = None
        now.state.heard, now.state.memory = set(), {}

    def observe(self, now: Context) -> None:
        """Each datum is observed under the settings of the date that it describes."""
        series = now.state.series
        if self.sees_the_stock and (arrived := _just_arrived(now, "estimate")):
            about, (status,) = arrived
            if not (about - now.plan.estimates.first) % now.plan.estimates.period:
                then = now.versions(about)[-1][1]
                for step in _with_steady_past(now, "estimate", about):
                    then._estimate(now, step, status)
        for name in self.sources:
            if not (arrived := _just_arrived(now, name)):
                continue
            about, payloads = arrived
            versions = [(since, agent.sources[name]) for since, agent in now.versions(about)]
            source = versions[-1][1]
            if (about - now.clock.steps(source.time_of_year)) % now.clock.seasons:
                continue
            drift = source.drift_carried_over(versions, now.clock)
            for step in _with_steady_past(now, name, about):
                if (value := source.observe(now, name, payloads, step, drift)) is not None:
                    series[name] = series[name].appended(now.clock.date(step), value)

    @at(Phase.ASSESS, sends={"assessment": Assessment})
    def assess(self, now: Context) -> None:
        if now.step in now.plan.assessments:
            sound = self._run_estimator(now, self.estimator) if self.estimator else True
            now.send("assessment", Assessment(dict(now.state.series), now.state.estimate, sound))

    def _run_estimator(self, now: Context, estimator: Estimator) -> Array | bool:
        """The replicates for which it gave an estimate."""
        state = now.state
        no_tac = np.full(now.replicates, np.nan)
        data = Data(
            state.series,
            now.date,
            now.date,
            now.clock.start,
            no_tac,
            state.estimate is None,
            state.memory,
        )
        try:
            found = assess(estimator, data, now.clock)
        except NoDataYet:
            return True
        for name, values in found.values.items():
            state.series[name] = state.series[name].before(found.year).appended(found.year, values)
        if "depletion" not in found.values:
            state.series.pop("depletion", None)
        state.estimate = found.picture
        now.log("fit failed", "there was no usable estimate to act on", ~found.sound)
        return True if found.sound.all() else found.sound

    def _estimate(self, now: Context, step: int, status: StockStatus) -> None:
        factor = self.factor(now, "estimate", step)
        series, date = now.state.series, now.clock.date(step)
        exact = isinstance(factor, float) and factor == 1
        for name in ESTIMATED:
            truth = getattr(status, name)
            series[name] = series[name].appended(date, truth if exact else truth * factor)
        now.state.estimate = Picture(
            step, now.world.dynamics, status.numbers, factor, status.weights, status.leads_to
        )


def _just_arrived(now: Context, port: str) -> tuple[int, list[Any]] | None:
    """The step that this step's messages describe, and their payloads."""
    messages = now.messages(port)
    if not messages or messages[0].arrives != now.step:
        return None
    return messages[0].about, [message.payload for message in messages]


def _with_steady_past(now: Context, port: str, about: int) -> Iterator[int]:
    """Without a history, a port's first message stands for the years before it too."""
    if port not in now.state.heard:
        now.state.heard.add(port)
        if now.world.history is None:
            seasons = now.clock.seasons
            yield from range(about % seasons - STEADY_PAST_YEARS * seasons, about, seasons)
    yield about
