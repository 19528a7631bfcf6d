"""Blocks, local workers and a Dask cluster change nothing but the time taken."""

import json
import os
import runpy
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import fishsim as fs
from fishsim.evaluation import runner
from fishsim.running.executors import Executor
from tests.support import FRAGILE, ROOT, assert_same_results, schaefer

SMALL = {
    "mohn-lock": {"years": 12},
    "ohshimo-naya": {"years": 8},
    "geromont-butterworth": {},
    "hurtado-ferro": {"years": 8},
    "bentley-adam-uncertain": {"years": 4},
}
CVS = {"assessor.cv": [0.1, 0.2, 0.3, 0.4]}


def small(name):
    scenario = fs.load(name).set({**SMALL[name], "replicates": 11, "performance": None})
    return scenario.with_rules(scenario.rule_names[:4]) if scenario.rules else scenario


@pytest.mark.parametrize("name", SMALL)
def test_the_size_of_a_block_changes_nothing(name):
    whole, in_blocks = runner.run(small(name)), runner.run(small(name), block=4)
    assert_same_results(whole, in_blocks)
    if "parameters" in whole.table_names and name != "geromont-butterworth":
        drawn = [result.table("parameters") for result in (whole, in_blocks)]
        assert_frame_equal(*drawn, check_exact=True)


@pytest.mark.parametrize("name", SMALL)
def test_workers_change_nothing(name):
    shared_out = runner.run(small(name), block=4, executor=Executor(workers=2))
    assert_same_results(runner.run(small(name)), shared_out)


def test_workers_report_a_failure_as_one_process_does():
    fragile = schaefer({"replicates": 10, "manager.rule": FRAGILE})
    messages = []
    for options in ({}, {"block": 3, "executor": Executor(workers=2)}):
        with pytest.raises(fs.RunError, match=r"2031.*replicate 3.*no luck") as caught:
            runner.run(fragile, **options)
        messages.append(str(caught.value))
    assert messages[0] == messages[1]
    dropping = fragile.set({"manager.on_error": "drop"})
    shared_out = runner.run(dropping, block=3, executor=Executor(workers=2))
    assert list(shared_out.events.replicate) == [3]
    assert_same_results(dropping.run(), shared_out)


def users_scenario():
    """A rule, an agent and a statistic that no worker can import, as in a notebook."""
    share = 0.15

    def cautious(data):
        return share * data.biomass.latest

    @fs.statistic
    def worst_year(outcome):
        return outcome.catch.min(axis=0)

    scenario = runpy.run_path(str(ROOT / "scenarios/custom_agent.py"))["cod_with_market"]
    changes = {"manager.rule": cautious, "performance.statistics": ["worst_year"], "vary": CVS}
    return scenario.set({**changes, "replicates": 5, "years": 8})


@pytest.mark.parametrize("keep", ["all", "statistics"])
def test_a_users_code_runs_in_workers(keep):
    scenario = users_scenario()
    assert_same_results(scenario.run(keep=keep), scenario.run(keep=keep, workers=2))


def test_a_script_needs_no_main_guard():
    Path("script.py").write_text(
        "import multiprocessing, os\n"
        "import fishsim as fs\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('started')\n"
        "def process_number(data):\n"
        "    return os.getpid() / 1e9\n"
        "result = fs.load('mohn-cod').run(\n"
        f"    years=3, replicates=2, rules=[process_number], vary={CVS}, workers=2\n"
        ")\n"
        "used = set((result.timeseries.query('year == year.max()').tac * 1e9).round())\n"
        "print(os.getpid() in used, len(used) in (1, 2))\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.stdout.split() == ["started", "False", "True"], done.stderr


def test_a_plugin_runs_in_workers(cli):
    Path("mine.py").write_text(
        "import fishsim as fs\n@fs.rule\ndef fifth(data):\n    return data.biomass.latest / 5\n"
    )
    command = [
        "run",
        "mohn-cod",
        "--plugin",
        "mine.py",
        "--rules",
        "fifth",
        "--years",
        "5",
        "--replicates",
        "3",
    ]
    command += ["--vary", "assessor.cv=0.1,0.2", "--keep", "statistics"]
    assert cli(*command, "--workers", 2).out == cli(*command).out


def test_code_that_cannot_be_sent_is_refused(cod):
    lock = threading.Lock()

    def holds_a_lock(data):
        with lock:
            return 30.0

    with pytest.raises(fs.InputError, match="cannot be sent to a worker"):
        cod.run(rules=[holds_a_lock], vary=CVS, workers=2)


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 2, "scheduler": "tcp://x"}])
def test_workers_that_make_no_sense_are_refused(cod, options):
    with pytest.raises(fs.InputError, match="workers"):
        cod.run(**options)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address of a real scheduler with two workers, all on loopback."""
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("dask")
    card = folder / "scheduler.json"
    local = ["--host", "127.0.0.1", "--scheduler-file", card, "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", *local, "--nthreads", "1", "--no-nanny", "--local-directory", folder]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *command], stderr=subprocess.DEVNULL)
        for command in (["scheduler", *local, "--port", "0"], worker, worker)
    ]
    try:
        deadline = time.monotonic() + 120
        while not (card.exists() and card.read_text().rstrip().endswith("}")):
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_changes_nothing_even_when_it_loses_a_worker(cluster, cod, cli, tmp_path):
    """One test, because the loss must come last and a cluster is slow to start."""
    import distributed

    scenario = users_scenario()
    assert_same_results(scenario.run(), scenario.run(scheduler=cluster))
    command = ["run", "mohn-lock", "--replicates", 5, "--years", 8, "--keep", "statistics"]
    assert cli(*command, "--scheduler", cluster).out == cli(*command).out

    here, first_comer, fourth_year = os.getpid(), tmp_path / "first", cod.start + 3

    def deadly(data):
        if os.getpid() != here and data.year == fourth_year:
            try:
                first_comer.mkdir()
            except FileExistsError:
                pass
            else:
                os._exit(1)
        return np.minimum(0.2 * data.biomass.latest, 40)

    with distributed.Client(cluster, set_as_default=False) as client:
        assert len(client.nthreads()) == 2
        survived = cod.run(rules=[deadly], vary=CVS, scheduler=client)
        assert len(client.nthreads()) == 1
    assert_same_results(cod.run(rules=[deadly], vary=CVS), survived)


def test_a_scheduler_that_does_not_answer_is_named(cod, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("fishsim.running.executors._CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(fs.InputError, match=f"cannot reach '{address}'"):
            cod.run(scheduler=address)


def test_a_scheduler_without_dask_says_how_to_install_it(cod, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fs.InputError, match=r"pip install .*\[cluster\]"):
        cod.run(scheduler="tcp://127.0.0.1:1")
