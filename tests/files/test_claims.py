"""One command at a time works towards a folder, and a claim leaves nothing behind."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fishsim as fs
from fishsim.cli.app import main
from fishsim.files.claims import FolderInUse, claiming
from tests.support import names_in, schaefer

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = ("--years", 3, "--replicates", 2)
COMMANDS = [
    ("run", "mohn-cod"),
    ("run", "mohn-cod", "--resume"),
    ("trace", "mohn-cod"),
    ("loops", "mohn-cod"),
    ("tune", "mohn-cod", "--parameter", "manager.rule.f=0.1:0.4"),
    ("fit", "simulated-fishery"),
    ("reproduce", "mohn"),
]
HOLDER = """
import sys
from pathlib import Path
from fishsim.files.claims import claiming
with claiming(Path(sys.argv[1])):
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_a_command_is_refused_a_claimed_folder_before_it_starts(cli, command):
    with claiming(Path("out")):
        printed = cli(*command, "--out", "out", "--force", status=2)
    assert printed.out == ""
    assert printed.err.startswith("Error: out: is being written by another fishsim.")
    assert names_in() == []


def test_a_command_holds_its_folder_while_it_computes(cli, monkeypatch):
    real, refused = fs.Scenario.begin, []

    def begin(*arguments, **options):
        with pytest.raises(FolderInUse), claiming(Path("results/mohn-cod-trace")):
            pass
        refused.append(True)
        return real(*arguments, **options)

    monkeypatch.setattr(fs.Scenario, "begin", begin)
    cli("trace", "mohn-cod", "--years", 1)
    assert refused
    assert names_in("results") == ["mohn-cod-trace"]


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("spelling", ["out", "./sub/../out"])
def test_python_is_refused_a_folder_that_a_run_is_filling(exists, spelling):
    Path("sub").mkdir()
    if exists:
        Path("out").mkdir()
    other = schaefer({"years": 2})
    rivals = [
        lambda: other.run(out=spelling, force=True),
        lambda: other.run().save(spelling, force=True),
        lambda: other.loops().save(spelling, force=True),
    ]

    def rule(data):
        while rivals:
            with pytest.raises(FolderInUse):
                rivals.pop()()
        return 70.0

    result = schaefer({"manager.rule": rule}).run(out="out")
    assert set(result.timeseries.tac) == {70}
    assert (rivals, names_in()) == ([], ["out", "sub"])


def test_a_folder_that_is_made_during_a_claim_is_still_claimed():
    with claiming(Path("out")):
        Path("out").mkdir()
        with pytest.raises(FolderInUse), claiming(Path("out")):
            pass
    assert (names_in(), names_in("out")) == (["out"], [])


@pytest.mark.parametrize("exists", [False, True])
def test_a_killed_process_blocks_nobody(cli, exists):
    out = ("--out", "results/mohn-cod") * exists
    Path("results/mohn-cod" if exists else "results").mkdir(parents=True)
    command = [sys.executable, "-c", HOLDER, "results/mohn-cod"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        cli("run", "mohn-cod", *SMALL, *out, "--force", status=2)
        holder.kill()
    cli("run", "mohn-cod", *SMALL, *out)
    assert names_in("results") == ["mohn-cod"]
    assert not list(Path().rglob("fishsim*"))


def test_two_runs_at_once_get_a_folder_each():
    """The second starts and ends before the first has written anything."""
    Path("mine.py").write_text(
        "import os, subprocess, sys\n"
        "import fishsim as fs\n"
        "calls = []\n"
        "@fs.rule\n"
        "def fifth(data):\n"
        "    calls.append(data.year)\n"
        "    if 'SECOND' in os.environ and len(calls) == 1:\n"
        "        second = os.environ.pop('SECOND').split()\n"
        "        subprocess.run([sys.executable, '-m', 'fishsim', *second], check=True)\n"
        "    return data.biomass.latest / 5\n"
    )
    line = "run mohn-cod --plugin mine.py --rules fifth --years 3 --replicates 2"
    line += " --vary assessor.cv=0.1,0.2 --keep statistics --seed"
    os.environ["SECOND"] = f"{line} 2"
    try:
        assert main([*line.split(), "1"]) == 0
    finally:
        os.environ.pop("SECOND", None)
    assert names_in("results") == ["mohn-cod", "mohn-cod-2"]
    for seed, name in enumerate(names_in("results"), 1):
        result = fs.open_result(f"results/{name}")
        assert result.summary().equals(result.scenario.run(seed=seed, keep="statistics").summary())


def test_rivals_never_hold_a_folder_together():
    holders, seen = [], []

    def compete(_):
        for _ in range(100):
            try:
                with claiming(Path("results/out")) as workspace:
                    holders.append(True)
                    (workspace / "note").touch(exist_ok=False)
                    seen.append(len(holders))
                    (workspace / "note").unlink()
                    holders.pop()
            except FolderInUse:
                pass

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(compete, range(4)))
    assert set(seen) == {1}


@pytest.mark.parametrize("out", [".", "..", "", "absent/..", os.sep])
@pytest.mark.parametrize("option", ["--resume", "--force"])
def test_the_working_folder_is_refused(cli, out, option):
    assert "working folder" in cli("run", "mohn-cod", option, "--out", out, status=2).err
    assert names_in() == []


def test_a_place_that_can_hold_no_folder_is_refused(cli, monkeypatch):
    def read_only(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    Path("file").touch()
    for out in ("file", "file/a/b"):
        assert "file: is a file" in cli("run", "mohn-cod", "--out", out, status=2).err
    monkeypatch.setattr(os, "mkdir", read_only)
    assert "out: may not be written" in cli("run", "mohn-cod", "--out", "out", status=2).err


def test_what_only_looks_like_a_workspace_is_left_alone(cod):
    Path("a.partial").write_text("mine")
    Path("b.partial").mkdir()
    Path("b.partial/job-1.npz").write_text("mine")
    for out, message in (("a", "in the way"), ("b", "no unfinished run of fishsim's")):
        with pytest.raises(fs.InputError, match=message):
            cod.run(out=out, force=True)
    assert (names_in(), names_in("b.partial")) == (["a.partial", "b.partial"], ["job-1.npz"])


@pytest.mark.parametrize("name", ["con", "NUL", "Com1", "lpt9", "aux."])
def test_a_usual_folder_is_never_named_after_a_device(cli, name):
    cli("run", "mohn-cod", *SMALL, "--set", f"name={name}")
    assert names_in("results") == [f"{name.strip('.')}-results"]


@pytest.mark.parametrize("name", ["con", "a/PRN.txt/b", "what?", "out."])
def test_windows_is_spared_the_names_that_it_cannot_hold(cli, monkeypatch, name):
    monkeypatch.setattr("fishsim.files.names._WINDOWS", True)
    assert "does not allow" in cli("run", "mohn-cod", "--out", name, status=2).err
    assert "does not allow" in cli("new", f"{name}/mine", status=2).err
    assert names_in() == []


def test_too_long_a_name_is_refused(cli):
    assert "too long" in cli("run", "mohn-cod", "--out", "x" * 300, status=2).err
    assert "too long" in cli("new", "x" * 300, status=2).err
