"""A worker does not outlive the process that started it."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

BUSY_WORKERS = """
import os, time
import fishsim as fs

def endless(data):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

fs.load("mohn-cod").run(rules=[endless], vary={"assessor.cv": [0.1, 0.2]}, workers=2)
"""


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("end", ["kill", "terminate"])
def test_workers_end_with_their_parent(end):
    command = [sys.executable, "-c", BUSY_WORKERS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        workers = {int(parent.stdout.readline()) for _ in range(2)}
        children = psutil.Process(parent.pid).children(recursive=True)
        getattr(parent, end)()
        try:
            assert workers <= {child.pid for child in children}
            # The parent is not reaped meanwhile, as a careless caller would leave it.
            deadline = time.monotonic() + 120
            while any(map(is_alive, children)):
                assert time.monotonic() < deadline, "a worker outlived its parent"
                time.sleep(0.05)
        finally:
            for child in filter(is_alive, children):
                child.kill()
