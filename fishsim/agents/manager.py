"""The Manager: it applies a rule to the latest assessment and regulates the fleet."""

from __future__ import annotations

from functools import reduce
from operator import or_
from typing import ClassVar

import numpy as np

from fishsim.agents import evidence, racing, standing
from fishsim.agents.evidence import Heard
from fishsim.agents.manager_settings import ManagerNow, ManagerSettings, ManagerState, Timetable
from fishsim.agents.messages import Assessment, Closure, Progress, Regulation, Review
from fishsim.agents.phases import Phase
from fishsim.agents.schedules import schedule_in_force
from fishsim.engine.agent import Agent, at
from fishsim.engine.hooks import hook, yes_or_no
from fishsim.kernel.arrays import Array
from fishsim.rules.consult import consult
from fishsim.rules.data import Advice, Data
from fishsim.rules.series import NoDataYet


class Manager(ManagerSettings, Agent):
    """Applies a harvest rule on a schedule, to what the Assessor has sent and what it believes.

    To change its ways, override `is_due` or `amend`.
    """

    State: ClassVar[type] = ManagerState

    def plan(self, now: ManagerNow) -> Timetable:
        return Timetable(schedule_in_force(now, "lock_years"), now.clock.steps(self.known_lag))

    def begin(self, now: ManagerNow) -> None:
        now.state.dropped = np.zeros(now.replicates, dtype=bool)

    @at(Phase.DECIDE, reads={"assessment": Assessment}, sends={"regulation": Regulation})
    def decide(self, now: ManagerNow) -> None:
        if now.step == 0 and self.initial_tac is not None:
            now.send("regulation", Regulation(self.initial_tac), at_once=True)
            now.state.tacs = ((0, self.initial_tac),)
        if (scheduled := self.is_due(now)) or self.reviews:
            assessments = evidence.assessments(now)
            decided = reduce(or_, [self._act_on(now, heard, scheduled) for heard in assessments])
            # A review sends even where it breaks no lock, so the messages on their way are always
            # as many. The feedback analysis could not otherwise cross a threshold.
            looked = not scheduled and any(one.is_new and one.assessment for one in assessments)
            if (looked or decided is not False) and (regulation := now.state.regulation):
                news = regulation if scheduled else Review(**vars(regulation))
                now.send("regulation", news, only=decided)
                evidence.remember_tac(now, regulation, assessments)
            elif scheduled:
                standing.repeat_the_last(now, self)

    def regulation(
        self, now: ManagerNow, heard: Heard, due: Array | bool = True
    ) -> tuple[Regulation, Array | bool]:
        """What the rule makes of an assessment, and which of those that were `due` took it up."""
        data = evidence.data_for(now, self, heard)
        assert self.rule is not None and heard.assessment is not None
        if (sound := heard.assessment.sound) is not True and self.reads_estimate:
            due = due & sound
        answer = consult(self.rule, data, stop_at_fault=self.on_error == "stop" and due is True)
        taken = standing.with_sound_advice(now, self, answer, due)
        regulation = self.enforceable(self.amend(now, answer.advice, data), data)
        return standing.adopted(now, self, regulation, data, taken), taken

    @at(
        Phase.DECIDE,
        reads={"progress": Progress},
        sends={"closure": Closure},
        optional=("progress",),
        many=("progress",),
        on_demand=True,
    )
    def watch(self, now: ManagerNow) -> None:
        """Where fleets race for the fish, it closes the season on their reports."""
        now.send("closure", racing.closure(now, now.clock.steps(self.closure_lag)))

    @hook(yes_or_no)
    def is_due(self, now: ManagerNow) -> bool:
        """Whether all replicates get a decision in this step."""
        return now.step in now.plan.decisions

    @hook(standing.sound_amendment)
    def amend(self, now: ManagerNow, advice: Advice, data: Data) -> Advice:
        """The rule's advice as it is adopted, before an F becomes a TAC and the limits apply."""
        return advice

    def _act_on(self, now: ManagerNow, heard: Heard, scheduled: bool) -> Array | bool:
        """The replicates for which it decided anything."""
        if (due := heard.by if scheduled else standing.under_review(now, self, heard)) is False:
            return False
        try:
            now.state.regulation, taken = self.regulation(now, heard, due)
        except NoDataYet as gap:
            now.log("no data yet", f"{gap}, so nothing was decided", due)
            return False
        return taken

    def passes_on(self, read: str, sent: str) -> bool:
        return (read == "progress") == (sent == "closure")
