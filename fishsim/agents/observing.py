"""Taking in what reaches an Assessor. A datum is observed under the settings of its own date."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.agents import assessing_by_age, assumed_biology
from fishsim.agents.assessor_settings import AssessorNow
from fishsim.agents.messages import StockStatus
from fishsim.agents.sources import Source
from fishsim.estimators.assessing import assess
from fishsim.estimators.estimator import Estimator
from fishsim.estimators.xsa_estimator import WHY_IT_FAILS, Xsa
from fishsim.kernel.arrays import TINY, Array, Values, sum_ages
from fishsim.populations.opening import STEADY_PAST_YEARS
from fishsim.rules.data import ESTIMATED, Data
from fishsim.rules.forecast import Picture
from fishsim.rules.series import NoDataYet, Series


def statuses(now: AssessorNow) -> Iterator[tuple[Any, int, StockStatus]]:
    """Each status that is due an estimate, with its step and the Assessor as it was then."""
    if arrived := _just_arrived(now, "estimate"):
        (about, (status,)), due = arrived, now.plan.estimates
        if not (about - due.first) % due.period:
            then = now.versions(about)[-1][1]
            yield from ((then, step, status) for step in _with_steady_past(now, "estimate", about))


def out_by_age(now: AssessorNow, then: Any, step: int, status: StockStatus) -> StockStatus:
    """The stock with the error of each age. The error that all ages share is yet to come."""
    if then.age_error is None:
        return status
    factors = then.age_error.factors(now, "estimate", step, len(now.brief.ages), then)
    model, numbers = assumed_biology.model_in(now, step), status.numbers.sum(axis=0)

    def mean_factor(each: Array) -> Array:
        return sum_ages(each, numbers * factors) / (sum_ages(each, numbers) + TINY)

    spawners = mean_factor(
        model.spawning_output(status.weights) if status.fecundity is None else status.fecundity
    )
    weights = model.weights if status.weights is None else status.weights
    return replace(
        status,
        biomass=status.biomass * mean_factor(weights),
        ssb=status.ssb * spawners,
        depletion=status.depletion * spawners,
        recruits=status.recruits * factors[0],
        numbers=status.numbers * factors,
        leads_to=None if status.leads_to is None else status.leads_to * factors,
    )


def note_biology(now: AssessorNow) -> None:
    if arrived := _just_arrived(now, "biology"):
        assumed_biology.note(now, arrived[0], arrived[1][0])


def note_estimate(now: AssessorNow, step: int, status: StockStatus, factor: Values) -> None:
    series, date = now.state.series, now.clock.date(step)
    exact = isinstance(factor, float) and factor == 1
    for name in ESTIMATED:
        truth = getattr(status, name)
        series[name] = series[name].appended(date, truth if exact else truth * factor)
    now.state.estimate = Picture(
        step, None, status.numbers, factor, status.weights, status.leads_to
    )


def note_source(now: AssessorNow, name: str) -> None:
    if not (arrived := _just_arrived(now, name)):
        return
    (about, payloads), series = arrived, now.state.series
    versions = [(since, agent.sources[name]) for since, agent in now.versions(about)]
    source = versions[-1][1]
    if (about - source.step_of_year(now.clock)) % now.clock.seasons:
        return
    drift = source.drift_carried_over(versions, now.clock) if len(versions) > 1 else 1.0
    for step in _with_steady_past(now, name, about):
        if (value := source.observe(now, name, payloads, step, drift)) is not None:
            series[name] = series[name].appended(now.clock.date(step), value)
            if name == "catch" and now.brief.catches:
                _note_catch_by_manager(now, now.clock.date(step), value)


def run_estimator(
    now: AssessorNow, estimator: Estimator, sources: Mapping[str, Source]
) -> Array | bool:
    """The replicates for which it gave an estimate."""
    try:
        if isinstance(estimator, Xsa):
            sound, why = assessing_by_age.assess(now, estimator, sources), WHY_IT_FAILS
        else:
            sound, why = _assess_a_pool(now, estimator), "there was no usable estimate to act on"
    except NoDataYet:
        return True
    now.log("fit failed", why, ~sound)
    return True if sound.all() else sound


def _assess_a_pool(now: AssessorNow, estimator: Estimator) -> Array:
    state, no_tac = now.state, np.full(now.replicates, np.nan)
    first = state.estimate is None
    data = Data(state.series, now.date, now.date, now.clock.start, no_tac, first, state.memory)
    found = assess(estimator, data, now.clock)
    for name, values in found.values.items():
        state.series[name] = state.series[name].before(found.year).appended(found.year, values)
    if "depletion" not in found.values:
        state.series.pop("depletion", None)
    state.estimate = found.picture
    return found.sound


def _note_catch_by_manager(now: AssessorNow, date: float, observed: Array) -> None:
    """Each Manager's fleets have their part of the observed catch; where none is known, alike."""
    logbooks = {one.link.sender: one.mail.latest for one in now.inputs["catch"]}
    catches = {fleet: message.payload.catch for fleet, message in logbooks.items() if message}
    own = {
        name: sum(catches.get(fleet, 0.0) for fleet in its)
        for name, its in now.brief.catches.items()
    }
    total, series = sum(own.values()), now.state.series
    for name, catch in own.items():
        part = np.where(total > 0, catch / np.maximum(total, TINY), 1 / len(own))
        series[name] = series.get(name, Series(name)).appended(date, observed * part)


def _just_arrived(now: AssessorNow, port: str) -> tuple[int, list[Any]] | None:
    """The step that this step's messages describe, and their payloads."""
    messages = [one.mail.latest for one in now.inputs[port] if one.mail.latest]
    if not messages or messages[0].arrives != now.step:
        return None
    return messages[0].about, [message.payload for message in messages]


def _with_steady_past(now: AssessorNow, port: str, about: int) -> Iterator[int]:
    """Without a history, a port's first message stands for the years before it too."""
    if port not in now.state.heard:
        now.state.heard.add(port)
        if now.clock.first_real_step == 0:
            seasons = now.clock.seasons
            yield from range(about % seasons - STEADY_PAST_YEARS * seasons, about, seasons)
    yield about
