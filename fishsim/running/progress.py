"""Progress on standard error, shown only once a run proves to be long."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import rich.progress

QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LINES = 10.0


class Progress:
    """A bar in a terminal; elsewhere, an occasional line."""

    def __init__(self, title: str, total: int, shown: bool = True) -> None:
        self.title, self.total, self.done = title, total, 0
        self._due = time.monotonic() + QUIET_SECONDS if shown else float("inf")
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def advance(self, work: int = 1) -> None:
        self.done += work
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self.done)
        elif time.monotonic() >= self._due and self.done < self.total:
            if sys.stderr.isatty():
                self._start_bar()
            else:
                print(f"{self.title}: {self.done / self.total:.0%} done", file=sys.stderr)
                self._due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def _start_bar(self) -> None:
        import rich.progress
        from rich.console import Console
        from rich.markup import escape

        self._bar = rich.progress.Progress(console=Console(stderr=True), transient=True)
        self._bar.add_task(escape(self.title), total=self.total, completed=self.done)
        self._bar.start()
