"""Renaming only what is on the disk, so that a power cut leaves no empty file under a good name."""

from __future__ import annotations

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

DRAFT_FILES = ".fishsim-*.draft"


def sync(path: Path) -> None:
    """Wait until a file's content, or a folder's list of names, is on the disk."""
    if not path.is_dir():
        # Windows flushes only a file that is open for writing.
        _flush(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
        return
    # Windows and some network file systems cannot sync a folder.
    with suppress(OSError):
        _flush(path, os.O_RDONLY)


def sync_all(folder: Path) -> None:
    for path in (*folder.rglob("*"), folder):
        sync(path)


@contextmanager
def whole_file(path: Path, replace: bool = True) -> Iterator[Path]:
    """A draft to write, which then becomes `path`. Unless `replace`, that must not exist."""
    draft = path.with_name(DRAFT_FILES.replace("*", secrets.token_hex(8)))
    try:
        yield draft
        sync(draft)
        if replace:
            draft.replace(path)
        else:
            _take_free_name(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    sync(path.parent)


def _take_free_name(draft: Path, path: Path) -> None:
    try:
        # Unlike a rename, a link fails if another process has just taken the name.
        os.link(draft, path)
    except OSError:
        # Where there are no links, as on a memory stick, an empty file takes the name first.
        path.touch(exist_ok=False)
        draft.replace(path)


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
        if sys.platform == "darwin":
            import fcntl

            # There, fsync stops at the drive's own cache.
            with suppress(OSError):
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    finally:
        os.close(descriptor)
