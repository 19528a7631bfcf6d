"""Putting a finished draft in a results folder's place, and undoing that if it was cut short."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from pathlib import Path

from fishsim.errors import InputError
from fishsim.files.durable import sync, sync_all
from fishsim.files.manifests import MANIFEST, own_files

DRAFT, REPLACED = "fishsim-draft", "fishsim-replaced"


def publish(workspace: Path, folder: Path) -> None:
    """A new folder appears in one rename.

    One that exists may be a mount point, and may hold the user's files, so it stays and is filled.
    It has no manifest while its files are swapped, and so never opens as a mixture.
    """
    draft, replaced = workspace / DRAFT, workspace / REPLACED
    sync_all(draft)
    if not folder.exists():
        draft.rename(folder)
        sync(folder.parent)
        return
    old = own_files(folder) & _names_in(folder)
    for name in sorted(_names_in(draft) - old):
        if (path := folder / name).exists() or path.is_symlink():
            raise InputError("would be overwritten, and is not fishsim's. Move it.", file=str(path))
    replaced.mkdir()
    _move(old & {MANIFEST}, folder, replaced)
    _move(old - {MANIFEST}, folder, replaced)
    _move_with_manifest_last(draft, folder)


def clear(workspace: Path, folder: Path) -> None:
    """Remove any draft. If a swap was begun and not ended, the old results are put back."""
    draft, replaced = workspace / DRAFT, workspace / REPLACED
    if replaced.exists():
        if (draft / MANIFEST).exists():
            moved = own_files(draft) - _names_in(draft)
            _move(moved & _names_in(folder), folder, draft)
            _move_with_manifest_last(replaced, folder)
        shutil.rmtree(replaced)
    shutil.rmtree(draft, ignore_errors=True)


def _move_with_manifest_last(source: Path, target: Path) -> None:
    _move(_names_in(source) - {MANIFEST}, source, target)
    _move(_names_in(source), source, target)


def _move(names: Iterable[str], source: Path, target: Path) -> None:
    for name in sorted(names):
        (source / name).rename(target / name)
    sync(target)
    sync(source)


def _names_in(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()} if folder.is_dir() else set()
