"""All that must be the same for two runs to be parts of one."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fishsim import __version__
from fishsim.engine.settings import leaves
from fishsim.engine.users_code import registered_kinds
from fishsim.errors import InputError
from fishsim.evaluation.statistics import statistics_of
from fishsim.files.fingerprints import fingerprint
from fishsim.files.manifests import read_manifest
from fishsim.files.scenario_writer import portable
from fishsim.scenario.base_scenario import BaseScenario

Identity = dict[str, Any]
_CODE, _CODE_AFTER, _VERSION = "your code", "your code, as the run left it", "fishsim"
# Cases and rows are numbered in the order of these tables.
_ORDERED = ("rules", "variants", "vary", "fleets", "agents")


def identity(scenario: BaseScenario, keep: str) -> Identity:
    settings = scenario.settings(complete=True)
    about = {
        "keep": keep,
        _VERSION: __version__,
        "order": {table: list(settings.get(table, ())) for table in _ORDERED},
        _CODE: _fingerprints(scenario),
    }
    return json.loads(json.dumps({**portable(settings), **about}))


def after_running(run: Identity, scenario: BaseScenario) -> Identity:
    """Code may change its own state, by counting its calls, and still be the same code."""
    return {**run, _CODE_AFTER: _fingerprints(scenario)}


def finished_identity(folder: Path) -> Identity:
    manifest = read_manifest(folder)
    return manifest.get("run", {}) | manifest.get("scenario", {})


def difference(theirs: Identity, ours: Identity) -> str | None:
    """The first way in which a run on disk is not this one."""
    if (version := theirs.get(_VERSION)) != ours[_VERSION]:
        made = f"fishsim {version}" if version else "another command"
        return f"{made} made it, and this is a run of {ours[_VERSION]}"
    before, now = (
        dict(leaves({key: run[key] for key in run if key not in (_CODE, _CODE_AFTER)}))
        for run in (theirs, ours)
    )
    for key in {**before, **now}:
        was, new = before.get(key, "unset"), now.get(key, "unset")
        # NaN is not equal to itself.
        if was != new and repr(was) != repr(new):
            return f"{key} was {str(was)[:40]}, and is now {str(new)[:40]}"
    began, ended = theirs.get(_CODE, {}), theirs.get(_CODE_AFTER, {})
    for key in {**began, **ours[_CODE]}:
        if key not in began or ours[_CODE].get(key, "") not in (began[key], ended.get(key)):
            return f"your code has changed, or a value that it holds or reads ({key})"
    return None


def check_same_run(theirs: Identity, ours: Identity, folder: Path) -> None:
    if change := difference(theirs, ours):
        raise InputError(
            f"holds another run: {change}. Resume it as it was begun, start again with --force "
            "in place of --resume, or choose a new folder.",
            file=str(folder),
        )


def _fingerprints(scenario: BaseScenario) -> dict[str, str]:
    """Of all that the settings hold besides data, and of the user's code that they name."""
    found = dict(_items(scenario.settings(complete=True), ""))
    code = {key: value for key, value in found.items() if not _is_data(value)}
    words = {value for value in found.values() if isinstance(value, str)}
    words |= {word for key in found for word in key.split(".")}
    for _, name, maker in registered_kinds():
        if name in words:
            code[name] = [code[name], maker] if name in code else maker
    for statistic in statistics_of(scenario.performance):
        if not str(getattr(statistic.measure.score, "__module__", "")).startswith("fishsim."):
            code[f"performance.statistics.{statistic.name}"] = statistic.measure.score
    return {key: fingerprint(value) for key, value in code.items()}


def _items(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping | list | tuple):
        inner = value.items() if isinstance(value, Mapping) else enumerate(value, 1)
        for name, item in inner:
            if type(item) is not float:
                yield from _items(item, f"{key}.{name}" if key else str(name))
    else:
        yield key, value


def _is_data(value: Any) -> bool:
    return value is None or type(value) in (str, int, float, bool)
