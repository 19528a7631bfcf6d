"""The Sea: where fleets that fish several stocks learn how far one effort can go."""

from __future__ import annotations

from fishsim.agents.messages import Effort, Exposure, Intent, Outlook, Trip
from fishsim.agents.phases import Phase
from fishsim.engine.agent import Activity, Agent
from fishsim.engine.context import Context
from fishsim.engine.parameters import Names
from fishsim.populations.mixed_fishing import Waters, one_effort


class Sea(Agent):
    """When a quota runs out depends on the fish and on the other fleets, which no fleet can see."""

    stocks: Names = ()

    def activities(self) -> list[Activity]:
        efforts = {f"effort_{stock}": Effort for stock in self.stocks}
        reads = {"intent": Intent, **efforts, **{f"exposure_{s}": Exposure for s in self.stocks}}
        many = frozenset(["intent", *efforts])
        return [Activity("answer", Phase.FISH, reads, {"outlook": Outlook}, many, many)]

    def answer(self, now: Context) -> None:
        intents: list[Intent] = [message.payload for message in now.messages("intent")]
        if not now.managed:
            trips = {one.fleet: Trip(one.demands) for one in intents}
            now.send("outlook", Outlook(trips))
            return
        waters = {}
        for stock in self.stocks:
            fish: Exposure = now.read(f"exposure_{stock}")
            others = [message.payload for message in now.messages(f"effort_{stock}")]
            waters[stock] = Waters(fish.model, fish.numbers, fish.weights, others)
        stops, settled = one_effort(waters, intents)
        detail = "the efforts of the mixed fleets were not found exactly; the nearest were used"
        now.log("solver limit", detail, ~settled)
        trips = {one.fleet: one.trip(stop) for one, stop in zip(intents, stops, strict=True)}
        now.send("outlook", Outlook(trips))
