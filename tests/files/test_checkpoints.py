"""Finished jobs outlive an interruption, and an unfinished run is never read as a whole one."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishsim as fs
from tests.support import assert_same_results, names_in

CVS = {"assessor.cv": [0.1, 0.2, 0.3, 0.4]}
PLUGIN = """
import os
import signal
import fishsim as fs

# A shell ignores Ctrl-C in whatever it starts in the background, as it may have the tests.
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = []

@fs.rule
def fifth(data):
    calls.append(data.year)
    if "STOP_WITH" in os.environ and calls.count(calls[0]) == 3:
        os.kill(os.getpid(), int(os.environ["STOP_WITH"]))
    return data.biomass.latest / 5
"""
COMMAND = [
    *("run", "mohn-cod", "--plugin", "mine.py", "--rules", "fifth", "--years", "6"),
    *("--replicates", "4", "--vary", "assessor.cv=0.1,0.2,0.3,0.4"),
]


pytestmark = pytest.mark.usefixtures("no_figures")


class Counted:
    """A scenario of four jobs, whose rule counts the jobs begun and can stop one."""

    def __init__(self, cod):
        self.begun, self.stop_at = 0, None

        def fifth(data):
            self.begun += data.year == cod.start
            if self.begun == self.stop_at:
                self.begun, self.stop_at = 0, None
                raise KeyboardInterrupt
            return data.biomass.latest / 5

        self.scenario = cod.set({"manager.rule": fifth, "vary": CVS})

    def interrupt(self, **options):
        self.begun, self.stop_at = 0, 3
        with pytest.raises(KeyboardInterrupt):
            self.scenario.run(out="out", **options)


@pytest.fixture
def counted(cod):
    return Counted(cod)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("signal", [2, 9], ids=["ctrl-c", "kill"])
def test_a_stopped_command_resumes_to_the_same_results(cli, signal):
    Path("mine.py").write_text(PLUGIN)
    stopped = subprocess.run(
        [sys.executable, "-m", "fishsim", *COMMAND],
        env={**os.environ, "STOP_WITH": str(signal)},
        capture_output=True,
        text=True,
    )
    assert stopped.returncode == {2: 130, 9: -9}[signal]
    assert ("--resume" in stopped.stderr) == (signal == 2)
    assert "Traceback" not in stopped.stderr
    assert names_in("results") == ["mohn-cod.partial"]
    with pytest.raises(fs.InputError, match="finished"):
        fs.open_result("results/mohn-cod.partial")
    assert cli(*COMMAND, "--resume").out == cli(*COMMAND, "--out", "whole").out
    assert names_in("results") == ["mohn-cod"]
    assert "without CSV" in cli(*COMMAND, "--resume", "--csv", status=2).err
    assert_same_results(fs.open_result("results/mohn-cod"), fs.open_result("whole"))


@pytest.mark.parametrize("keep", ["all", "statistics"])
def test_resuming_runs_only_what_is_left(counted, keep):
    counted.interrupt(keep=keep)
    resumed = counted.scenario.run(out="out", resume=True, keep=keep)
    assert counted.begun == 2
    counted.scenario.run(out="out", resume=True, keep=keep)
    assert counted.begun == 2
    assert_same_results(resumed, counted.scenario.run(keep=keep))


def test_a_damaged_job_is_run_again(counted):
    counted.interrupt()
    job = Path("out.partial/job-0.npz")
    job.write_bytes(job.read_bytes()[:2000])
    resumed = counted.scenario.run(out="out", resume=True)
    assert counted.begun == 3
    assert_same_results(resumed, counted.scenario.run())


@pytest.mark.parametrize("finished", [False, True])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": 99}, r"seed was \d+, and is now 99"),
        ({"replicates": 7}, "replicates was 6"),
        ({"keep": "statistics"}, "keep was all"),
    ],
)
def test_another_run_is_not_resumed(counted, finished, options, message):
    counted.scenario.run(out="out") if finished else counted.interrupt()
    with pytest.raises(fs.InputError, match=message):
        counted.scenario.run(out="out", resume=True, **options)


def test_an_edited_rule_is_not_resumed(counted):
    def fifth(data):
        return data.biomass.latest / 4

    counted.interrupt()
    with pytest.raises(fs.InputError, match="your code has changed"):
        counted.scenario.set({"manager.rule": fifth}).run(out="out", resume=True)


def test_an_unfinished_run_is_replaced_only_by_force(counted):
    counted.interrupt()
    with pytest.raises(fs.InputError, match=r"--resume.*--force"):
        counted.scenario.run(out="out")
    counted.scenario.run(out="out", force=True)
    assert (counted.begun, names_in()) == (4, ["out"])


@pytest.mark.parametrize("forced", [False, True])
def test_resuming_replaces_results_only_if_the_run_began_with_force(counted, cod, forced):
    counted.interrupt(force=forced)
    cod.run().save("out")
    if forced:
        assert len(counted.scenario.run(out="out", resume=True).summary()) == 4
    else:
        with pytest.raises(fs.InputError, match="earlier results"):
            counted.scenario.run(out="out", resume=True)


@pytest.mark.parametrize(
    ("writer", "room_for", "left"),
    [("numpy.savez", 2, 2), ("pyarrow.parquet.ParquetWriter.write_table", 1, 0)],
)
def test_finished_jobs_survive_a_full_disk(counted, monkeypatch, writer, room_for, left):
    import pyarrow.parquet

    real = np.savez if "savez" in writer else pyarrow.parquet.ParquetWriter.write_table
    written = []

    def filling(*arguments, **options):
        real(*arguments, **options)
        written.append(True)
        if len(written) > room_for:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(writer, filling)
        with pytest.raises(OSError, match="No space"):
            counted.scenario.run(out="out")
    assert names_in() == ["out.partial"]
    counted.begun = 0
    resumed = counted.scenario.run(out="out", resume=True)
    assert counted.begun == left
    assert_same_results(resumed, counted.scenario.run())


def test_a_run_too_large_for_memory_streams_and_opens_in_parts(cod, monkeypatch):
    scenario = cod.set({"replicates": 60, "vary": CVS})
    whole = scenario.run()
    expected, summary = whole.timeseries, whole.summary()
    monkeypatch.setenv("FISHSIM_MEMORY_GB", "0.0004")
    with pytest.raises(fs.InputError, match="statistics"):
        scenario.run()
    scenario.run(out="out")
    reopened = fs.open_result("out")
    with pytest.raises(fs.InputError, match=r"parts\(\)"):
        reopened.table("timeseries")
    pd.testing.assert_frame_equal(pd.concat(reopened.parts(), ignore_index=True), expected)
    pd.testing.assert_frame_equal(reopened.summary(), summary)
