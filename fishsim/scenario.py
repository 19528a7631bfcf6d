"""A scenario: the agents, their wiring and the clock, checked as a whole."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, InstanceOf

from fishsim.agents.assessor import Assessor
from fishsim.agents.environment import Environment
from fishsim.agents.fleet import Fleet
from fishsim.agents.history import History
from fishsim.agents.manager import Manager
from fishsim.agents.standard_links import rewired, standard_links
from fishsim.agents.stock import BaseStock
from fishsim.agents.world import Units
from fishsim.consistency import check_scenario
from fishsim.engine.agent import Agent
from fishsim.engine.clock import MAX_SEASONS, Clock
from fishsim.engine.graph import build_graph
from fishsim.engine.links import Link
from fishsim.engine.parameters import REQUIRED, Names, Parameters, declared_keys, setting
from fishsim.engine.settings import changed, leaves
from fishsim.engine.varying import PerReplicate, Varying
from fishsim.engine.wiring import Wiring
from fishsim.errors import InputError, UnknownKeyError, nearest, suggest, under
from fishsim.experiment_keys import Change, Grid, NamedTables, Performance, Rules, name_rules
from fishsim.rules.rule import Rule

if TYPE_CHECKING:
    import networkx as nx

MAX_YEARS = 10_000
# A management procedure is also its data and how it is obeyed, so a rule may change these too.
_BESIDE_THE_MANAGER = ("assessor", "fleet")

AnyFleet = Annotated[InstanceOf[Fleet], BeforeValidator(Fleet.build)]
AnyEnvironment = Annotated[InstanceOf[Environment], BeforeValidator(Environment.build)]
AnyAssessor = Annotated[InstanceOf[Assessor], BeforeValidator(Assessor.build)]
AnyManager = Annotated[InstanceOf[Manager], BeforeValidator(Manager.build)]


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
        REQUIRED, "The fish, as a [stock] table."
    )
    fleet: AnyFleet = setting(Fleet(), "The boats; with fleets, what they have in common.")
    fleets: NamedTables = setting({}, "Several fleets, by name. Each changes keys of [fleet].")
    environment: AnyEnvironment | None = setting(None, "A variable that drives recruitment.")
    assessor: AnyAssessor = setting(Assessor(), "The observer.")
    manager: AnyManager = setting(Manager(), "The regulator.")
    rules: Rules = setting({}, "Alternatives to compare, by name. Each changes keys of [manager].")
    variants: NamedTables = setting({}, "Other conditions to try, by name. Each changes any keys.")
    vary: Grid = setting({}, "Keys with lists of values. Every combination is run.")
    changes: tuple[Change, ...] = setting((), "Shocks and changes of parameters during a run.")
    performance: Performance = setting(Performance(), "How rules are judged.")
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
        if not self.fleets:
            return {"fleet": self.fleet}
        common = self.fleet.settings()
        return {name: _fleet(name, changed(common, own)) for name, own in self.fleets.items()}

    @property
    def shares_are_drawn(self) -> bool:
        shares = [fleet.share for fleet in self.all_fleets.values()]
        return any(isinstance(one, Varying) and not isinstance(one, PerReplicate) for one in shares)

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

    @property
    def rule_names(self) -> list[str]:
        """The names of the rules that a run compares."""
        return list(self.rules) or [self.manager.rule.name if self.manager.rule else ""]

    def only(self, rule: str | None = None) -> Self:
        """The scenario under one of its rules: the one named, or else the first."""
        if rule is not None and rule not in (self.rules or self.rule_names):
            return self.with_rules([rule]).only(rule)
        if not self.rules:
            return self
        changes = self.rules[rule or self.rule_names[0]]
        own = {key: value for key, value in changes.items() if key not in _BESIDE_THE_MANAGER}
        manager = Manager.build(changed(self.manager.settings(), own))
        alone = self.model_copy(update={"manager": manager, "rules": {}})
        return alone if len(own) == len(changes) else alone.set(self.beside_the_manager(rule))

    def beside_the_manager(self, rule: str | None) -> dict[str, Any]:
        """What a rule changes in other agents."""
        changes = self.rules.get(rule or self.rule_names[0], {})
        return {key: changes[key] for key in _BESIDE_THE_MANAGER if key in changes}

    def revisions(self) -> dict[int, Self]:
        """The scenario in force from each step at which a scheduled change begins or ends."""
        if not self.changes:
            return {}
        spans = []
        for position, change in enumerate(self.changes, start=1):
            begins = self.clock.step_at(change.year, f"changes.{position}.year")
            lasts = self.clock.steps(change.years or 0, f"changes.{position}.years")
            spans.append((begins, begins + lasts if change.years else math.inf, change.set))
        steady = {**self.settings(), "changes": None}
        revisions = {}
        for step in sorted({int(edge) for *edges, _ in spans for edge in edges if edge < math.inf}):
            settings = steady
            for begins, ends, changes in sorted(spans, key=lambda span: span[0]):
                settings = changed(settings, changes) if begins <= step < ends else settings
            with under("changes"):
                revisions[step] = type(self)(**settings)
        return revisions

    def wiring(self, fleets: dict[str, Fleet] | None = None) -> Wiring:
        """The agents and links under `self.manager`."""
        fleets = fleets or self.all_fleets
        agents: dict[str, Agent] = {"environment": self.environment} if self.environment else {}
        agents |= {
            "stock": self.stock,
            **fleets,
            "assessor": self.assessor,
            "manager": self.manager,
        }
        agents |= self.agents
        standard = standard_links(self.stock, fleets, self.assessor, self.manager, self.seasons)
        return Wiring(agents, rewired(standard, self.links, self.agents))

    def graph(self, rule: str | None = None) -> nx.MultiDiGraph[str]:
        """Agents as nodes and links as edges. `graph.graph["loops"]` holds the loops by name."""
        return build_graph(self.only(rule).wiring(), self.open_loops)

    @property
    def first_step(self) -> int:
        """Where a run begins: with its history, or early enough to fill every link."""
        if self.history is not None:
            return -self.history.length * self.seasons
        sources = self.assessor.sources.values()
        lags = [source.delay(self.assessor.data_lag, self.seasons) for source in sources]
        longest = max(self.assessor.data_lag, *lags) + sum(link.delay for link in self.links)
        longest += getattr(self.stock, "years_of_past", 0)
        return -(math.ceil(longest) + (self.seasons > 1)) * self.seasons

    def check(self) -> None:
        check_scenario(self)

    def _check_not_overridden(self, key: str) -> None:
        """A change must reach at least one of the rules, fleets or variants."""
        head, _, inner = key.partition(".")
        if head == "fleet" and self.fleets:
            self._check_reaches("fleets", key, inner)
        if self.rules and head in ("manager", *_BESIDE_THE_MANAGER):
            self._check_reaches("rules", key, inner if head == "manager" else key)
        if self.variants and head != "variants":
            self._check_reaches("variants", key, key)
        if key in self.vary:
            raise InputError(f"has no effect, as it is varied. Set vary.{key} instead.", key)

    def _check_reaches(self, table: str, key: str, inner: str) -> None:
        entries = getattr(self, table)
        overriding = [
            name
            for name, changes in entries.items()
            if any(
                f"{inner}.".startswith(f"{k.removesuffix('.kind')}.") for k, _ in leaves(changes)
            )
        ]
        if len(overriding) == len(entries):
            raise InputError(
                f"has no effect, as every {table[:-1]} sets its own. Set "
                f"{table}.{overriding[0]}.{inner}.",
                key,
            )
        if overriding:
            names = ", ".join(f"'{name}'" for name in overriding)
            warnings.warn(f"{key} does not apply to {names}, which set their own.", stacklevel=4)


_built_fleets: dict[str, Fleet] = {}


def _fleet(name: str, settings: dict[str, Any]) -> Fleet:
    """Every rule and block asks for the fleets again, so recent ones are kept."""
    key = repr(settings)
    if key not in _built_fleets or "kind" in settings:
        if len(_built_fleets) > 1000:
            _built_fleets.clear()
        with under(f"fleets.{name}"):
            _built_fleets[key] = Fleet.build(settings)
    return _built_fleets[key]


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
    guess = f"Did you mean '{min(homes, key=len)}'?"
    # A small table's own keys say more than a namesake elsewhere.
    few_choices = "Choose from" in error.problem and error.problem.count(",") < 5
    return UnknownKeyError(f"{error.problem if few_choices else 'unknown key.'} {guess}", error.key)
