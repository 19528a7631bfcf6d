"""How much memory a run may use: by the machine, the container, the process and the user."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from fishsim.errors import InputError

_VARIABLE = "FISHSIM_MEMORY_GB"
_CGROUP_FILES = {"cgroup2": ("memory.max", "memory.high"), "cgroup": ("memory.limit_in_bytes",)}


@dataclass(frozen=True, order=True)
class Limit:
    size: float
    """In bytes."""
    origin: str
    cure: str = f"set {_VARIABLE}"

    def __str__(self) -> str:
        return f"the limit is {readable_bytes(self.size)} ({self.origin})"


def memory_limit() -> Limit:
    """Half of what there is, unless the user says otherwise. Nothing lifts a hard limit."""
    import psutil

    hard = [
        Limit(cgroup_bytes(), "what the container or batch job allows", "ask for more memory"),
        Limit(_room_under_rlimits(), "what ulimit leaves this process", "raise ulimit -v and -d"),
    ]
    if text := os.environ.get(_VARIABLE):
        return min(Limit(_gigabytes(text) * 1e9, _VARIABLE, f"raise {_VARIABLE}"), *hard)
    least = min(Limit(psutil.virtual_memory().total, "the machine's memory"), *hard)
    return Limit(max(least.size / 2, 1), f"half of {least.origin}")


def readable_bytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"


def cgroup_bytes(process: Path = Path("/proc/self")) -> float:
    """The least limit on the process's control group and those above it, of either version."""
    limits = [math.inf]
    for path in _cgroup_files(process):
        # A missing file, or the word "max", is no limit.
        with suppress(OSError, ValueError):
            limits.append(int(path.read_text()))
    return min(limits)


@cache
def _cgroup_files(process: Path) -> list[Path]:
    try:
        lines = (process / "cgroup").read_text(errors="replace").splitlines()
        groups = {
            "cgroup" if controllers else "cgroup2": PurePosixPath(group)
            for _, controllers, group in (line.split(":", 2) for line in lines)
            if not controllers or "memory" in controllers.split(",")
        }
        mounts = list(_memory_mounts(process))
    except (OSError, ValueError):
        return []
    files = []
    for version, root, mount in mounts:
        if (group := groups.get(version)) is not None:
            # A container may see its own group as the top of the tree.
            below = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            levels = (below, *below.parents)
            files += [mount / level / name for level in levels for name in _CGROUP_FILES[version]]
    return files


def _memory_mounts(process: Path) -> Iterator[tuple[str, str, Path]]:
    """Each tree's version, the group at its top, and where it is mounted."""
    for line in (process / "mountinfo").read_text(errors="replace").splitlines():
        place, _, kind = (part.split() for part in line.partition(" - "))
        if kind[0] == "cgroup2" or (kind[0] == "cgroup" and "memory" in kind[-1].split(",")):
            yield kind[0], place[3], Path(place[4].replace(r"\040", " "))


def _room_under_rlimits() -> float:
    """They count address space, of which the libraries have already taken much."""
    room = math.inf
    if sys.platform != "win32":
        import resource

        import psutil

        for kind, measure in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            if (allowed := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                used = getattr(psutil.Process().memory_info(), measure, 0)
                room = min(room, max(allowed - used, 1))
    return room


def _gigabytes(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise InputError(f"must be a number of GB above 0, not '{text}'.", _VARIABLE)
