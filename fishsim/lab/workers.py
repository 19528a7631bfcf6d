"""Working out pages in processes of their own, so that no visitor waits for another's."""

from __future__ import annotations

import asyncio
import os
from contextlib import suppress
from functools import cache
from typing import Any

from anyio import BrokenWorkerProcess, CapacityLimiter, to_process

from fishsim.lab.guards import Refusal
from fishsim.running.lifeline import end_with

MOST_WORKERS = 8
_end_with = cache(end_with)


class Workers:
    """anyio starts a process whenever none is idle, and keeps it for five minutes."""

    def __init__(self) -> None:
        self._limiter = CapacityLimiter(MOST_WORKERS)
        self._spare: asyncio.Task[None] | None = None

    async def view(self, page: str, query: str, file: tuple[str, bytes] | None) -> dict[str, Any]:
        if self._spare is None or self._spare.done():
            self._spare = asyncio.create_task(self._keep_one_ready())
        try:
            return await self._run(_view, os.getpid(), page, query, file)
        except BrokenWorkerProcess:
            problem = "That run was stopped, perhaps for lack of memory. Try a smaller one."
            raise Refusal(500, problem) from None

    async def _keep_one_ready(self) -> None:
        """Starting one takes seconds, which the next visitor would otherwise wait."""
        # Long enough for the request at hand to have taken its own.
        await asyncio.sleep(0.05)
        with suppress(BrokenWorkerProcess):
            await self._run(_prepare)

    async def _run(self, *call: Any) -> Any:
        return await to_process.run_sync(*call, cancellable=True, limiter=self._limiter)


def _prepare() -> None:
    # The imports are most of the time, and the server itself needs none of them.
    import scipy.linalg
    import scipy.optimize  # noqa: F401

    import fishsim.lab.pages.views  # noqa: F401


def _view(server: int, page: str, query: str, file: tuple[str, bytes] | None) -> dict[str, Any]:
    from fishsim.lab.pages.views import view

    # An idle worker sees the server go, but one that is busy would work on.
    _end_with(server)
    return view(page, query, file)
