"""The Manager: it applies a rule to the latest assessment and regulates the fleet."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from fishsim.agents import evidence, standing
from fishsim.agents.manager_settings import ManagerNow, ManagerSettings, ManagerState, Timetable
from fishsim.agents.messages import Assessment, Regulation, Review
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
        return Timetable(schedule_in_force(now, "lock_years"), now.clock.steps(self.management_lag))

    def begin(self, now: ManagerNow) -> None:
        now.state.dropped = np.zeros(now.replicates, dtype=bool)

    @at(Phase.DECIDE, reads={"assessment": Assessment}, sends={"regulation": Regulation})
    def decide(self, now: ManagerNow) -> None:
        if now.step == 0 and self.initial_tac is not None:
            now.send("regulation", Regulation(self.initial_tac), at_once=True)
            now.state.tacs = ((0, self.initial_tac),)
        scheduled = self.is_due(now)
        due = scheduled or standing.under_review(now, self)
        if due is False:
            return
        try:
            regulation = now.state.regulation = self.regulation(now, due)
        except NoDataYet as gap:
            now.log("no data yet", f"{gap}, so nothing was decided", due)
            return
        now.send("regulation", regulation if scheduled else Review(**vars(regulation)))
        evidence.remember_tac(now, regulation)

    def regulation(self, now: ManagerNow, due: Array | bool = True) -> Regulation:
        """What the rule makes of the latest assessment, for the replicates that are `due`."""
        assert self.rule is not None
        data = evidence.data_for(now, self)
        if (sound := now.read("assessment").sound) is not True and self.reads_estimate:
            due = due & sound
        answer = consult(self.rule, data, stop_at_fault=self.on_error == "stop" and due is True)
        taken = standing.with_sound_advice(now, self, answer, due)
        regulation = self.enforceable(self.amend(now, answer.advice, data), data)
        return standing.adopted(now, self, regulation, data, taken)

    @hook(yes_or_no)
    def is_due(self, now: ManagerNow) -> bool:
        """Whether all replicates get a decision in this step."""
        return now.step in now.plan.decisions

    @hook(standing.sound_amendment)
    def amend(self, now: ManagerNow, advice: Advice, data: Data) -> Advice:
        """The rule's advice as it is adopted, before an F becomes a TAC and the limits apply."""
        return advice
