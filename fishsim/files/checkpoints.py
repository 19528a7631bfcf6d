"""Finished jobs on disk, so that a long run needs little memory and survives an interruption.

They lie in the folder's workspace, which has no manifest and so is never mistaken for a result.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fishsim.errors import InputError
from fishsim.files.claims import WORKING_FILES, workspaces
from fishsim.files.durable import DRAFT_FILES, whole_file
from fishsim.files.folders import Claim
from fishsim.files.run_identity import Identity, check_same_run
from fishsim.files.text import write_text
from fishsim.running.base_result import SHARED_TABLES, Later, Piece
from fishsim.running.executors import Done
from fishsim.running.jobs import Job
from fishsim.running.records import Table

_PLAN = "plan.json"


@dataclass
class Plan:
    run: Identity
    force: bool
    """If so, the run still has the old results to replace."""
    job_bytes: float | None = None
    """The memory that its jobs were cut to fit."""
    jobs: str = ""


def unfinished_run(folder: Path) -> Path | None:
    """The workspace that holds one, if any does."""
    return next((path for path in workspaces(folder) if (path / _PLAN).is_file()), None)


def holds_work(workspace: Path) -> bool:
    """Whether there is more in it than a command that was killed early leaves behind."""
    if not workspace.is_dir():
        return workspace.exists()
    found = workspace.glob("*")
    with suppress(FileNotFoundError):
        return any(p.name not in WORKING_FILES and not p.match(DRAFT_FILES) for p in found)
    return False


def read_plan(workspace: Path) -> Plan:
    try:
        plan = Plan(**json.loads((workspace / _PLAN).read_text(encoding="utf-8")))
        plan.run = dict(plan.run)
    except (OSError, ValueError, TypeError, RecursionError):
        raise InputError(
            "holds no unfinished run of fishsim's. Move it, or choose another folder.",
            file=str(workspace),
        ) from None
    return plan


class Checkpoints:
    def __init__(self, claim: Claim, run: Identity, resume: bool, force: bool) -> None:
        begun = unfinished_run(claim.folder)
        self.folder = begun.absolute() if begun else claim.workspace
        self._resume, self._plan = resume, Plan(run, force)
        self._in_memory: dict[int, Piece] | None = None
        if begun or holds_work(self.folder):
            earlier = read_plan(begun or self.folder)
            if resume:
                check_same_run(earlier.run, run, begun or self.folder)
                self._plan = replace(earlier, force=force or earlier.force)
            elif not force:
                raise InputError(
                    "holds an unfinished run. Finish it with --resume, "
                    "or start again with --force.",
                    file=str(begun),
                )
        self.run, self.force = self._plan.run, self._plan.force

    def job_bytes(self, affordable: float) -> float:
        """A resumed run keeps its cut, whatever memory it has now."""
        self._plan.job_bytes = self._plan.job_bytes or affordable
        return self._plan.job_bytes

    def open(self, jobs: Sequence[Job], disk_bytes: float) -> None:
        cut = hashlib.sha256(repr([astuple(job) for job in jobs]).encode()).hexdigest()
        self._single = len(jobs) == 1
        if self._resume:
            if cut != self._plan.jobs:
                raise InputError(
                    "holds a run that was cut into other jobs. "
                    "Start again with --force in place of --resume.",
                    file=str(self.folder),
                )
            return
        self._plan.jobs = cut
        self.remove()
        # The jobs, and then the Parquet files that are made from them.
        if (needed := 2 * disk_bytes) > (free := shutil.disk_usage(self.folder).free):
            raise InputError(
                f"this run needs about {needed / 1e9:,.1f} GB of disk, "
                f"and {free / 1e9:,.1f} GB are free. Use --keep statistics, or fewer replicates.",
                "replicates",
            )

    def note(self, run: Identity) -> None:
        """Bring the plan on disk up to date, if it is this run's and there is room."""
        if self._plan.jobs and run != self._plan.run and (self.folder / _PLAN).exists():
            self._plan.run = run
            with suppress(OSError):
                self._write_plan()

    def has(self, number: int) -> bool:
        """A file that a power cut left damaged counts as not there."""
        try:
            with zipfile.ZipFile(self._path(number)) as archive:
                return archive.testzip() is None
        except (OSError, zipfile.BadZipFile):
            return False

    def put(self, number: int, done: Done) -> None:
        if self._single:
            self._in_memory = dict(done)
            return
        if not (self.folder / _PLAN).exists():
            self._write_plan()
        arrays: dict[str, Any] = {}
        for case, piece in done:
            contents = {"events": piece.events, "tables": {}, "stock": piece.stock}
            for name in piece.tables:
                prefix = _prefix(case, piece.stock, name)
                table = piece.table(name)
                contents["tables"][name] = [list(table.index), list(table.columns)]  # type: ignore[index]
                parts = [table.replicates, *table.index.values(), *table.columns.values()]
                arrays |= {f"{prefix}-{position}": part for position, part in enumerate(parts)}
            arrays[f"{case}-contents"] = np.array(json.dumps(contents).encode())
        with whole_file(self._path(number)) as draft, draft.open("wb") as file:
            np.savez(file, allow_pickle=False, **arrays)

    def get(self, number: int, case: int) -> Piece:
        if self._in_memory is not None:
            return self._in_memory[case]
        with np.load(self._path(number), allow_pickle=False) as arrays:
            contents = json.loads(arrays[f"{case}-contents"].item())
        read = partial(_read_table, self._path(number))
        tables = {
            name: Later(partial(read, _prefix(case, contents["stock"], name), *names))
            for name, names in contents["tables"].items()
        }
        return Piece(tables, [tuple(event) for event in contents["events"]])

    def remove(self) -> None:
        """The plan goes last, as jobs without it would pass for someone else's files."""
        for pattern in ("job-*.npz", "job-*.draft", DRAFT_FILES, _PLAN):
            for path in self.folder.glob(pattern):
                path.unlink()

    def _path(self, number: int) -> Path:
        return self.folder / f"job-{number}.npz"

    def _write_plan(self) -> None:
        write_text(self.folder / _PLAN, json.dumps(asdict(self._plan)), force=True)


def _prefix(case: int, stock: int, name: str) -> str:
    return f"shared{stock}-{name}" if name.startswith(SHARED_TABLES) else f"{case}-{name}"


def _read_table(path: Path, prefix: str, index: list[str], columns: list[str]) -> Table:
    with np.load(path, allow_pickle=False) as arrays:
        replicates, *rest = (arrays[f"{prefix}-{i}"] for i in range(1 + len(index) + len(columns)))
    return Table(
        replicates,
        dict(zip(index, rest, strict=False)),
        dict(zip(columns, rest[len(index) :], strict=True)),
    )
