"""Names of files and folders that every system can hold."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from fishsim.errors import InputError

_RESULTS = Path("results")
_WINDOWS = sys.platform == "win32"
# Windows takes these for devices, in any case and with any extension.
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x01-\x1f]|[. ]$')
# Most systems allow 255, and a folder's name must leave room for ".partial".
_MOST_BYTES = 247


def _stem(name: str) -> str:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "scenario"
    # On every system, since results are copied from one to another.
    return f"{stem}-results" if _DEVICE.fullmatch(stem) else stem


def usual_folders(name: str) -> Iterator[Path]:
    """results/NAME, results/NAME-2 and so on."""
    stem = _stem(name)
    return (_RESULTS / (stem if number == 1 else f"{stem}-{number}") for number in count(1))


def usual_folders_begun(name: str) -> list[Path]:
    """Those that exist or have a workspace beside them, in order."""
    numbered = re.compile(rf"({re.escape(_stem(name))}(?:-(\d+))?)(?:\.partial)?")
    matches = filter(None, (numbered.fullmatch(path.name) for path in _RESULTS.glob("*")))
    found = {(int(match[2] or 1), _RESULTS / match[1]) for match in matches}
    return [folder for _, folder in sorted(found)]


def check_path(path: Path) -> None:
    """Refuse a path to write that this system could not hold, or would take for another."""
    for part in path.parts[bool(path.anchor) :]:
        if len(part.encode(errors="replace")) > _MOST_BYTES:
            raise InputError("has too long a name. Choose a shorter.", file=f"{part[:40]}...")
        unfit = part != ".." and (_DEVICE.fullmatch(part) or _NOT_ON_WINDOWS.search(part))
        if "\0" in part or (_WINDOWS and unfit):
            raise InputError(
                f"this system does not allow the name {part!r}. Choose another.", file=str(path)
            )
