"""The Manager: it applies a rule to the latest assessment and regulates the fleet."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from fishsim.agents.messages import Assessment, Regulation, Review
from fishsim.agents.phases import Phase
from fishsim.agents.schedules import check_schedule, schedule_in_force
from fishsim.engine.agent import Agent, at
from fishsim.engine.clock import Schedule
from fishsim.engine.context import Context
from fishsim.engine.numbers import Duration, NonNegative, Numbers, Period
from fishsim.engine.parameters import setting
from fishsim.errors import RunError
from fishsim.estimators.assessing import FITTED
from fishsim.kernel.arrays import Array, Values, is_set
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.opening import GivenOpening
from fishsim.rules.consult import Consultation, consult
from fishsim.rules.data import Advice, Data, Memory
from fishsim.rules.forecast import Forecast, Method
from fishsim.rules.limits import TacLimits
from fishsim.rules.rule import AnyRule, FunctionRule
from fishsim.rules.series import NoDataYet, Series

_FROM_F_TO_TAC = ("forecast", "mean_recruit_ages", "recruitment_years", "flat_selectivity")


@dataclass(frozen=True)
class _Plan:
    decisions: Schedule
    lag: int


class Manager(TacLimits, Agent):
    """Applies a harvest rule on a schedule. It knows only what the Assessor has sent."""

    rule: AnyRule | None = setting(None, "The harvest rule.")
    management_lag: Duration = setting(0, "Time from a decision until it applies.", "years")
    lock_years: Period = setting(1, "Time from one decision to the next.", "years")
    offset: Duration = setting(0, "Time from start to the first decision.", "years")
    dates: Numbers | None = setting(
        None, "Decide at these dates, in place of lock_years and offset."
    )
    control: Literal["tac", "f"] = setting(
        "tac", "Enforce a target F through a TAC, or on the fleet directly."
    )
    forecast: Method = setting("none", "How a target F becomes a TAC.")
    recruitment_years: int = setting(
        20, "Forecasts take the geometric mean of this many recruitment estimates.", "years", ge=1
    )
    mean_recruit_ages: int = setting(
        0, "Replace this many of the estimate's youngest ages by mean recruitment.", ge=0
    )
    flat_selectivity: bool = setting(False, "Work out the TAC as if all ages were equally fished.")
    initial_tac: NonNegative | None = setting(
        None, "The TAC until the first decision applies; unset, the last year's catch.", "biomass"
    )
    review_below: NonNegative | None = setting(
        None, "An assessment with SSB below this breaks a lock.", "biomass"
    )
    review_above: NonNegative | None = setting(
        None, "An assessment with SSB above this breaks a lock.", "biomass"
    )
    on_error: Literal["stop", "hold", "drop"] = setting(
        "stop", "If the rule fails: stop the run, hold the last regulation, or drop the replicate."
    )

    def check(self) -> None:
        super().check()
        check_schedule(self, "lock_years")
        self.check_order("review_below", "review_above")
        if self.rule is None:
            return
        no_f = f"with the rule '{self.rule.name}', which sets no F. Remove this key."
        if self.rule.sets_f is False:
            self.refuse("control", *_FROM_F_TO_TAC, because=no_f)
        if self.control == "f":
            self.refuse(
                *_FROM_F_TO_TAC,
                because="with control = 'f', as no TAC is worked out. Remove one of them.",
            )
        if not self.rule.sets_tac or (self.control == "f" and self.rule.sets_f):
            self.refuse(*TacLimits.model_fields, because="where no TAC is set. Remove this key.")

    @property
    def reviews(self) -> bool:
        return self.review_below is not None or self.review_above is not None

    @property
    def needs(self) -> tuple[str, ...]:
        assert self.rule is not None
        estimated = self.reviews or (self.rule.sets_f and self.control == "tac")
        return (*self.rule.needs, *(("ssb",) if estimated else ()))

    @property
    def is_built_in(self) -> bool:
        ours = all(type(part).__module__.startswith("fishsim.") for part in (self, self.rule))
        return ours and not isinstance(self.rule, FunctionRule)

    @property
    def reads_estimate(self) -> bool:
        """A user's own code is taken to."""
        return not self.is_built_in or not set(self.needs).isdisjoint(FITTED)

    def plan(self, now: Context) -> _Plan:
        decisions = schedule_in_force(now, "lock_years")
        return _Plan(decisions, now.clock.steps(self.management_lag))

    def begin(self, now: Context) -> None:
        now.state.regulation = None
        now.state.memory = {}
        now.state.tacs = ()
        now.state.dropped = np.zeros(now.replicates, dtype=bool)

    @at(Phase.DECIDE, reads={"assessment": Assessment}, sends={"regulation": Regulation})
    def decide(self, now: Context) -> None:
        if now.step == 0 and self.initial_tac is not None:
            now.send("regulation", Regulation(self.initial_tac, np.inf, np.inf), at_once=True)
            now.state.tacs = ((0, self.initial_tac),)
        scheduled = now.step in now.plan.decisions
        due = True if scheduled else self._under_review(now)
        if due is False:
            return
        try:
            regulation = self.regulation(now, due)
        except NoDataYet as gap:
            now.log("no data yet", f"{gap}, so nothing was decided", due)
            return
        now.state.regulation = regulation
        now.send("regulation", regulation if scheduled else Review(**vars(regulation)))
        self._remember_tac(now, regulation.tac)

    def _remember_tac(self, now: Context, tac: Values) -> None:
        """Forecasts need the TACs that have been in force since the latest estimate."""
        estimate, tacs = now.read("assessment").estimate, now.state.tacs
        since = now.step if estimate is None else estimate.step
        if estimate is None and "ssb" in now.read("assessment").series:
            since = 0
        outdated = max(sum(applies <= since for applies, _ in tacs) - 1, 0)
        now.state.tacs = (*tacs[outdated:], (now.step + now.plan.lag, tac))

    def _under_review(self, now: Context) -> Array | bool:
        """The replicates whose lock a fresh assessment breaks; False if there are none."""
        if not self.reviews or now.state.regulation is None:
            return False
        (message,) = now.messages("assessment")
        if message.arrives != now.step or not message.payload.series["ssb"]:
            return False
        ssb = message.payload.series["ssb"].latest
        low = -np.inf if self.review_below is None else self.review_below
        high = np.inf if self.review_above is None else self.review_above
        due: Array = (ssb < low) | (ssb > high)
        now.log("emergency review", "the estimate passed a threshold, which broke the lock", due)
        return due if due.any() else False

    def regulation(self, now: Context, due: Array | bool = True) -> Regulation:
        """What the rule makes of the latest assessment, for the replicates that are `due`."""
        assert self.rule is not None
        state = now.state
        data = self._data(now)
        if (sound := now.read("assessment").sound) is not True and self.reads_estimate:
            due = due & sound
        answer = consult(self.rule, data, stop_at_fault=self.on_error == "stop" and due is True)
        taken = self._without_faults(now, answer, due)
        regulation = self.enforceable(answer.advice, data)
        if taken is True:
            state.memory = data.memory
            return regulation
        last = state.regulation or Regulation(
            np.nan_to_num(data.tac), undecided=self.initial_tac is None
        )
        for key, value in data.memory.items():
            numeric = isinstance(value, np.ndarray | float | int) and key in state.memory
            state.memory[key] = np.where(taken, value, state.memory[key]) if numeric else value
        merged = {
            name: np.where(taken, new, last.limits[name])
            for name, new in regulation.limits.items()
            if is_set(new) or is_set(last.limits[name])
        }
        return replace(regulation, **merged, undecided=last.undecided & ~np.asarray(taken))

    def _data(self, now: Context) -> Data:
        assessment: Assessment | None = now.read("assessment")
        if assessment is None:
            raise NoDataYet("no assessment has arrived")
        last: Regulation | None = now.state.regulation
        tac = self.initial_tac if last is None else last.tac
        if tac is None or not np.isfinite(tac).all():
            catch = assessment.series.get("catch")
            known = np.inf if tac is None else tac
            tac = np.where(np.isfinite(known), known, catch.latest if catch else np.nan)
        tac = now.each(tac).view()
        tac.setflags(write=False)
        estimated = "ssb" in assessment.series
        return Data(
            series=assessment.series,
            year=now.date,
            applies=now.clock.date(now.step + now.plan.lag),
            start=now.clock.start,
            tac=tac,
            first_decision=last is None,
            memory=Memory(now.state.memory),
            cache=now.cache,
            forecast=partial(self._forecast, now, assessment) if estimated else None,
        )

    def _forecast(self, now: Context, assessment: Assessment) -> Forecast:
        estimate, plan, seasons = assessment.estimate, now.plan, now.clock.seasons
        if estimate is None:
            raise NoDataYet("there is no estimate yet")
        fitted = "recruits" not in assessment.series

        def model_at(step: int) -> Dynamics:
            model = estimate.model if fitted else now.world_at(step).dynamics
            return model.flat if self.flat_selectivity and isinstance(model, AgeDynamics) else model

        recruits = self._recent_recruits(now, assessment) if estimate.model.has_recruits else None
        picture = replace(estimate, model=model_at(now.step))
        if self.forecast != "none" and estimate.leads_to is not None:
            picture = replace(picture, step=0, shape=estimate.leads_to)
        projected = range(picture.step, now.step + plan.lag) if self.forecast != "none" else ()
        removals = [self._removal(now, assessment, step) for step in projected]
        following = plan.decisions.next_after(now.step)
        steps = following - now.step if self.forecast == "over_lock" and following else seasons
        models = [model_at(step) for step in projected]
        return Forecast(picture, removals, steps, recruits, self.mean_recruit_ages, models)

    def _recent_recruits(self, now: Context, assessment: Assessment) -> Series:
        """Year classes that were worked back from given numbers are no evidence of the future."""
        recruits, estimate = assessment.series["recruits"], assessment.estimate
        if estimate and estimate.leads_to is not None:
            opening = estimate.leads_to[:, 0].sum(axis=0) * estimate.scale
            return Series("recruits", (now.clock.start,), (opening,))
        if isinstance(now.world.opening, GivenOpening) and now.world.history is None:
            recruits = recruits.between(now.clock.start, np.inf)
        return recruits.last(self.recruitment_years)

    def _removal(self, now: Context, assessment: Assessment, step: int) -> Values:
        """The catch of a step's year if it is known, else the TAC, else the latest catch."""
        catch, year = assessment.series["catch"], now.clock.year(step)
        guesses = [*catch.between(year, year).rows]
        guesses += [tac for applies, tac in now.state.tacs[::-1] if applies <= step][:1]
        removal: Values = np.nan
        for guess in (*guesses, catch.latest if catch else 0.0, 0.0):
            removal = np.where(np.isfinite(removal), removal, guess)
            if np.isfinite(removal).all():
                break
        return removal

    def enforceable(self, advice: Advice, data: Data) -> Regulation:
        """The advice with any F turned into a TAC, and the TAC within its limits."""
        tac, f = advice.tac, advice.f
        if self.control == "tac" and is_set(f):
            data.note("target F", f)
            if isinstance(f, float):
                catch = data.catch_at(f)
            else:
                aimed = np.isfinite(f)
                catch = np.where(aimed, data.catch_at(np.where(aimed, f, 0)), np.inf)
            tac, f = np.minimum(tac, catch) if is_set(tac) else catch, np.inf
        limited = self.limited(tac, data.tac)
        if limited is not tac:
            data.note("TAC before the Manager's limits", tac)
        return Regulation(limited, advice.effort, f, self.banking, self.borrowing)

    def _without_faults(
        self, now: Context, answer: Consultation, due: Array | bool
    ) -> Array | bool:
        """The replicates whose advice stands. Faults stop the run or are logged."""
        if not answer.faults:
            return due
        assert self.rule is not None
        taken = np.full(now.replicates, due)
        by_message: dict[str, list[int]] = {}
        for position, fault in sorted(answer.faults.items()):
            if taken[position] and not now.state.dropped[position]:
                by_message.setdefault(f"rule '{self.rule.name}' {fault}", []).append(position)
            taken[position] = False
        for message, positions in by_message.items():
            if self.on_error == "stop":
                raise RunError(
                    f"in replicate {now.simulation.streams.replicates[positions[0]]}, "
                    f"{message.rstrip('.')}. Mend the rule, or set manager.on_error to 'hold' "
                    "or 'drop'."
                ) from answer.cause
            failed = np.isin(np.arange(now.replicates), positions)
            now.log("rule failed", message, failed, fatal=self.on_error == "drop")
            if self.on_error == "drop":
                now.state.dropped = now.state.dropped | failed
        return taken
