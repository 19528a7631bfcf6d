"""Forecasts that make up for lags and locks."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import column, schaefer


@given(st.integers(0, 3), st.integers(0, 3), st.sampled_from([1, 2]))
def test_an_exact_forecast_removes_any_lag(data_lag, management_lag, seasons):
    lags = {"assessor.data_lag": data_lag, "manager.management_lag": management_lag}
    changes = {"manager.forecast": "to_start", "manager.rule.f": 0.1, "manager.initial_tac": 80}
    f = column(schaefer({**lags, **changes, "seasons": seasons}), "f")
    assert f[management_lag:] == approx(0.1, rel=1e-9)


def test_over_lock_is_the_mean_catch_at_the_target_f():
    at_f = schaefer({"manager.rule.f": 0.1})
    locked = at_f.set({"manager.lock_years": 4, "manager.forecast": "over_lock"})
    assert column(locked, "tac")[:4] == approx(column(at_f, "catch")[:4].mean())
