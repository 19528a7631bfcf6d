"""A scenario: the agents, their wiring and the clock, checked as a whole."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, InstanceOf

from fishsim.agents.assessor import Assessor
from fishsim.agents.compatibility import check_fleet, check_manager
from fishsim.agents.fleet import Fleet
from fishsim.agents.manager import Manager
from fishsim.agents.standard_links import standard_links
from fishsim.agents.stock import BaseStock
from fishsim.agents.world import History, Units
from fishsim.engine.agent import Agent
from fishsim.engine.clock import MAX_SEASONS, Clock
from fishsim.engine.graph import build_graph, find_loops
from fishsim.engine.links import Link
from fishsim.engine.parameters import (
    REQUIRED,
    Names,
    Parameters,
    check_name,
    declared_keys,
    setting,
)
from fishsim.engine.settings import changed, leaves
from fishsim.engine.wiring import Wiring
from fishsim.errors import InputError, UnknownKeyError, nearest, suggest
from fishsim.rules.rule import Rule, name_of

if TYPE_CHECKING:
    import networkx as nx

MAX_YEARS = 10_000

AnyFleet = Annotated[InstanceOf[Fleet], BeforeValidator(Fleet.build)]
AnyAssessor = Annotated[InstanceOf[Assessor], BeforeValidator(Assessor.build)]
AnyManager = Annotated[InstanceOf[Manager], BeforeValidator(Manager.build)]


def name_rules(given: Any) -> dict[str, dict[str, Any]]:
    """Rules as names with their changes to the Manager, from a table or from a list."""
    if not isinstance(given, Mapping):
        listed = given if isinstance(given, list | tuple) else [given]
        names = [_default_name(rule) for rule in listed]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"'{twice[0]}' is listed twice. Give a table of distinct names.")
        given = dict(zip(names, listed, strict=True))
    rules = {}
    for name, entry in given.items():
        if isinstance(entry, Manager):
            entry = dict(entry)
        if entry is not None:
            rules[str(name)] = changed({}, entry if isinstance(entry, Mapping) else {"rule": entry})
    return rules


def _default_name(rule: Any) -> str:
    if isinstance(rule, Mapping):
        return _default_name(rule.get("kind", "rule"))
    return rule if isinstance(rule, str) else rule.name if isinstance(rule, Rule) else name_of(rule)


class ScenarioSpec(Parameters):
    """The declaration of a scenario. `fishsim.Scenario` adds the methods that run it."""

    name: str = setting("scenario", "Names the results folder and the figures.")
    description: str = setting("", "One line on what the scenario is.")
    start: int = setting(2025, "The first managed year.", ge=-10_000, le=10_000)
    years: int = setting(50, "The number of managed years.", ge=1, le=MAX_YEARS)
    seasons: int = setting(1, "Steps in a year.", ge=1, le=MAX_SEASONS)
    replicates: int = setting(200, "How many random futures to run.", ge=1)
    seed: int = setting(1, "Fixes every random draw.", ge=0, lt=2**63)
    noise: bool = setting(True, "false turns every random error off.")
    open_loops: Names = setting((), "Loops whose signal is held as it was at start.")
    units: Units = setting(Units(), "Labels for tables and figures.")
    history: History | None = setting(None, "Catches before start; unset, an equilibrium.")
    stock: Annotated[InstanceOf[BaseStock], BeforeValidator(BaseStock.build)] = setting(
        REQUIRED, "a [stock] table, which describes the fish."
    )
    fleet: AnyFleet = setting(Fleet(), "The boats.")
    assessor: AnyAssessor = setting(Assessor(), "The observer.")
    manager: AnyManager = setting(Manager(), "The regulator.")
    rules: Annotated[dict[str, dict[str, Any]], BeforeValidator(name_rules)] = setting(
        {}, "Alternatives to compare, by name. Each changes keys of [manager]."
    )
    agents: dict[str, Annotated[InstanceOf[Agent], BeforeValidator(Agent.build)]] = setting(
        {}, "Your own agents, by name."
    )
    links: tuple[Link, ...] = setting((), "Links to and from your own agents.")

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except UnknownKeyError as error:
            raise _look_elsewhere(error, type(self)) from None

    @property
    def clock(self) -> Clock:
        return Clock(self.start, self.seasons)

    @property
    def all_fleets(self) -> dict[str, Fleet]:
        return {"fleet": self.fleet}

    def set(self, changes: Mapping[str, Any]) -> Self:
        """A copy with each dotted key changed, as in `{"manager.lock_years": 5}`."""
        if not isinstance(changes, Mapping):
            raise InputError('set() takes a dict, as in set({"manager.lock_years": 5}).')
        scenario = type(self)(**changed(self.settings(), changes))
        for key, _ in leaves(changes):
            scenario._check_not_overridden(key)
        return scenario

    def with_rules(self, rules: Any) -> Self:
        """A copy that compares `rules`: names of its own or of built-in rules, or functions."""
        chosen = name_rules(rules)
        for name, entry in chosen.items():
            if entry == {"rule": name} and name in self.rules:
                chosen[name] = self.rules[name]
            elif entry == {"rule": name} and name == getattr(self.manager.rule, "name", None):
                chosen[name] = {}
            elif entry == {"rule": name} and name not in Rule.kinds:
                cure = suggest(name, [*self.rules, *Rule.kinds])
                raise InputError(f"there is no rule '{name}'. {cure}", "rules")
        return type(self)(**{**dict(self.__repr_args__()), "rules": chosen})

    def managers(self) -> dict[str, Manager]:
        """The Manager of each rule to be compared."""
        if not self.rules:
            return {self.manager.rule.name if self.manager.rule else "": self.manager}
        managers = {}
        for name, changes in self.rules.items():
            try:
                managers[name] = Manager.build(changed(self.manager.settings(), changes))
            except InputError as error:
                raise error.under(f"rules.{name}") from None
        return managers

    def only(self, rule: str | None = None) -> Self:
        """The scenario under one of its rules: the one named, or else the first."""
        managers = self.managers()
        if rule is not None and rule not in managers:
            return self.with_rules([rule]).only(rule)
        manager = managers[rule or next(iter(managers))]
        return self.model_copy(update={"manager": manager, "rules": {}})

    def wiring(self) -> Wiring:
        """The agents and links under `self.manager`."""
        agents: dict[str, Agent] = {
            "stock": self.stock,
            **self.all_fleets,
            "assessor": self.assessor,
            "manager": self.manager,
            **self.agents,
        }
        standard = standard_links(self.stock, self.all_fleets, self.assessor, self.manager)
        # Unless it has a name, a loop through a user's agent is called after that agent.
        added = [
            link.model_copy(update={"loop": link.loop or link.sender})
            if link.sender in self.agents
            else link
            for link in self.links
        ]
        replaced = {link.target for link in added}
        return Wiring(agents, [link for link in standard if link.target not in replaced] + added)

    def graph(self, rule: str | None = None) -> nx.MultiDiGraph[str]:
        """Agents as nodes and links as edges. `graph.graph["loops"]` holds the loops by name."""
        return build_graph(self.only(rule).wiring(), self.open_loops)

    @property
    def first_step(self) -> int:
        """Where a run begins: with its history, or early enough to fill every link."""
        if self.history is not None:
            return -self.history.length * self.seasons
        lags = [source.delay(self.assessor.data_lag) for source in self.assessor.sources.values()]
        longest = max(self.assessor.data_lag, *lags) + sum(link.delay for link in self.links)
        return -(math.ceil(longest) + (self.seasons > 1)) * self.seasons

    def check(self) -> None:
        for key, years in self._durations():
            self.clock.steps(years, key)
        try:
            self.stock.signal.check_covers(self.start, self.years)
        except InputError as error:
            raise error.under("stock.signal") from None
        for name, fleet in self.all_fleets.items():
            check_fleet(name, fleet, self.stock)
        for name in self.agents:
            try:
                check_name(name, taken=("stock", "assessor", "manager", *self.all_fleets))
            except InputError as error:
                raise error.under(f"agents.{name}") from None
        for name, manager in self.managers().items():
            try:
                check_manager(manager, self.clock, self.stock, self.all_fleets, self.assessor)
            except InputError as error:
                raise error.under(f"rules.{name}" if self.rules else "manager") from None
        if self.agents or self.links or self.open_loops:
            families = dict.fromkeys(loop.family for loop in find_loops(self.only().wiring()))
            for loop in self.open_loops:
                if loop not in families:
                    cure = suggest(loop, families)
                    raise InputError(f"this fishery has no '{loop}' loop. {cure}", "open_loops")

    def _durations(self) -> Iterator[tuple[str, float]]:
        yield "stock.first_age", self.stock.spawning_lead
        for key in ("data_lag", "interval", "offset"):
            yield f"assessor.{key}", getattr(self.assessor, key)
        for date in self.assessor.dates or ():
            yield "assessor.dates", date
        for name, source in self.assessor.sources.items():
            yield f"assessor.sources.{name}.lag", source.lag or 0
            yield f"assessor.sources.{name}.timing", source.time_of_year
        for position, link in enumerate(self.links, start=1):
            yield f"links.{position}.delay", link.delay

    def _check_not_overridden(self, key: str) -> None:
        """A change to [manager] must reach at least one of the rules."""
        if not self.rules or not key.startswith("manager."):
            return
        inner = key.removeprefix("manager.")
        overriding = [
            name
            for name, changes in self.rules.items()
            if any(
                f"{inner}.".startswith(f"{k.removesuffix('.kind')}.") for k, _ in leaves(changes)
            )
        ]
        if len(overriding) == len(self.rules):
            raise InputError(
                f"has no effect, as every rule sets its own. Set rules.{overriding[0]}.{inner}.",
                key,
            )
        if overriding:
            names = ", ".join(f"'{name}'" for name in overriding)
            warnings.warn(f"{key} does not apply to {names}, which set their own.", stacklevel=3)


def _look_elsewhere(error: UnknownKeyError, scenario: type[ScenarioSpec]) -> InputError:
    """A key may be spelt well but sit in the wrong table."""
    leaf = error.key.rpartition(".")[2]
    keys = [key for key in declared_keys(scenario) if key != error.key]
    homes = [key for key in keys if key.rpartition(".")[2] == leaf]
    if not homes and "Did you mean" not in error.problem:
        close = nearest(leaf, {key.rpartition(".")[2] for key in keys})
        homes = [key for key in keys if key.rpartition(".")[2] == close]
    if not homes or len(homes) > 3:
        return error
    return UnknownKeyError(f"unknown key. Did you mean '{min(homes, key=len)}'?", error.key)
