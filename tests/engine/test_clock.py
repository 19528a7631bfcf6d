"""Seasons, and lags that are parts of a year."""

import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from tests.support import column, schaefer


def test_a_lag_that_is_no_whole_step_names_the_seasons_that_allow_it():
    with pytest.raises(fs.InputError, match=r"assessor.data_lag: 0.25 years.*Set seasons = 4"):
        schaefer({"assessor.data_lag": 0.25})
    with pytest.raises(fs.InputError, match=r"manager.management_lag.*Set seasons = 6"):
        schaefer({"seasons": 2, "manager.management_lag": 0.3333})


@pytest.mark.parametrize("seasons", [4, 12])
def test_under_a_constant_f_seasons_change_no_annual_number(cod, seasons):
    direct = {"manager.control": "f", "manager.rule.f": 0.3, "stock.signal.cv": 0.3}
    for scenario in (cod.set(direct), schaefer({**direct, "stock.signal.cv": 0.05})):
        seasonal = scenario.set({"seasons": seasons}).run()
        pd.testing.assert_frame_equal(seasonal.timeseries, scenario.run().timeseries, rtol=1e-10)
        by_year = seasonal.table("seasons").groupby(["replicate", "year"]).catch.sum()
        assert by_year.to_numpy() == approx(seasonal.timeseries.catch)


def test_half_a_year_of_lag_lies_between_none_and_one():
    growing = schaefer({"seasons": 2, "stock.initial_f": 0.3, "manager.rule.f": 0.1})
    tacs = [column(growing.set({"assessor.data_lag": lag}), "tac")[1, 0] for lag in (0, 0.5, 1)]
    mid_year = 250 + (75 - 26.25) / 2
    assert tacs == approx([30, 0.05 * 250 + 0.05 * (mid_year + 25), 25])
