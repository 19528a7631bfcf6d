"""Parameters that differ by replicate."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.support import column, schaefer


@given(st.lists(st.floats(0.1, 0.3), min_size=3, max_size=3))
def test_a_parameter_may_differ_by_replicate(cod, values):
    keys = ("stock.natural_mortality", "manager.rule.f", "assessor.cv", "fleet.max_change")
    batch = cod.set({"replicates": 3, **dict.fromkeys(keys, fs.PerReplicate(values))})
    last = cod.set({"replicates": 3, **dict.fromkeys(keys, values[2])})
    assert column(batch, "profit")[:, 2] == approx(column(last, "profit")[:, 2], rel=1e-9)


def test_the_table_of_parameters_holds_those_that_the_run_began_with():
    later = [{"year": 2030, "set": {"stock.r": fs.PerReplicate([0.8])}}]
    result = schaefer({"stock.r": fs.PerReplicate([0.4]), "changes": later}).run()
    assert result.table("parameters")["stock.r"].tolist() == [0.4]


def test_distributions_are_drawn_for_each_replicate():
    varying = {"stock.r": fs.Uniform(0.3, 0.5), "stock.K": {"lognormal": [1000, 0.2]}}
    scenario = schaefer({**varying, "manager.rule.f": fs.Normal(0.1, 0.02), "replicates": 5000})
    result = scenario.run(years=1)
    drawn, first = result.table("parameters"), result.timeseries
    assert np.quantile(drawn["stock.r"], [0, 0.25, 1]) == approx([0.3, 0.35, 0.5], abs=0.005)
    assert [drawn["stock.K"].median(), np.log(drawn["stock.K"]).std()] == approx(
        [1000, 0.2], rel=0.02
    )
    assert [first.f.mean(), first.f.std()] == approx([0.1, 0.02], rel=0.03)
    assert first.biomass.to_numpy() == approx(drawn["stock.K"] * (1 - 0.2 / drawn["stock.r"]))
    assert column(scenario.set({"noise": False, "replicates": 1}), "catch")[0] == approx(50)
    with pytest.raises(fs.InputError, match="must be above 0, but can reach -0.4"):  # noqa: RUF043
        schaefer({"stock.r": fs.Normal(0.4, 0.2)})


def test_a_rules_parameter_without_a_default_may_differ_by_replicate():
    def share(data, rate):
        return rate * data.biomass.latest

    rule = {"kind": share, "rate": fs.PerReplicate([0.1, 0.2])}
    assert column(schaefer({"replicates": 2, "manager.rule": rule}), "tac")[0] == approx([50, 100])
