"""Output folders that appear whole or not at all, and never destroy a user's files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import get_ident
from typing import Any

from fishsim.errors import InputError
from fishsim.files import drafts
from fishsim.files.claims import INNER_WORKSPACE, claiming
from fishsim.files.manifests import own_files, write_manifest

# What systems put on a volume or in a folder that its owner would call empty.
_NOT_CONTENT = {
    INNER_WORKSPACE,
    *("lost+found", ".DS_Store", ".Trashes", ".fseventsd", ".Spotlight-V100"),
    *("System Volume Information", "$RECYCLE.BIN", "desktop.ini", "Thumbs.db"),
}


@dataclass(frozen=True)
class Claim:
    """The sole right to write a folder."""

    folder: Path
    """As the user named it."""
    target: Path
    """The same, even if a user's code changes the working folder."""
    workspace: Path

    def check_free(self, force: bool) -> None:
        if not self.target.exists() or {p.name for p in self.target.iterdir()} <= _NOT_CONTENT:
            return
        if not own_files(self.target):
            raise InputError(
                "holds files that fishsim did not write, so it is left alone. Choose a new folder.",
                file=str(self.folder),
            )
        if not force:
            raise InputError(
                "holds earlier results. Choose another folder, or replace them with --force "
                "(force=True in Python).",
                file=str(self.folder),
            )

    @contextmanager
    def writing(self, force: bool, manifest: dict[str, Any]) -> Iterator[Path]:
        """A draft folder, which becomes the results once it is complete.

        `manifest` may still be added to until then. Files that the user put there stay.
        """
        self.check_free(force)
        draft = self.workspace / drafts.DRAFT
        draft.mkdir()
        try:
            yield draft
            write_manifest(draft, manifest)
            self.check_free(force)
            drafts.publish(self.workspace, self.target)
        finally:
            drafts.clear(self.workspace, self.target)


_reserved: dict[tuple[int, Path], Claim] = {}


@contextmanager
def claim(folder: Path) -> Iterator[Claim]:
    """Claim a folder, or take up this thread's reservation of it."""
    if reservation := _reserved.pop((get_ident(), folder), None):
        yield reservation
        return
    with claiming(folder) as workspace:
        yield Claim(folder, folder.absolute(), workspace)


@contextmanager
def reserve(folder: Path) -> Iterator[Claim]:
    """Claim a folder before a long computation, on behalf of the one writer that follows it."""
    with claim(folder) as claimed:
        _reserved[get_ident(), folder] = claimed
        try:
            yield claimed
        finally:
            _reserved.pop((get_ident(), folder), None)


@contextmanager
def writing(folder: Path, force: bool, manifest: dict[str, Any]) -> Iterator[Path]:
    with claim(folder) as claimed, claimed.writing(force, manifest) as draft:
        yield draft
