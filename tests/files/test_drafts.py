"""Results reach the disk whole, wherever the folder is and whenever the process dies."""

import errno
import os
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import psutil
import pytest

import fishsim as fs
from fishsim.files import durable
from fishsim.files.folders import claim, writing
from fishsim.files.text import write_text
from tests.support import names_in, schaefer

pytestmark = pytest.mark.usefixtures("no_figures")
CVS = {"assessor.cv": [0.1, 0.2]}


def write(folder, **files):
    with writing(Path(folder), True, {}) as draft:
        for name, text in files.items():
            (draft / name).write_text(text)


def content(folder):
    files = (path for path in Path(folder).iterdir() if path.name != "manifest.json")
    return {path.name: path.read_text() for path in files if path.is_file()}


def test_a_folder_that_exists_is_filled_where_it_stands(cod, monkeypatch):
    """As a mount point must be: it cannot be renamed, and nothing can be renamed into it."""
    volume, rename = Path("volume").resolve(), os.rename

    def within_one_disk(source, target):
        if not all(volume in Path(path).resolve().parents for path in (source, target)):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        rename(source, target)

    (volume / "lost+found").mkdir(parents=True)
    monkeypatch.setattr(os, "rename", within_one_disk)
    monkeypatch.setattr(os, "replace", within_one_disk)
    assert len(cod.run(vary=CVS, out="volume").summary()) == 2
    assert len(cod.run(out="volume", force=True).summary()) == 1
    assert names_in() == ["volume"]
    assert [path.name for path in volume.iterdir() if path.is_dir()] == ["lost+found"]


def test_a_real_mount_point_takes_results():
    Path("volume").mkdir()
    mounted = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = "mount -t tmpfs none volume"
    if not shutil.which("unshare") or subprocess.run([*mounted, mount]).returncode:
        pytest.skip("this system lets us mount nothing")
    run = '"$0" -m fishsim run mohn-cod --years 2 --replicates 2 --keep statistics --out volume'
    listed = subprocess.check_output([*mounted, f"{mount} && {run} && ls volume", sys.executable])
    assert b"manifest.json" in listed
    assert b"partial" not in listed


@pytest.mark.parametrize("killed", [False, True], ids=["error", "killed"])
def test_a_swap_that_is_cut_short_at_any_point_is_undone(monkeypatch, killed):
    old, rename = {"a": "old", "b": "old", "notes": "mine"}, os.rename
    for allowed in count():
        folder, renames = Path(f"out-{allowed}"), count()
        write(folder, a="old", b="old")
        (folder / "notes").write_text("mine")

        def failing(source, target, allowed=allowed, renames=renames):
            done = next(renames)
            # A dead process cannot tidy up, so all that follows fails too.
            if done == allowed or (killed and done > allowed):
                raise OSError("cut short")
            rename(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(os, "rename", failing)
            try:
                write(folder, b="new", c="new")
                break
            except OSError:
                pass
        assert content(folder) == old or (killed and not (folder / "manifest.json").exists())
        with claim(folder):
            assert content(folder) == old
        assert names_in(folder) == ["a", "b", "manifest.json", "notes"]
    assert (allowed, content(folder)) == (6, {"b": "new", "c": "new", "notes": "mine"})


def test_a_users_file_is_not_overwritten_by_a_new_one_of_its_name():
    write("out", a="old")
    Path("out/b").write_text("mine")
    with pytest.raises(fs.InputError, match="would be overwritten"):
        write("out", a="new", b="new")
    assert content("out") == {"a": "old", "b": "mine"}


def test_everything_is_synced_before_it_is_renamed(cod, monkeypatch):
    synced, renamed, fsync = set(), [], os.fsync

    def noting(descriptor):
        synced.add(os.fstat(descriptor).st_ino)
        fsync(descriptor)

    def checked(real):
        def move(source, target):
            for path in filter(Path.is_file, (Path(source), *Path(source).rglob("*"))):
                assert path.stat().st_ino in synced, path
                renamed.append(Path(target).name)
            real(source, target)
            # Only this file's own sync may count, though a later file may take its number.
            if Path(source).suffix == ".draft":
                synced.discard(Path(target).stat().st_ino)

        return move

    monkeypatch.setattr(os, "fsync", noting)
    for name in ("rename", "replace", "link"):
        monkeypatch.setattr(os, name, checked(getattr(os, name)))
    cod.run(vary=CVS, out="out")
    cod.run(out="out", force=True)
    cod.save("cod.toml")
    assert {"plan.json", "job-1.npz", "out", "manifest.json", "cod.toml"} <= set(renamed)


@pytest.mark.parametrize("links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_overwritten(monkeypatch, links):
    def no_links(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not links:
        monkeypatch.setattr(os, "link", no_links)
    assert write_text(Path("free"), "ours", force=False).read_text() == "ours"
    monkeypatch.setattr(durable, "sync", lambda _: Path("mine").write_text("theirs"))
    with pytest.raises(fs.InputError, match="exists already"):
        write_text(Path("mine"), "ours", force=False)
    assert content(".") == {"free": "ours", "mine": "theirs"}


@pytest.mark.parametrize("large", [False, True])
def test_a_result_keeps_no_file_open_and_never_reads_anothers(monkeypatch, large):
    if large:
        monkeypatch.setattr("fishsim.files.parquet_files.MOST_HELD_BYTES", 0)
    result = schaefer().run(out="out")
    parts = result.parts("timeseries")
    Path("elsewhere").mkdir()
    with monkeypatch.context() as patch:
        patch.chdir("elsewhere")
        assert len(next(parts)) == 15
    assert [file for file in psutil.Process().open_files() if "parquet" in file.path] == []
    schaefer({"manager.rule.f": 0.1}).run(out="out", force=True)
    if large:
        with pytest.raises(fs.InputError, match="replaced since this result was opened"):
            result.table("timeseries")
    else:
        assert result.timeseries.f.to_numpy() == pytest.approx(0.2)
