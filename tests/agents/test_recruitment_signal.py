"""Noise, cycles and series in recruitment."""

import numpy as np
import pytest
from pytest import approx

from tests.support import column, lag_one_correlation


@pytest.fixture
def flat_cod(cod):
    return cod.set({"stock.recruitment": {"kind": "constant", "number": 1}, "years": 20})


def test_the_signal_has_its_mean_cv_and_autocorrelation(flat_cod):
    signal = column(
        flat_cod.set({"stock.signal.autocorrelation": 0.7, "replicates": 4000}), "recruits"
    )
    assert signal.mean() == approx(1, abs=0.01)
    assert [signal[0].std(), signal[-1].std()] == approx([0.4, 0.4], abs=0.025)
    assert lag_one_correlation(np.log(signal)) == approx(0.7, abs=0.01)


def test_a_cycle_and_a_series_join_the_noise(flat_cod):
    series = np.linspace(0.5, 2, 20)
    shaped = flat_cod.set({"stock.signal": {"period": 8, "amplitude": 0.5, "series": series}})
    expected = series * (1 + 0.5 * np.sin(2 * np.pi * np.arange(20) / 8))
    assert (column(shaped, "recruits") / column(flat_cod, "recruits"))[:, 3] == approx(expected)
