"""The cast: every agent of a scenario under one rule, and who deals with whom."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from fishsim.agents.assessor import Assessor
from fishsim.agents.base_stock import BaseStock
from fishsim.agents.environment import Environment
from fishsim.agents.fleet import Fleet
from fishsim.agents.history import History
from fishsim.agents.manager import Manager
from fishsim.agents.units import Units
from fishsim.engine.agent import Agent
from fishsim.engine.clock import Clock
from fishsim.engine.links import Link
from fishsim.engine.named_tables import Layers, Table, overrides
from fishsim.engine.varying import PerReplicate, Varying
from fishsim.errors import InputError

ROLES = ("stock", "fleet", "assessor", "manager")
PLURALS = tuple(f"{role}s" for role in ROLES)


@dataclass(frozen=True)
class Billing:
    """Where in the settings an agent comes from."""

    role: str
    label: str
    """The name that the user gave it, or else its stock's, or its role."""
    own: Table | None = None
    """What its own table changes in the singular one; None if it has no table."""

    @property
    def key(self) -> str:
        return self.role if self.own is None else f"{self.role}s.{self.label}"

    @property
    def layers(self) -> Layers:
        return [(self.key, self.own), (self.role, None)]


@dataclass(frozen=True)
class Cast:
    """Agents go by their names in the wiring. A stock's `label` is its name in the settings."""

    clock: Clock
    years: int
    units: Units
    open_loops: tuple[str, ...]
    links: tuple[Link, ...]
    environment: Environment | None
    own_agents: Mapping[str, Agent]
    history: History | None
    billings: dict[str, Billing] = field(default_factory=dict)
    stocks: dict[str, BaseStock] = field(default_factory=dict)
    fleets: dict[str, Fleet] = field(default_factory=dict)
    assessors: dict[str, Assessor] = field(default_factory=dict)
    managers: dict[str, Manager] = field(default_factory=dict)
    histories: dict[str, History] = field(default_factory=dict)
    """By stock, for those that are fished."""
    stock_of: dict[str, str] = field(default_factory=dict)
    """For each Assessor and Manager."""
    assessor_of: dict[str, str] = field(default_factory=dict)
    regulators: dict[str, dict[str, str]] = field(default_factory=dict)
    """By stock: each fleet that fishes it, and the Manager that regulates it there."""

    def label(self, agent: str) -> str:
        return self.billings[agent].label

    def members(self, role: str) -> Mapping[str, Agent]:
        return getattr(self, f"{role}s")

    def stocks_of(self, fleet: str) -> list[str]:
        return [stock for stock, fleets in self.regulators.items() if fleet in fleets]

    def stocks_concerning(self, agent: str) -> Collection[str]:
        """The stocks among whose results an agent's records belong. A user's agent is in all."""
        if agent in self.stocks or agent in self.stock_of:
            return [self.stock_of.get(agent, agent)]
        return self.stocks_of(agent) if agent in self.fleets else self.stocks

    def fleets_on(self, stock: str) -> dict[str, Fleet]:
        """The fleets that fish a stock, each with its settings for that stock."""
        label = self.label(stock)
        return {name: self.fleets[name].on_stock(label) for name in self.regulators[stock]}

    def fleets_under(self, manager: str) -> dict[str, Fleet]:
        stock = self.stock_of[manager]
        fleets = self.fleets_on(stock).items()
        return {name: fleet for name, fleet in fleets if self.regulators[stock][name] == manager}

    def watching(self, stock: str, role: str) -> list[str]:
        """A stock's Assessors, or its Managers."""
        return [name for name in self.members(role) if self.stock_of[name] == stock]

    def lone_adviser(self) -> tuple[Manager, Assessor]:
        """The Manager and its Assessor, for a use that has room for only one."""
        if len(self.managers) > 1:
            raise InputError(
                "has several Managers, and advice is given on one stock. Use a scenario with one.",
                "scenario",
            )
        ((name, manager),) = self.managers.items()
        return manager, self.assessors[self.assessor_of[name]]

    def shares_are_drawn(self, manager: str) -> bool:
        shares = [fleet.share for fleet in self.fleets_under(manager).values()]
        return any(isinstance(one, Varying) and not isinstance(one, PerReplicate) for one in shares)

    def history_key(self, stock: str) -> str:
        own = self.history and self.history.stocks
        return f"history.stocks.{self.label(stock)}" if own else "history"

    def adjusted_keys(self) -> Iterator[tuple[str, str]]:
        """Each stock whose history is solved for, with the whole key of the value that moves."""
        for stock, history in self.histories.items():
            if history.adjust:
                table, _, inner = history.adjust.partition(".")
                several, label = len(self.stocks) > 1, self.label(stock)
                homes = {"stock": self.billings[stock].key, "history": "history"}
                homes |= {"history": f"history.stocks.{label}"} if several else {}
                yield stock, f"{homes.get(table, table)}.{inner}"

    def reached_by(self, key: str) -> tuple[str, str, list[str]]:
        """A key's role, the rest of it, and the agents whose settings it changes."""
        role, _, inner = key.partition(".")
        if role in PLURALS:
            label, _, inner = inner.partition(".")
            role = role.removesuffix("s")
            return role, inner, [n for n in self.members(role) if self.label(n) == label]
        if role not in ROLES:
            return role, inner, []
        heirs = [n for n in self.members(role) if not overrides(self.billings[n].own or {}, inner)]
        return role, inner, heirs

    @property
    def first_step(self) -> int:
        """Where a run begins: with its history, or early enough to fill every link."""
        seasons = self.clock.seasons
        if self.history is not None:
            return self.clock.first_real_step
        longest = max(
            max(
                one.data_lag,
                *(source.delay(one.data_lag, seasons) for source in one.sources.values()),
            )
            for one in self.assessors.values()
        )
        longest += sum(link.delay for link in self.links)
        longest += max(stock.years_of_past for stock in self.stocks.values())
        return -(math.ceil(longest) + (seasons > 1)) * seasons
