"""Small scenarios and helpers that many tests share."""

from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import fishsim as fs

ROOT = Path(__file__).parents[1]


def share_of_biomass(data, rate=0.2):
    return rate * data.biomass.latest


def schaefer(changes=None):
    """r = 0.4, K = 1000, at rest at B = 500 with a catch of 100, and no lags."""
    scenario = fs.Scenario(
        start=2025,
        years=15,
        replicates=1,
        stock=fs.SchaeferStock(r=0.4, K=1000, initial_f=0.2),
        assessor=fs.Assessor(data_lag=0),
        manager=fs.Manager(rule={"kind": "target_f", "f": 0.2}),
    )
    return scenario.set(changes or {})


def grid(frame, name):
    """A column of a tidy frame as (years, replicates)."""
    return frame.pivot(index="year", columns="replicate", values=name).to_numpy()


def column(scenario, name):
    return grid(scenario.run().timeseries, name)


def data_seen(scenario, tac=100.0):
    """The data that a rule is given at each decision, by date."""
    seen = {}

    def spy(data):
        seen[data.year] = data
        return tac(data) if callable(tac) else tac

    scenario.set({"manager.rule": spy}).run()
    return seen


def names_in(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def shared_data(name):
    """Other people's data, which the project may read but not hold."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"../shared/data/{name} is absent")
    return path


def assert_same_results(one, other):
    """Every table and event, to 1e-9."""
    assert sorted(one.table_names) == sorted(other.table_names)
    for name in one.table_names:
        assert_frame_equal(one.table(name), other.table(name), rtol=1e-9, atol=1e-12, obj=name)
    events = [result.events.astype(str) for result in (one, other)]
    assert_frame_equal(*(rows.sort_values(list(rows), ignore_index=True) for rows in events))


def lag_one_correlation(values):
    return np.corrcoef(values[:-1].ravel(), values[1:].ravel())[0, 1]


def fragile(data, marked=0.0):
    if data.year == 2031 and np.any(marked):
        raise ArithmeticError("no luck")
    return 90.0


FRAGILE = {"kind": fragile, "marked": fs.PerReplicate([0, 0, 0, 1, 0, 0, 0, 0, 0, 0])}
