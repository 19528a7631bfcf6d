"""The Environment's regimes, noise and cycles, and what it drives."""

import numpy as np
from pytest import approx

from tests.support import column, data_seen, schaefer


def environment(years=40, replicates=2000, **settings):
    return column(
        schaefer({"environment": settings, "years": years, "replicates": replicates}), "environment"
    )


def test_regimes_switch_at_their_rate():
    values = environment(
        mean=10, regimes=[{"shift": 1}, {"shift": -1, "sd": 0.1}], switch_probability=0.2
    )
    assert values[0] == approx(11)
    assert (np.diff(values > 10, axis=0)).mean() == approx(0.2, abs=0.005)
    assert values[values < 10].std() == approx(0.1, abs=0.002)


def test_noise_cycles_trends_and_series():
    noise = environment(sd=2, autocorrelation=0.5)
    assert [noise.std(), np.corrcoef(noise[1:].ravel(), noise[:-1].ravel())[0, 1]] == approx(
        [2, 0.5], abs=0.03
    )
    years = np.arange(8)
    shaped = environment(8, 1, mean=3, trend=0.1, period=4, amplitude=2)[:, 0]
    assert shaped == approx(3 + 0.1 * years + 2 * np.sin(np.pi * years / 2))
    assert environment(2, 1, mean=5, series=[1, 2, 3], first_year=2024)[:, 0] == approx([2, 3])
    drawn, counts = np.unique(environment(series=[1, 2, 2, 7], resample=True), return_counts=True)
    assert drawn.tolist() == [1, 2, 7]
    assert counts / counts.sum() == approx([0.25, 0.5, 0.25], abs=0.01)


def test_the_environment_drives_recruits_and_is_seen_late(cod):
    driven = {
        "environment": {"mean": 5, "sd": 1},
        "stock.signal": {"cv": 0, "environment_effect": -0.5},
    }
    scenario = cod.set({**driven, "stock.recruitment": {"kind": "constant", "number": 50}})
    values = column(scenario, "environment")
    assert column(scenario, "recruits") == approx(50 * np.exp(-0.5 * (values - 5)))
    seen = data_seen(scenario.set({"assessor.sources.environment.lag": 3}), 30.0)[1999].environment
    assert seen.latest == approx(values[6])
