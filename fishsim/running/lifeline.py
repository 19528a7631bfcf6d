"""Ending a worker with the process that started it, which may be killed without a word."""

from __future__ import annotations

import os
import threading
import time

import psutil

_SECONDS_BETWEEN_LOOKS = 0.25


def end_with(parent: int) -> None:
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    """By polling, since Linux's own signal would come when the starting thread ended."""
    try:
        process = psutil.Process(parent)
        # `is_running` is not fooled by a new process of the same number.
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    except psutil.NoSuchProcess:
        pass
    os._exit(1)
