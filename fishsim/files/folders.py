"""Output folders that appear whole or not at all, and never destroy a user's files."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from itertools import count
from pathlib import Path
from platform import python_version
from typing import Any

from fishsim.errors import InputError

FORMAT = 1
MANIFEST = "manifest.json"
_PACKAGES = ("fishsim", "numpy", "scipy", "pandas", "simpy", "pyarrow")


def partial_folder(folder: Path) -> Path:
    """Where the finished part of an unfinished run is kept."""
    return folder.with_name(f"{folder.name}.partial")


def usual_folders(name: str) -> Iterator[Path]:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "scenario"
    return (Path("results", stem if number == 1 else f"{stem}-{number}") for number in count(1))


def is_taken(folder: Path) -> bool:
    return folder.exists() or partial_folder(folder).exists()


def choose_folder(out: Path | None, name: str, force: bool) -> Path:
    """`out`, if it may be written; otherwise results/NAME, or the next free name after it."""
    out = out or next(path for path in usual_folders(name) if force or not is_taken(path))
    check_writable(out, force)
    return out


def check_writable(folder: Path, force: bool) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError("is a file, not a folder. Choose another place.", file=str(existing))
    if not os.access(existing, os.W_OK):
        raise InputError("may not be written to. Choose another place.", file=str(existing))
    if folder.resolve() in (Path.cwd(), *Path.cwd().parents):
        raise InputError("is the working folder. Name a folder inside it.", file=str(folder))
    if not folder.exists() or not any(folder.iterdir()):
        return
    if _own_files(folder) is None:
        raise InputError(
            "holds files that fishsim did not write, so it is left alone. Choose a new folder.",
            file=str(folder),
        )
    if not force:
        raise InputError(
            "holds earlier results. Choose another folder, or replace them with --force "
            "(force=True in Python).",
            file=str(folder),
        )


@contextmanager
def writing(folder: Path, force: bool, manifest: dict[str, Any]) -> Iterator[Path]:
    """A draft folder, which takes `folder`'s place once it is complete.

    `manifest` may still be added to until then. Files that the user put in the old folder stay.
    """
    check_writable(folder, force)
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned_drafts(folder)
    scratch = Path(
        tempfile.mkdtemp(prefix=f".{folder.name}.draft-{os.getpid()}-", dir=folder.parent)
    )
    draft, old = scratch / "new", scratch / "old"
    try:
        draft.mkdir()
        yield draft
        versions = {"python": python_version(), **{name: version(name) for name in _PACKAGES}}
        files = sorted(path.name for path in draft.iterdir())
        content = {"format": FORMAT, **manifest, "versions": versions, "files": files}
        text = json.dumps(content, indent=1, ensure_ascii=False)
        (draft / MANIFEST).write_text(text + "\n", encoding="utf-8")
        check_writable(folder, force)
        if folder.exists():
            _keep_users_files(folder, draft)
            folder.rename(old)
        draft.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(scratch, ignore_errors=True)


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_text(encoding="utf-8-sig"))
        written_as, files = manifest["format"], list(manifest["files"])
    except FileNotFoundError:
        problem = f"has no {MANIFEST}" if folder.is_dir() else "does not exist"
        raise InputError(f"{problem}. Name a finished results folder.", file=str(folder)) from None
    except (OSError, ValueError, KeyError, TypeError):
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


def _remove_abandoned_drafts(folder: Path) -> None:
    """Those of a process that was killed while it wrote. One that holds old results is left."""
    import psutil

    for path in folder.parent.iterdir():
        found = re.fullmatch(rf"\.{re.escape(folder.name)}\.draft-(\d+)-\w+", path.name)
        if found and not psutil.pid_exists(int(found[1])) and not (path / "old").exists():
            shutil.rmtree(path, ignore_errors=True)


def _own_files(folder: Path) -> set[str] | None:
    try:
        return {MANIFEST, *read_manifest(folder)["files"]}
    except InputError:
        return None


def _keep_users_files(folder: Path, draft: Path) -> None:
    own = _own_files(folder) or set()
    for path in folder.iterdir():
        if path.name in own:
            continue
        if (draft / path.name).exists():
            raise InputError("would be overwritten, and is not fishsim's. Move it.", file=str(path))
        if path.is_dir() and not path.is_symlink():
            shutil.copytree(path, draft / path.name, symlinks=True)
        else:
            shutil.copy2(path, draft / path.name, follow_symlinks=False)
