"""A failed fit, or a failed rule, has the same outcome on every path."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import schaefer

NO_INDEX_YET = {
    "years": 4,
    "history.catch": [50, 60, 70],
    "assessor": {"estimator": "production", "data_lag": 2},
    "assessor.sources.index": {"kind": "survey", "first_year": 2025},
}


@pytest.mark.parametrize(
    ("rule", "tac"),
    [({"kind": "constant_catch", "catch": 20}, 20), ({"kind": "target_f", "f": 0.1}, 70)],
)
def test_only_a_rule_that_reads_the_estimate_waits_for_it(rule, tac):
    scenario = schaefer({**NO_INDEX_YET, "manager.rule": rule})
    idle = scenario.set({"changes": [{"year": 2500, "set": {"fleet.catchability": 1.0}}]})
    for outcome in (scenario.run(), scenario.begin().step(4), idle.run()):
        assert outcome.timeseries.tac.to_numpy() == approx(tac)
    assert idle.run().events.equals(scenario.run().events)


def test_a_dropped_replicate_is_dropped_by_hand_too():
    @fs.rule
    def fails_when_large(data):
        return np.where(data.biomass.latest > 700, np.nan, 100)

    changes = {"stock.K": fs.PerReplicate([1000, 2000]), "replicates": 2}
    scenario = schaefer({**changes, "manager": {"rule": fails_when_large, "on_error": "drop"}})
    stepped = scenario.begin().step(15).timeseries
    assert set(stepped.replicate) == {0}
    assert stepped.equals(scenario.run().timeseries.drop(columns="rule"))


def test_a_replicate_that_lacks_data_waits_as_it_would_alone():
    # A replicate that was not fished has no CPUE until its fleet has been out for some years.
    past = {"history": {"catch": fs.PerReplicate([0, 60]), "years": 4}, "replicates": 2}
    rule = {"rule": "Islope1", "initial_tac": 30, "banking": 0.1, "management_lag": 1}
    scenario = schaefer({**past, "assessor.sources.index.kind": "cpue", "manager": rule})
    result = scenario.run()
    assert result.events[["replicate", "year"]].to_numpy()[:2].tolist() == [[0, 2025], [0, 2026]]
    assert set(result.events.replicate) == {0}
    for replicate, together in result.timeseries.groupby("replicate"):
        alone = scenario.begin(replicates=[replicate]).step(15).timeseries
        assert alone.catch.to_numpy() == approx(together.catch.to_numpy())
