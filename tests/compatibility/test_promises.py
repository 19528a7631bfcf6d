"""Programs, scenario files and results from every release keep working."""

from pathlib import Path

import pandas as pd
import pytest

import fishsim as fs
from fishsim.files.manifests import FORMAT

SAVED = [Path(__file__).with_name(f"format-{number}") for number in range(1, FORMAT + 1)]
each_format = pytest.mark.parametrize("folder", SAVED, ids=lambda folder: folder.name)


def assert_holds(frame, saved):
    """A later version may add columns, but not lose or change any."""
    pd.testing.assert_frame_equal(
        frame[list(saved)].astype(object), saved.astype(object), rtol=1e-7, check_dtype=False
    )


@each_format
def test_saved_results_open_whole(folder):
    result = fs.open_result(folder / "saved-run")
    tables = list((folder / "saved-run").glob("*.parquet"))
    assert sorted(result.table_names) == sorted(path.stem for path in tables)
    for path in tables:
        assert_holds(result.table(path.stem), pd.read_parquet(path))
    assert_holds(result.summary(), pd.read_csv(folder / "saved-run/summary.csv"))


@each_format
@pytest.mark.parametrize("file", ["by-hand.toml", "saved-run/scenario.toml", None])
def test_saved_scenarios_give_the_same_numbers(folder, file):
    scenario = fs.load(folder / file) if file else fs.open_result(folder / "saved-run").scenario
    result = scenario.run()
    for path in (folder / "saved-run").glob("*.parquet"):
        now, saved = result.table(path.stem), pd.read_parquet(path)
        if path.stem == "reference":
            now = with_f_divided_by_share(scenario).run().table("reference")
        elif "rule" in saved:
            now, saved = map(without_tacs_from_an_f, (now, saved))
        assert_holds(now, saved)


def with_f_divided_by_share(scenario):
    """The correction: reference points now divide the catch by `share`, and no longer F."""
    fixed = {f"fleets.{name}.f_share": own["share"] for name, own in scenario.fleets.items()}
    return scenario.set({"rules.locked": None}).set(fixed)


def without_tacs_from_an_f(frame):
    """The same correction: the TAC for a target F now allows for how fleets will divide it."""
    return frame[frame.rule != "locked"]


def test_nothing_that_was_promised_is_gone():
    pytest.importorskip("mkdocs", reason="the reference says which members are public")
    from tests.compatibility.interface import interface, promised

    assert sorted(promised() - interface()) == []
    assert sorted(interface() - promised()) == [], "run python -m tests.compatibility.interface"
