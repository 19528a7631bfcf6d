"""A fleet's place in the wiring. One on several stocks has most of its ports once for each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from fishsim.agents.fleet_settings import FleetSettings
from fishsim.agents.messages import Outlook
from fishsim.engine.agent import Activity, Agent

_BY_STOCK = ("regulation", "effort", "landings", "logbook", "price")


class FleetPorts(FleetSettings, Agent):
    role = "fleet"
    state_joins_activities = False

    def draws_as(self, name: str) -> str:
        return f"fleets.{name}" if self.independent_errors else self.role

    def activities(self) -> list[Activity]:
        found = [one for one in super().activities() if self.is_priced or one.name != "keep_books"]
        return [self._for_each_stock(one) for one in found] if self.is_mixed else found

    def passes_on(self, read: str, sent: str) -> bool:
        """The landings of one stock reach only that stock's logbook."""
        return not sent.startswith("logbook_") or read == sent.replace("logbook", "landings", 1)

    def _for_each_stock(self, activity: Activity) -> Activity:
        def spread(ports: Mapping[str, type]) -> dict[str, type]:
            return {
                self.port(port, stock) if port in _BY_STOCK else port: kind
                for port, kind in ports.items()
                for stock in self.on
            }

        reads = spread(activity.reads) | ({"outlook": Outlook} if activity.name == "fish" else {})
        optional = frozenset(spread(dict.fromkeys(activity.optional, object)))
        return replace(activity, reads=reads, sends=spread(activity.sends), optional=optional)
