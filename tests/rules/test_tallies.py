"""A tally gives what its whole series would, and reads each year once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishsim.rules import tallies
from fishsim.rules.data import Data
from fishsim.rules.series import Series
from fishsim.rules.tallies import Ranks, Spread, ThreeYearMeans, Variation
from tests.support import schaefer


def assert_tallies_match(series, data):
    values, spread = series.values, Spread.of(series, data)
    for name in ("min", "max", "mean", "std"):
        assert_allclose(getattr(spread, name), getattr(series, name)(), rtol=1e-12, atol=1e-12)
    jumps = 2 * np.abs(np.diff(values, axis=0)) / (values[1:] + values[:-1])
    counted = np.maximum(np.isfinite(jumps).sum(axis=0), 1)
    assert_allclose(Variation.of(series, data).mean, np.nansum(jumps, axis=0) / counted)
    share = (values <= series.latest).sum(axis=0) / np.isfinite(values).sum(axis=0)
    assert_allclose(Ranks.of(series, data).share_at_most(series.latest), share, strict=True)
    if len(series) >= 3:
        means, expected = ThreeYearMeans.of(series, data).beside(series), series.running_mean(3)
        assert means.years == expected.years
        assert_allclose(means.values, expected.values, strict=True)


@pytest.mark.parametrize("pick", [None, 1, slice(1, 2)])
def test_tallies_follow_a_series_with_gaps_ties_zeros_and_revisions(pick, monkeypatch):
    monkeypatch.setattr(tallies, "_MOST_UNSORTED", 7)
    rng = np.random.default_rng(1)
    rows = rng.integers(0, 9, (90, 5)).astype(float)
    rows[rng.random(rows.shape) < 0.2] = np.nan
    rows[:, 3], rows[:, 4] = 0.1, np.nan
    series, cache = Series("index"), {}
    for year, row in enumerate(rows):
        if year == 70:
            series = series.before(69).appended(69, row + 5)
        series = series.appended(year, row)
        data = Data({"index": series}, year, year, 0, np.zeros(5), False, cache=cache)
        data = data if pick is None else data.only(pick)
        with np.errstate(invalid="ignore"):
            assert_tallies_match(data.index, data)


@pytest.mark.parametrize(
    "level", ["normal", "empirical", "range", "latest_3yr_mean", "running_3yr_mean"]
)
def test_each_year_of_japans_rule_reads_as_many_rows_as_the_last(monkeypatch, level):
    read, row, values = [], tallies._row, Series.values.fget
    monkeypatch.setattr(tallies, "_row", lambda *place: read.append(1) or row(*place))
    whole = property(lambda series: read.append(len(series)) or values(series))
    monkeypatch.setattr(Series, "values", whole)
    index = {"kind": "survey", "cv": 0.2}
    rule = {"kind": "japan_2020", "level": level}
    totals = []
    for years in (20, 40, 60):
        read.clear()
        schaefer({"assessor.sources.index": index, "manager.rule": rule, "years": years}).run()
        totals.append(sum(read))
    assert totals[2] - totals[1] == totals[1] - totals[0] > 0
