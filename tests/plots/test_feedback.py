"""Spectra and equilibrium curves."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks, lfilter, periodogram

import fishsim as fs
from fishsim.plots.spectrum_peak import _prominence, _smoothed, peak_of


def measured(denominator, replicates, seed):
    noise = np.random.default_rng(seed).normal(size=(replicates, 500))
    frequency, power = periodogram(lfilter([1], denominator, noise)[:, 100:], window="hann")
    return pd.DataFrame(
        {"period_years": 1 / frequency[1:-1], "measured": power.mean(axis=0)[1:-1]}
    ).assign(predicted=np.nan)


@pytest.mark.parametrize("replicates", [1, 10, 100, 1000])
@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_white_and_red_noise_have_no_peak(memory, replicates):
    for seed in range(5):
        assert peak_of(measured([1, -memory], replicates, seed)["measured"].to_numpy()) is None


@pytest.mark.parametrize("period", [2, 5, 15, 40])
def test_a_resonance_is_found(period):
    table = measured([1, -2 * 0.96 * np.cos(2 * np.pi / period), 0.96**2], 100, seed=1)
    assert table.period_years[peak_of(table["measured"].to_numpy())] == approx(period, rel=0.12)


@pytest.mark.parametrize("points", [8, 9, 99])
def test_smoothing_and_prominence_are_scipys(points):
    for values in np.random.default_rng(points).normal(size=(10, points)):
        assert _smoothed(values) == approx(gaussian_filter1d(values, 1.0))
        places, found = find_peaks(values, prominence=0)
        theirs = np.zeros(points)
        theirs[places] = found["prominences"]
        assert [_prominence(values, place) for place in range(points)] == approx(theirs)


def test_the_title_names_only_a_real_peak():
    assert fs.plots.spectrum(measured([1], 100, 0)).get_title() == "Spectrum: no clear peak"
    assert "peak at 4 years" in fs.plots.spectrum(measured([1, 0, 0.99], 100, 0)).get_title()


def test_the_branches_meet_at_the_fold_and_no_line_falls_from_it():
    table = fs.feedback.equilibrium_curves(fs.load("tipping-point"), [0, 0.1, 0.14, 0.2])
    upper, lower = fs.plots.equilibrium_curves(table).axes[1].lines[:2]
    assert np.isnan(upper.get_ydata()).tolist() == [False, False, False, True, False]
    assert lower.get_ydata()[:4] == approx([150, 339.15, 500, 650], abs=0.01)
