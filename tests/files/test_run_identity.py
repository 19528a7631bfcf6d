"""A folder is resumed by the code that began it, in any process, and by no other."""

import json
import logging
import os
import re
import subprocess
import sys
import threading
from collections import namedtuple
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, stats

import fishsim as fs
from fishsim.files.run_identity import difference, identity
from fishsim.rules.rule import Rule
from tests.support import ROOT, assert_same_results, names_in, schaefer

pytestmark = pytest.mark.usefixtures("no_figures")


class Holder:
    def __init__(self, value):
        self.value, self.lock, self.me = value, threading.Lock(), self

    def __call__(self, given):
        return self.value

    def method(self, given):
        return self.value


class Slotted:
    __slots__ = ("value",)

    def __init__(self, value):
        self.value = value

    def __call__(self, given):
        return self.value


@dataclass
class Settings:
    pair: tuple
    path: Path
    dates: dict


Pair = namedtuple("Pair", "value level")
Level = Enum("Level", "LOW HIGH")


def closed_over(held, read=float):
    return lambda given: read(held)


def with_class_attribute(value):
    class Base:
        held = value

    class Child(Base):
        def __call__(self, given):
            return self.held

    return Child()


def from_text(text, **known):
    exec(text, known)
    return known["code"]


def in_own_module(value):
    config = type(sys)("config")
    config.VALUE = value
    return from_text("code = lambda given: config.VALUE", config=config)


CARRIERS = {
    "closure": closed_over,
    "closure of a closure": lambda v: closed_over(closed_over(v), lambda inner: inner(None)),
    "array": lambda v: closed_over(np.r_[np.zeros(2000), v, np.zeros(2000)], np.sum),
    "frame": lambda v: closed_over(pd.DataFrame({"a": [v], "b": ["x"]}), lambda f: f.a[0]),
    "set": lambda v: closed_over({"a", "b", "c", v}, len),
    "generator of numbers": lambda v: closed_over(np.random.default_rng(int(v)), id),
    "distribution": lambda v: closed_over([stats.norm, stats.norm(v)], len),
    "spline": lambda v: closed_over(interpolate.CubicSpline([0, 1, 2], [0, v, 0]), id),
    "vectorised": lambda v: closed_over(np.vectorize(lambda x: v), id),
    "records": lambda v: closed_over(Settings(Pair(v, Level.LOW), Path("a"), {1: date.min}), id),
    "scenario": lambda v: closed_over(schaefer({"stock.K": v}), id),
    "tools": lambda v: closed_over((v, logging.getLogger("a"), re.compile("a"), np.exp, print), id),
    "partial": lambda v: partial(lambda value, given: value, v),
    "partial by keyword": lambda v: partial(lambda given, value: value[0], value=[v]),
    "default": lambda v: lambda given, value=(v,): value[0],
    "keyword default": lambda v: lambda given, *, value=(v,): value[0],
    "object": Holder,
    "object with slots": Slotted,
    "bound method": lambda v: Holder(v).method,
    "class attribute": with_class_attribute,
    "cached helper": lambda v: closed_over(cache(lambda: v), lambda helper: helper()),
    "constant": lambda v: from_text(f"code = lambda given: {v}"),
    "global": lambda v: from_text("code = lambda given: [VALUE for _ in 'a'][0]", VALUE=v),
    "helper": lambda v: from_text(f"helper = lambda: {v}\ncode = lambda given: helper()"),
    "module": in_own_module,
}


def as_agent(code):
    class Watcher(fs.Agent):
        @fs.at(fs.Phase.OBSERVE)
        def watch(self, now):
            code(now)

    return {"agents.watcher": Watcher()}


def as_rule_class(code):
    class Mine(Rule):
        def __call__(self, data):
            return code(data)

    return {"manager.rule": Mine()}


def by_name(register, changes):
    def role(code):
        def mine(given):
            return code(given)

        register(mine)
        return changes

    return role


ROLES = {
    "rule": lambda code: {"manager.rule": code},
    "one of the rules": lambda code: {"rules": {"r": code}},
    "rule's argument": lambda code: {"manager.rule": {"kind": lambda data, f: f(data), "f": code}},
    "rule class": as_rule_class,
    "statistic": lambda code: {"performance.statistics": [code]},
    "estimator": lambda code: {"assessor.estimator": code, "manager.rule": "latest_catch"},
    "agent": as_agent,
    "named rule": by_name(fs.rule, {"rules": ["mine"]}),
    "named rule in a variant": by_name(fs.rule, {"variants.v": {"manager.rule": "mine"}}),
    "named statistic": by_name(fs.statistic, {"performance.statistics": ["mine:p10"]}),
    "named estimator": by_name(fs.estimator, {"variants.v": {"assessor.estimator": "mine"}}),
}


def identities(value):
    return {
        f"{carrier} as {role}": identity(schaefer(ROLES[role](CARRIERS[carrier](value))), "all")
        for carrier in CARRIERS
        for role in ROLES
    }


def test_a_changed_value_is_seen_wherever_it_is_carried():
    first, changed = identities(10.0), identities(30.0)
    unseen = [key for key in first if "your code" not in str(difference(first[key], changed[key]))]
    assert unseen == []


def test_unchanged_code_is_known_in_another_process():
    code = f"import json, {__name__} as here; print(json.dumps(here.identities(10.0)))"
    environment = {**os.environ, "PYTHONHASHSEED": "7", "PYTHONPATH": str(ROOT)}
    theirs = json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))
    ours = identities(10.0)
    assert [key for key in ours if difference(theirs[key], ours[key])] == []


def test_a_finished_folder_is_resumed_only_by_its_own_closure():
    def run(tac, **options):
        return schaefer({"manager.rule": closed_over(tac)}).run(out="out", **options)

    run(10.0)
    with pytest.raises(fs.InputError, match=r"your code has changed.*manager.rule.*--force"):
        run(30.0, resume=True)
    assert set(run(10.0, resume=True).timeseries.tac) == {10}
    assert set(run(30.0, force=True).timeseries.tac) == {30}


def test_a_comment_and_a_default_of_nan_are_no_change():
    text = "def code(data, floor=float('nan')):\n    return 5.0"
    runs = [
        identity(schaefer({"manager.rule": from_text(source)}), "all")
        for source in (text, f"# Moved.\n\n{text}  # Five.")
    ]
    assert difference(*runs) is None


def test_cases_in_another_order_are_another_run():
    rules = {"low": {"rule.f": 0.1}, "high": {"rule.f": 0.3}}
    runs = [schaefer({"rules": dict(order(rules.items()))}) for order in (list, reversed)]
    assert "order.rules" in difference(*(identity(run, "all") for run in runs))


def interrupt(monkeypatch, attempt):
    """Leaves every job done, and the folder unwritten."""
    with monkeypatch.context() as patch:
        patch.setattr("fishsim.report.run_folder.write_tables", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            attempt()


def test_another_versions_jobs_are_not_resumed(cod, monkeypatch):
    run = partial(cod.run, vary={"assessor.cv": [0.1, 0.2]}, out="out")
    interrupt(monkeypatch, run)
    # As the first release wrote it.
    plan = json.loads(Path("out.partial/plan.json").read_text())
    old = {**plan["run"], "fishsim": "0.0.9", "your code": "e3b0c442", "jobs": plan["jobs"]}
    Path("out.partial/plan.json").write_text(json.dumps({"run": old, "force": False}))
    with pytest.raises(fs.InputError, match=r"fishsim 0\.0\.9 made it.*--force"):
        run(resume=True)
    run(force=True)
    assert names_in() == ["out"]


def test_resume_finds_its_own_among_the_usual_folders(cli, monkeypatch):
    command = ["run", "mohn-cod", "--years", 3, "--replicates", 2, "--vary", "assessor.cv=0.1,0.2"]
    for seed in (1, 2):
        interrupt(monkeypatch, partial(cli, *command, "--seed", seed))
    cli(*command, "--seed", 1, "--resume")
    assert names_in("results") == ["mohn-cod", "mohn-cod-2.partial"]
    assert fs.open_result("results/mohn-cod").scenario.seed == 1


def test_a_run_is_resumed_in_a_folder_that_existed_and_under_another_limit(cod, monkeypatch):
    Path("out").mkdir()
    scenario = cod.set({"replicates": 100})
    with monkeypatch.context() as patch:
        patch.setenv("FISHSIM_MEMORY_GB", "0.0004")
        interrupt(patch, partial(scenario.run, out="out"))
    assert "job-1.npz" in names_in("out/fishsim.partial")
    assert_same_results(scenario.run(out="out", resume=True), scenario.run())
    assert "fishsim.partial" not in names_in("out")
