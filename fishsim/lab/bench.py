"""A scenario made ready for the lab: one set of conditions, a small size, and rules to try."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fishsim.agents.manager import Manager
from fishsim.api.loading import load
from fishsim.api.result import Result
from fishsim.api.scenario import Scenario
from fishsim.engine.settings import changed
from fishsim.errors import InputError, under
from fishsim.files.scenario_files import shipped_scenarios
from fishsim.lab.controls import Choice, choice_of
from fishsim.lab.limits import USUAL_REPLICATES, check_entries, within_limits
from fishsim.lab.seats import cast_of, series_read
from fishsim.plots.by_stock import rows_by_stock

_KEYS_OF_AN_F = (
    *("control", "forecast", "mean_recruit_ages"),
    *("recruitment_years", "flat_selectivity"),
)


@dataclass(frozen=True)
class Bench:
    scenario: Scenario
    """Its rules are the file's own, followed by the standard ones that suit it."""
    own_rules: tuple[str, ...]
    notes: tuple[str, ...]
    """What the lab changed or set aside."""

    def rule_choice(self, label: str) -> Choice:
        """It opens on a rule that reads data, since only such a rule closes a loop."""
        closing = (name for name in self.own_rules if series_read(self.scenario.only(name)))
        return choice_of("rule", label, self.scenario.rule_names, next(closing, self.own_rules[0]))


def shipped(name: str) -> Scenario:
    return load(shipped_scenarios()[name])


def prepare(source: Scenario, variant: str | None = None) -> Bench:
    settings = {**source.settings(), "variants": None, "vary": None}
    with under(f"variants.{variant}" if variant else ""):
        if variant:
            settings = changed(settings, source.variants[variant])
            settings |= {"variants": None, "vary": None}
        check_entries(settings)
        scenario = Scenario(**settings)
    scenario = within_limits(
        scenario.set({"replicates": min(scenario.replicates, USUAL_REPLICATES)})
    )
    notes = [f"The lab leaves out [vary]: {', '.join(source.vary)}."] * bool(source.vary)
    if scenario.years < source.years:
        notes.append(f"The lab runs {scenario.years} of the file's {source.years:,} years.")
    return Bench(_with_standard_rules(scenario), tuple(scenario.rule_names), tuple(notes))


def adjusted(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """The scenario with a page's settings, still within the lab's limits."""
    with warnings.catch_warnings():
        # That a rule keeps a setting of its own is what the page intends.
        warnings.simplefilter("ignore", UserWarning)
        return within_limits(scenario.set(changes)) if changes else scenario


def judged_run(scenario: Scenario) -> Result:
    """Scored at once, so that a statistic that cannot be had is refused before any drawing."""
    result = scenario.run(progress=False)
    result.summary()
    return result


def _with_standard_rules(scenario: Scenario) -> Scenario:
    rules = dict(scenario.rules) or {scenario.rule_names[0]: {}}
    for name, entry in _standard_rules(scenario):
        # Building it is the test of whether the scenario has the data and the fleet for it.
        with suppress(InputError):
            scenario.with_rules({name: entry})
            rules.setdefault(name, entry)
    return scenario.with_rules(rules)


def _standard_rules(scenario: Scenario) -> Iterator[tuple[str, dict[str, Any]]]:
    """Textbook rules, scaled to each stock's own reference points."""
    cast = cast_of(scenario)
    points = rows_by_stock(
        scenario.set({"replicates": min(scenario.replicates, 9)}).reference_points()
    )
    entries = {}
    for name, manager in cast.managers.items():
        stock = cast.stock_of[name]
        own = points[cast.label(stock) if len(points) > 1 else ""][["f_msy", "ssb_msy", "msy"]]
        # The Managers of one stock take equal parts of it.
        sharing = len(cast.watching(stock, "manager"))
        f, ssb, msy = (float(f"{value:.2g}") for value in own.median() / [sharing, 1, sharing])
        entries[cast.label(name)] = dict(_textbook(manager, f, ssb, msy))
    for rule, entry in next(iter(entries.values())).items():
        if len(entries) > 1 or scenario.managers:
            entry = {"managers": {label: own_rules[rule] for label, own_rules in entries.items()}}
        yield rule, entry


def _textbook(
    manager: Manager, f: float, ssb: float, msy: float
) -> Iterator[tuple[str, dict[str, Any]]]:
    no_f = {key: Manager.model_fields[key].default for key in _KEYS_OF_AN_F}
    no_f = {key: value for key, value in no_f.items() if getattr(manager, key) != value}
    yield "F at MSY", {"rule": {"kind": "target_f", "f": f}}
    cautious = {"f": f / 2, "trigger": 2 * ssb, "limit": ssb / 2, "basis": "ssb"}
    yield "hockey stick", {"rule": {"kind": "hockey_stick", **cautious}}
    catch = float(f"{0.7 * msy:.2g}")
    yield "constant catch", {"rule": {"kind": "constant_catch", "catch": catch}, **no_f}
    pid = {"kind": "pid", "target": ssb, "base": catch, "series": "ssb"}
    yield "PID control", {"rule": pid, **no_f}
    yield "open access", {"rule": {"kind": "open_access"}, **no_f}
