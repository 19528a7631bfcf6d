"""Whole commands against the release, each in a fresh process, from imports to the last file."""

import compileall
import io
import os
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.timing import Measure

RELEASE = "4324988"
ROOT = Path(__file__).parents[2]
_TUNE = "tune mohn-cod --parameter manager.rule.f=0.05:0.6 --subject-to risk2<=0.05"
# Its imports are left out of the time, so it reports its own.
COD = """
import time, fishsim as fs
cod = fs.load("mohn-cod").set(dict(replicates={replicates}, years={years}))
cod.run(replicates=2, years=2, keep="statistics")
began = time.process_time()
cod.run(keep="statistics", progress=False)
print(time.process_time() - began)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    printed: str


def cost_of(arguments, tree):
    """CPU time and peak memory of Python on the package in `tree`, with any children."""
    with TemporaryDirectory() as folder:
        out, err = Path(folder, "out.txt"), Path(folder, "err.txt")
        with out.open("w") as printed, err.open("w") as remarks:
            process = subprocess.Popen(
                [sys.executable, *arguments],
                cwd=folder,
                env={**os.environ, "PYTHONPATH": str(tree)},
                stdout=printed,
                stderr=remarks,
            )
            _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RuntimeError(f"{arguments} failed in {tree}:\n{err.read_text()}")
        # Linux counts memory in kB.
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9, out.read_text())


def unpack_release(folder):
    """Whether git's history has it."""
    command = ["git", "archive", "--format=zip", RELEASE, "fishsim", "scenarios"]
    try:
        archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder)
    # The release asks the installer for its own version.
    (folder / "fishsim-0.dist-info").mkdir()
    (folder / "fishsim-0.dist-info/METADATA").write_text("Name: fishsim\nVersion: 0\n")
    return True


def _in_turns(ours, theirs, release, repeats):
    turns = [(cost_of(ours, ROOT), cost_of(theirs, release)) for _ in range(repeats)]
    return zip(*turns, strict=True)


def _against(name, now, then, target):
    now, then = min(now), min(then)
    detail = f"{now:.3g} s and {then:.3g} s"
    return Measure(f"{name}, against the release", now / then, target, detail=detail)


def _command(line, target, repeats, release, most_gigabytes=None):
    ours = ["-m", "fishsim", *line.split()]
    now, then = _in_turns(ours, [word for word in ours if word != "--no-report"], release, repeats)
    yield _against(f"`{line}`", (c.seconds for c in now), (c.seconds for c in then), target)
    if most_gigabytes:
        peak, before = (max(cost.gigabytes for cost in side) for side in (now, then))
        detail = f"The release takes {before:.3g} GB"
        yield Measure(f"Peak memory for `{line}`", peak, most_gigabytes, " GB", detail=detail)


def measures():
    with TemporaryDirectory() as folder:
        if not unpack_release(release := Path(folder)):
            why = f"git's history here does not hold release {RELEASE}. Use a full clone"
            yield f"| Whole commands, against the release | | | NOT MEASURED | {why} |"
            return
        for tree in (ROOT, release):
            compileall.compile_dir(tree / "fishsim", quiet=1)
        yield from _command("run geromont-butterworth", 0.55, 2, release)
        yield from _command("loops bentley-adam", 0.5, 4, release, most_gigabytes=1)
        yield from _command("run mohn-lock --no-report", 0.45, 5, release)
        yield from _command("advise simulated-fishery --rule Islope1", 0.7, 5, release)
        yield from _command(_TUNE, 0.7, 3, release)
        cod = ["-c", COD.format(replicates=100_000, years=100)]
        sides = _in_turns(cod, cod, release, repeats=3)
        now, then = ([float(cost.printed) for cost in side] for side in sides)
        yield _against("Cod, 100,000 x 100, in the library", now, then, 0.75)
