"""A rule that raises or gives invalid advice stops the run, falls back or drops a replicate."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import FRAGILE, grid, schaefer


def nan_in_2029(data):
    return np.where((data.year == 2029) & (data.biomass.latest > 550), np.nan, 50.0)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda data: 9 if data.ssb.latest > 1 else 0, r"per_replicate=True"),
        (lambda data: None, "returned nothing"),
        (lambda data: -1.0, "returned tac = -1"),
        (lambda data: 1 / (0 * data.ssb.latest), "returned tac = inf"),
        (lambda data: np.ones((3, 2)), "not one value for each replicate"),
        (lambda data: data.sbb.latest, "Did you mean 'ssb'"),
        (lambda data: data.ssb, r"is a series. Use its \.latest"),
        (lambda data: np.add(data.ssb.latest, 1, out=data.ssb.latest), "read-only"),
    ],
)
def test_common_slips_in_a_rule_are_explained(cod, rule, message):
    with pytest.raises(fs.RunError, match=f"1990.*{message}"):
        cod.run(rules=[rule])


def test_invalid_advice_stops_the_run_by_name():
    with pytest.raises(fs.RunError, match=r"2029.*replicate 0.*'nan_in_2029' returned tac = nan"):
        schaefer({"manager.rule": nan_in_2029}).run()


def test_invalid_advice_can_fall_back_and_be_logged():
    result = schaefer({"manager.rule": nan_in_2029, "manager.on_error": "hold"}).run()
    assert grid(result.timeseries, "catch") == approx(50)
    assert result.timeseries.f.notna().all()
    assert result.events[["year", "event"]].to_numpy().tolist() == [[2029, "rule failed"]]


def test_a_zero_index_is_an_error_unless_declared_a_gap():
    scenario = schaefer({"assessor.sources.survey.errors": [1, 1, 0]})
    with pytest.raises(fs.RunError, match="survey is zero in 2027"):
        scenario.run(rules=[lambda data: np.exp(data.survey.last(3).log().mean()) / 5])
    lenient = scenario.run(
        rules=[lambda data: np.exp(data.survey.last(3).log(zeros_as_gaps=True).mean()) / 5]
    )
    assert grid(lenient.timeseries, "tac") == approx(100)


def test_a_raising_replicate_is_named():
    with pytest.raises(fs.RunError, match=r"2031.*replicate 3.*ArithmeticError: no luck") as caught:
        schaefer({"replicates": 10, "manager.rule": FRAGILE}).run()
    assert isinstance(caught.value.__cause__, ArithmeticError)


def test_a_dropped_replicate_is_a_result():
    result = schaefer({"replicates": 10, "manager.rule": FRAGILE, "manager.on_error": "drop"}).run()
    (event,) = result.events.itertuples()
    assert (event.replicate, event.year, event.dropped) == (3, 2031, True)
    assert "no luck" in event.detail
    assert result.summary()[["replicates", "dropped"]].to_numpy().tolist() == [[9, 1]]
    assert "9 of 10" in repr(result)
    assert 3 not in set(result.timeseries.replicate)
