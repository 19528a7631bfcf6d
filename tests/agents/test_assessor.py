"""What the Assessor sees, with what error, and when."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support import column, data_seen, grid, lag_one_correlation, schaefer


def test_estimates_and_indices_have_their_errors():
    errors = {"log_sd": 0.3, "bias": 0.8, "autocorrelation": 0.5}
    scenario = schaefer({"assessor": errors, "assessor.sources.survey": {**errors, "q": 2}})
    data = data_seen(scenario.set({"replicates": 1000}))[2039]
    for series, truth in ((data.biomass, 500), (data.survey, 1000)):
        assert series.values.mean() / truth == approx(0.8, abs=0.01)
        assert np.log(series.values).std() == approx(0.3, abs=0.005)
        assert lag_one_correlation(np.log(series.values)) == approx(0.5, abs=0.02)
    assert abs(np.corrcoef(data.biomass.latest, data.survey.latest)[0, 1]) < 0.1


def test_an_unbiased_exact_assessor_returns_the_truth(cod):
    scenario = cod.set({"assessor.cv": 0, "assessor.bias": 1})
    estimates = data_seen(scenario, 30.0)[2001].biomass.between(1990, 2000).values
    truth = column(
        scenario.set({"manager.rule": {"kind": "constant_catch", "catch": 30}}), "biomass"
    )
    np.testing.assert_array_equal(estimates, truth[:-1])


def test_a_lag_longer_than_the_history_is_no_data_yet():
    result = schaefer({"history.catch": [100, 90], "assessor.data_lag": 4}).run()
    assert result.events[["year", "event"]].to_numpy().tolist() == [
        [2025, "no data yet"],
        [2026, "no data yet"],
    ]
    assert grid(result.timeseries, "tac")[:3, 0] == approx([90, 90, 100])


def test_a_schedule_can_be_a_list_of_dates():
    moving = schaefer({"stock.initial_f": 0.3})
    fishery = moving.set({"assessor.dates": [2026, 2028, 2032]}).begin(trace=True).step(15)
    messages, tac = fishery.messages, fishery.timeseries.set_index("year").tac
    assert list(messages.sent[messages.message == "assessment"]) == [2026, 2028, 2032]
    assert tac[2027] != tac[2028] == tac[2031] != tac[2032]


@pytest.mark.parametrize("period", ["assessor.interval", "manager.lock_years"])
def test_a_period_equals_its_list_of_dates(cod, period):
    listed = {f"{period.partition('.')[0]}.dates": range(1990, 2002, 2)}
    by_period = cod.set({period: 2}).run().timeseries
    pd.testing.assert_frame_equal(by_period, cod.set(listed).run().timeseries)
    assert not by_period.equals(cod.run().timeseries)
