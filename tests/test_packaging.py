import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import fishsim as fs
from tests.support import ROOT


def test_the_wheel_holds_everything_and_runs_outside_the_checkout():
    for name in ("fishsim", "scenarios"):
        shutil.copytree(ROOT / name, f"source/{name}", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, "source")
    wanted = {
        p.relative_to("source").as_posix() for p in Path("source").glob("*/**/*") if p.is_file()
    }
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", ".", "source"]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
        held = {name.replace("fishsim/scenarios/", "scenarios/") for name in wheel.namelist()}
    assert wanted <= held
    code = "import fishsim as fs; print(fs.__file__, fs.load('mohn-lock').run(years=2))"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], env={**os.environ, "PYTHONPATH": "site"}, text=True
    )
    assert printed.startswith(str(Path("site").resolve()))
    assert "lock-with-forecast" in printed


def test_every_public_name_is_documented():
    for module in (fs, fs.plots, fs.feedback):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_ci_runs_the_readmes_test_command():
    command = (ROOT / ".ci/run").read_text().splitlines()[-1]
    assert f"\n{command}\n" in (ROOT / "README.md").read_text()
