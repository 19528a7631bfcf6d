"""A key that is set must reach something: later tables may have replaced it everywhere."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from typing import TYPE_CHECKING

from fishsim.agents.fleet import Fleet
from fishsim.engine.named_tables import Table, overrides
from fishsim.engine.settings import leaves
from fishsim.errors import InputError, nearest
from fishsim.scenario.cast import PLURALS, ROLES

if TYPE_CHECKING:
    from fishsim.scenario.base_scenario import BaseScenario

UNHEARD = "no Manager hears it. Name it as a Manager's assessor, or remove it."


def check_reaches(key: str, value: object, scenario: BaseScenario) -> None:
    head, _, inner = key.partition(".")
    if head in ROLES and getattr(scenario, f"{head}s"):
        cast = scenario.only().cast
        own = {cast.label(name): cast.billings[name].own or {} for name in cast.members(head)}
        _check(key, f"{head}s", own, inner)
    if head == "assessors" and (label := inner.partition(".")[0]) in unheard(scenario):
        raise InputError(UNHEARD, f"assessors.{label}")
    if head in ("fleet", "fleets"):
        _check_terms(key, scenario)
    if head == "history" and value is not None and scenario.history and scenario.history.stocks:
        cast, own = scenario.only().cast, scenario.history.stocks
        labels = map(cast.label, cast.histories)
        _check(key, "history.stocks", {label: own.get(label, {}) for label in labels}, inner)
    if scenario.rules and head in (*ROLES[1:], "fleets", "assessors", "managers"):
        # A rule's keys of [manager] replace every Manager's own.
        of_all = inner.partition(".")[2] if head == "managers" else inner
        meant = (of_all, key) if head.startswith("manager") else (key,)
        _check(key, "rules", scenario.rules, *meant)
    if scenario.variants and head != "variants":
        _check(key, "variants", scenario.variants, key)
    if key in scenario.vary:
        raise InputError(f"has no effect, as it is varied. Set vary.{key} instead.", key)


def unheard(scenario: BaseScenario) -> list[str]:
    """The Assessors that nobody hears in any case."""
    varied = [*scenario.vary, *(key for key, _ in leaves(scenario.variants))]
    if len(scenario.assessors) < 2 or any(key.endswith(".assessor") for key in varied):
        return []
    casts = [scenario.only(rule).cast for rule in scenario.rules or [None]]
    heard = {name for cast in casts for name in cast.assessor_of.values()}
    heard |= {link.sender for link in scenario.links}
    return [casts[0].label(name) for name in casts[0].assessors if name not in heard]


def blame_a_misspelling(keys: Iterable[str], scenario: BaseScenario) -> None:
    """Where a change has failed, see whether it named a new agent that is nearly an old one."""
    for key in keys:
        table, name, *_ = (*key.split("."), "")
        if table in PLURALS:
            cast = scenario.only().cast
            known = [cast.label(agent) for agent in cast.members(table.removesuffix("s"))]
            if name not in known and (meant := nearest(name, known)) and _is_a_slip(name, meant):
                problem = f"there is no such {table.removesuffix('s')}. Did you mean '{meant}'?"
                raise InputError(problem, f"{table}.{name}") from None


def _is_a_slip(name: str, meant: str) -> bool:
    """Names such as fleet1 and fleet2, or north and south, are alike on purpose."""
    return SequenceMatcher(None, name, meant).ratio() > 0.8 and not name[-1].isdigit()


def is_set_on_every_stock(fleet: Fleet, key: str) -> bool:
    return bool(fleet.on) and all(overrides(own.settings(), key) for own in fleet.on.values())


def _check_terms(key: str, scenario: BaseScenario) -> None:
    if not (scenario.fleet.on or any("on" in own for own in scenario.fleets.values())):
        return
    cast = scenario.only().cast
    _, inner, names = cast.reached_by(key)
    if names and all(is_set_on_every_stock(cast.fleets[name], inner) for name in names):
        place = f"{cast.billings[names[0]].key}.on.{next(iter(cast.fleets[names[0]].on))}"
        raise InputError(f"has no effect, as every stock has its own. Set {place}.{inner}.", key)


def _check(key: str, table: str, entries: Mapping[str, Table], *meant: str) -> None:
    """`meant` has the keys by which an entry of the table would replace `key`."""
    overriding = {
        name: inner for name, own in entries.items() for inner in meant if overrides(own, inner)
    }
    if len(overriding) == len(entries):
        (name, inner), *_ = overriding.items()
        each = table.rpartition(".")[2].removesuffix("s")
        raise InputError(
            f"has no effect, as every {each} sets its own. Set {table}.{name}.{inner}.", key
        )
    if overriding:
        names = ", ".join(f"'{name}'" for name in overriding)
        warnings.warn(f"{key} does not apply to {names}, which set their own.", stacklevel=4)
