"""Catch and index series: their lags, gaps and biases."""

import numpy as np
from pytest import approx

from tests.populations.stocks import TWO_AGES
from tests.support import data_seen, schaefer


def test_each_source_has_its_own_lag():
    seen = data_seen(schaefer({"assessor.sources": {"catch": {"lag": 1}, "survey": {"lag": 2}}}))
    assert seen[2030].catch.years[-1] == 2029
    assert seen[2030].survey.years[-1] == 2028


def test_a_newer_survey_moves_no_catch_to_another_year():
    scenario = schaefer({"assessor.sources": {"catch": {"lag": 2}, "survey": {"lag": 0}}})
    catch = data_seen(scenario, lambda data: data.year - 2000)[2035].catch.between(2025, 2040)
    assert catch.years == tuple(range(2025, 2034))
    assert catch.values[:, 0] == approx(range(25, 34))


def test_gaps_are_skipped_and_given_errors_come_back_unchanged():
    errors = [1.1, 7, 0.8, 7, 1.3]
    survey = {"every": 2, "first_year": 2025, "errors": errors}
    series = data_seen(schaefer({"assessor.sources.survey": survey}))[2029].survey
    assert series.values[:, 0] == approx([550, np.nan, 400, np.nan, 650], nan_ok=True)
    assert series.mean() == approx(1600 / 3)
    assert series.slope() == approx(25)


def test_no_fishing_means_no_cpue():
    scenario = schaefer({"assessor.sources": {"cpue": {}, "survey": {}}})
    seen = data_seen(scenario, lambda data: 0.0 if 2034 <= data.year <= 2036 else 100.0)
    cpue = seen[2039].cpue.between(2033, 2037).values[:, 0]
    assert list(np.isnan(cpue)) == [False, True, True, True, False]
    assert np.isfinite(seen[2039].survey.values).all()
    assert list(seen) == list(range(2025, 2040))


def test_mean_length_and_catch_weights_are_those_at_the_pulse():
    growth = {"ages": 2, "l_inf": 100, "k": 0.5, "a": 1e-3}
    stock = {"weights": None, "growth": growth, "fishing": "pulse"}
    scenario = TWO_AGES.set(
        {"stock": stock, "assessor.sources.mean_length": {}, "manager.control": None}
    )
    lengths = 100 * (1 - np.exp(-0.5 * np.array([1.5, 2.5])))
    data = data_seen(scenario, 100.0)[2026]
    assert data.mean_length.latest == approx(lengths.mean())
    cpue = data_seen(scenario.set({"assessor.sources.cpue": {}}), 100.0)[2026].cpue.latest
    assert cpue == approx(50 * 1e-3 * (lengths**3).sum() * np.exp(-0.2))


def test_an_index_can_be_hyperstable_and_creep():
    cpue = {"q": 3, "hyperstability": 0.5, "creep": 0.02}
    seen = data_seen(schaefer({"assessor.sources.cpue": cpue}))[2030].cpue
    assert seen.last(2).values[:, 0] == approx(3 * 500**0.5 * 1.02 ** np.array([3, 4]))
