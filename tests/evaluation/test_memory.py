"""A run stays within the memory that it may use, or is refused before it starts."""

import math
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import fishsim as fs
from fishsim.running.experiment import expand
from fishsim.running.jobs import plan_jobs
from fishsim.running.memory_limits import cgroup_bytes, memory_limit
from tests.support import assert_same_results, schaefer


@pytest.mark.parametrize(
    "long",
    [
        {"history": {"catch": 50, "years": 200}, "years": 2},
        {"history": {"catch": 50, "years": 50}, "years": 2, "seasons": 4},
        {"years": 200},
    ],
    ids=["history", "seasons", "years"],
)
def test_the_peak_stays_under_the_limit(monkeypatch, long):
    scenario = schaefer({**long, "replicates": 3000, "assessor.cv": 0.1})
    whole = scenario.run(keep="statistics")
    monkeypatch.setenv("FISHSIM_MEMORY_GB", "0.04")
    tracemalloc.start()
    try:
        cut = scenario.run(keep="statistics")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 40e6
    assert_same_results(whole, cut)


def test_a_long_history_narrows_the_blocks():
    _, groups = expand(schaefer({"history": {"catch": 50, "years": 1000}, "replicates": 7000}))
    assert [job.stop - job.first for job in plan_jobs(groups)] == [2333, 2334, 2333]


def test_what_no_cut_can_fit_is_refused(monkeypatch):
    monkeypatch.setenv("FISHSIM_MEMORY_GB", "0.01")
    with pytest.raises(fs.InputError, match=r"years: one job .* limit is 10 MB"):
        schaefer({"years": 1000, "seasons": 365, "performance.statistics": ["mean_catch"]}).run(
            keep="statistics"
        )
    with pytest.raises(fs.InputError, match=r"replicates: stepping .* at most 82 at a time"):
        schaefer({"history": {"catch": 50, "years": 1000}}).begin(replicates=7000)
    with pytest.raises(fs.InputError, match=r"workers: .* Use at most 4,"):
        schaefer({"years": 200, "replicates": 970}).run(keep="statistics", workers=8)


@pytest.mark.parametrize("text", ["0", "-1", "nan", "2 GB"])
def test_a_limit_must_be_a_positive_number(monkeypatch, text):
    monkeypatch.setenv("FISHSIM_MEMORY_GB", text)
    with pytest.raises(fs.InputError, match="FISHSIM_MEMORY_GB: must be a number of GB above 0"):
        memory_limit()


@pytest.mark.parametrize(
    ("groups", "mount", "files", "expected"),
    [
        ("0::/", "/ {} rw - cgroup2 cgroup2 rw", {"memory.max": 500}, 500),
        ("0::/", "/ {} rw - cgroup2 cgroup2 rw", {"memory.max": "max"}, math.inf),
        (
            "0::/job/step",
            "/ {} rw shared:9 - cgroup2 cgroup2 rw",
            {"job/memory.max": 300, "job/step/memory.max": "max", "other/memory.max": 1},
            300,
        ),
        ("0::/a", "/ {} rw - cgroup2 cgroup2 rw", {"a/memory.max": 9, "a/memory.high": 7}, 7),
        (
            "5:cpu:/other\n4:memory:/job\n0::/",
            "/ {} rw - cgroup cgroup rw,memory",
            {"memory.limit_in_bytes": 2**63 - 4096, "job/memory.limit_in_bytes": 200},
            200,
        ),
        (
            "4:memory:/docker/abc",
            "/docker/abc {} rw - cgroup cgroup rw,memory",
            {"memory.limit_in_bytes": 100},
            100,
        ),
    ],
)
def test_a_control_groups_limit_is_found(tmp_path, groups, mount, files, expected):
    for name, limit in files.items():
        Path("tree", name).parent.mkdir(parents=True, exist_ok=True)
        Path("tree", name).write_text(f"{limit}\n")
    Path("cgroup").write_text(groups)
    Path("mountinfo").write_text(f"1 0 8:1 / / rw - ext4 disk rw\n2 1 0:9 {mount.format('tree')}")
    assert cgroup_bytes(tmp_path) == expected


def test_a_system_without_control_groups_has_no_such_limit(tmp_path):
    assert cgroup_bytes(tmp_path) == math.inf


def test_a_containers_limit_is_halved_and_cannot_be_lifted(cod, monkeypatch):
    monkeypatch.setattr("fishsim.running.memory_limits.cgroup_bytes", lambda: 400e6)
    with pytest.raises(fs.InputError, match=r"200 MB \(half of what the container"):
        cod.run(replicates=100_000)
    monkeypatch.setenv("FISHSIM_MEMORY_GB", "100")
    with pytest.raises(fs.InputError, match=r"400 MB .* ask for more memory"):
        cod.run(replicates=100_000)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_the_processes_own_limit_is_heeded(flag):
    line = f'ulimit {flag} 3000000 && "$0" -m fishsim run mohn-cod --replicates 20000000'
    done = subprocess.run(
        ["sh", "-c", line, sys.executable],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert "half of what ulimit leaves" in done.stderr
