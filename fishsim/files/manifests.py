"""The manifest, which marks a folder as finished and says which of its files are fishsim's."""

from __future__ import annotations

import json
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import Any

from fishsim import __version__
from fishsim.errors import InputError

FORMAT = 1
MANIFEST = "manifest.json"
_PACKAGES = ("numpy", "scipy", "pandas", "simpy", "pyarrow")


def write_manifest(folder: Path, about: dict[str, Any]) -> None:
    versions = {"python": python_version(), "fishsim": __version__}
    versions |= {name: version(name) for name in _PACKAGES}
    files = sorted(path.name for path in folder.iterdir())
    content = {"format": FORMAT, **about, "versions": versions, "files": files}
    text = json.dumps(content, indent=1, ensure_ascii=False)
    (folder / MANIFEST).write_text(text + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_text(encoding="utf-8-sig"))
        written_as, files = manifest["format"], list(map(str, manifest["files"]))
    except FileNotFoundError:
        problem = f"has no {MANIFEST}" if folder.is_dir() else "does not exist"
        raise InputError(f"{problem}. Name a finished results folder.", file=str(folder)) from None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            "is not a manifest that fishsim wrote. Run the scenario again.",
            file=str(folder / MANIFEST),
        ) from None
    if written_as != FORMAT:
        raise InputError(
            f"has format {written_as!r}, and this version reads {FORMAT}. Upgrade fishsim.",
            file=str(folder),
        )
    manifest["files"] = files
    return manifest


def own_files(folder: Path) -> set[str]:
    """The names of what fishsim wrote there."""
    try:
        return {MANIFEST, *read_manifest(folder)["files"]}
    except InputError:
        return set()
