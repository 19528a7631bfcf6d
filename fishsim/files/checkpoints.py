"""Finished jobs on disk, so that a long run needs little memory and survives an interruption.

They lie in FOLDER.partial, which has no manifest and so is never mistaken for a result.
"""

from __future__ import annotations

import hashlib
import inspect
import json
import shutil
import zipfile
from collections.abc import Sequence
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fishsim import __version__
from fishsim.engine.settings import leaves, own_code
from fishsim.errors import InputError
from fishsim.evaluation.executors import Done
from fishsim.evaluation.jobs import Job
from fishsim.files.folders import partial_folder
from fishsim.files.scenario_writer import portable
from fishsim.files.text import write_text
from fishsim.records import Table
from fishsim.result import SHARED_TABLES, Later, Piece
from fishsim.scenario import ScenarioSpec

_PLAN = "plan.json"


def identity(scenario: ScenarioSpec, keep: str) -> dict[str, Any]:
    """All that must be the same for two runs to be parts of one."""
    settings = scenario.settings(complete=True)
    sources = "".join(_source(code) for code in own_code(settings))
    about = {
        "keep": keep,
        "fishsim": __version__,
        "your code": hashlib.sha256(sources.encode()).hexdigest(),
    }
    return json.loads(json.dumps({**portable(settings), **about}))


def check_same_run(theirs: dict[str, Any], ours: dict[str, Any], folder: Path) -> None:
    before, now = dict(leaves(theirs)), dict(leaves(ours))
    for key in {**before, **now}:
        if before.get(key) != now.get(key):
            was, new = (str(values.get(key, "unset"))[:40] for values in (before, now))
            change = (
                "your code has changed"
                if key == "your code"
                else f"{key} was {was}, and is now {new}"
            )
            raise InputError(
                f"holds another run: {change}. "
                "Resume with the same settings, or choose a new folder.",
                file=str(folder),
            )


class Checkpoints:
    def __init__(self, folder: Path, run: dict[str, Any], resume: bool, force: bool) -> None:
        self.folder, self._run = partial_folder(folder), run
        self._resume, self._force = resume, force
        self._in_memory: Done | None = None

    def open(self, jobs: Sequence[Job], disk_bytes: float) -> None:
        plan = {
            **self._run,
            "jobs": hashlib.sha256(repr([astuple(job) for job in jobs]).encode()).hexdigest(),
        }
        self._plan, self._single = plan, len(jobs) == 1
        if self._resume:
            check_same_run(self._read_plan()["run"], plan, self.folder)
            return
        if self.folder.exists():
            self._read_plan()
            if not self._force:
                raise InputError(
                    "holds an unfinished run. Finish it with --resume, "
                    "or start again with --force.",
                    file=str(self.folder),
                )
            self.remove()
        existing = next(path for path in self.folder.absolute().parents if path.exists())
        # The jobs, and then the Parquet files that are made from them.
        if (needed := 2 * disk_bytes) > (free := shutil.disk_usage(existing).free):
            raise InputError(
                f"this run needs about {needed / 1e9:,.1f} GB of disk, "
                f"and {free / 1e9:,.1f} GB are free. Use --keep statistics, or fewer replicates.",
                "replicates",
            )

    def began_with_force(self) -> bool:
        """If so, the run still has the old results to replace."""
        return bool(self._read_plan()["force"])

    def has(self, number: int) -> bool:
        """A file that a power cut left damaged counts as not there."""
        try:
            with zipfile.ZipFile(self._path(number)) as archive:
                return archive.testzip() is None
        except (OSError, zipfile.BadZipFile):
            return False

    def put(self, number: int, done: Done) -> None:
        if self._single:
            self._in_memory = done
            return
        if not (self.folder / _PLAN).exists():
            plan = {"run": self._plan, "force": self._force}
            write_text(self.folder / _PLAN, json.dumps(plan), force=True)
        arrays: dict[str, Any] = {}
        for case, piece in done:
            contents = {"events": piece.events, "tables": {}}
            for name in piece.tables:
                prefix = _prefix(case, name)
                table = piece.table(name)
                contents["tables"][name] = [list(table.index), list(table.columns)]  # type: ignore[index]
                parts = [table.replicates, *table.index.values(), *table.columns.values()]
                arrays |= {f"{prefix}-{position}": part for position, part in enumerate(parts)}
            arrays[f"{case}-contents"] = np.array(json.dumps(contents).encode())
        draft = self._path(number).with_suffix(".draft")
        try:
            with draft.open("wb") as file:
                np.savez(file, allow_pickle=False, **arrays)
            draft.replace(self._path(number))
        finally:
            draft.unlink(missing_ok=True)

    def get(self, number: int, case: int) -> Piece:
        if self._in_memory is not None:
            return dict(self._in_memory)[case]
        with np.load(self._path(number), allow_pickle=False) as arrays:
            contents = json.loads(arrays[f"{case}-contents"].item())
        tables = {
            name: Later(partial(_read_table, self._path(number), _prefix(case, name), *names))
            for name, names in contents["tables"].items()
        }
        return Piece(tables, [tuple(event) for event in contents["events"]])

    def remove(self) -> None:
        for path in self.folder.glob("*"):
            if path.name == _PLAN or path.name.startswith(("job-", f".{_PLAN}")):
                path.unlink()
        if self.folder.exists() and not any(self.folder.iterdir()):
            self.folder.rmdir()

    def _path(self, number: int) -> Path:
        return self.folder / f"job-{number}.npz"

    def _read_plan(self) -> dict[str, Any]:
        try:
            plan = json.loads((self.folder / _PLAN).read_text(encoding="utf-8"))
            return {"run": dict(plan["run"]), "force": plan["force"]}
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                "holds no unfinished run of fishsim's. Choose another folder.",
                file=str(self.folder),
            ) from None


def _prefix(case: int, name: str) -> str:
    return f"shared-{name}" if name.startswith(SHARED_TABLES) else f"{case}-{name}"


def _read_table(path: Path, prefix: str, index: list[str], columns: list[str]) -> Table:
    with np.load(path, allow_pickle=False) as arrays:
        replicates, *rest = (arrays[f"{prefix}-{i}"] for i in range(1 + len(index) + len(columns)))
    return Table(
        replicates,
        dict(zip(index, rest, strict=False)),
        dict(zip(columns, rest[len(index) :], strict=True)),
    )


def _source(code: Any) -> str:
    try:
        return inspect.getsource(code)
    except (OSError, TypeError):
        return getattr(getattr(code, "__code__", None), "co_code", b"").hex()
