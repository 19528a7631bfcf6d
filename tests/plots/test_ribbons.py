"""Percentile ribbons of a quantity through time."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import grid


def test_ribbons_are_the_stated_percentiles(cod):
    result = cod.run(replicates=200)
    _, ax = plt.subplots()
    assert result.plot("catch", ax=ax) is ax.figure
    catch = grid(result.timeseries, "catch")
    assert ax.lines[0].get_ydata() == approx(np.median(catch, axis=1))
    assert ax.lines[1].get_ydata() == approx(catch[:, 0])
    for band, edges in zip(ax.collections, ([5, 95], [10, 90], [25, 75]), strict=True):
        corners = band.get_paths()[0].vertices
        last_year = corners[corners[:, 0] == 2001, 1]
        assert [last_year.min(), last_year.max()] == approx(np.percentile(catch[-1], edges))
    assert "(kt)" in ax.get_ylabel()


def test_an_unknown_quantity_is_refused(cod):
    with pytest.raises(fs.InputError, match="Did you mean 'catch'"):
        cod.run().plot("cach")
