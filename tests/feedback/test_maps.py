"""Maps of stability over two settings."""

import numpy as np
from pytest import approx

import fishsim as fs
from tests.feedback.scenarios import COD
from tests.support import schaefer


def test_a_map_agrees_with_single_analyses():
    grid = {"manager.lock_years": [1, 3, 5], "manager.rule.f": [0.1, 0.25, 0.4]}
    table = fs.feedback.stability_map(COD, grid)
    for lock, f, growth, period, stable, _ in table.itertuples(index=False):
        single = COD.set({"manager.lock_years": lock, "manager.rule.f": f}).loops()
        assert [growth, period] == approx([single.growth_per_year, single.period_years])
        assert stable == single.stable
    assert set(table.stable) == {True, False}


def test_a_maps_boundary_is_where_the_closed_form_puts_it():
    grid = {"manager.rule.f": np.linspace(0.2, 0.42, 12), "assessor.data_lag": [3, 4, 5]}
    table = fs.feedback.stability_map(schaefer(), grid)
    assert set(table.problem[table["manager.rule.f"] > 0.41]) == {"no equilibrium"}
    boundary = fs.plots.stability_map(table).collections[1].get_paths()[0].vertices
    u = boundary[np.isclose(boundary[:, 1], 4), 0][0]
    assert np.abs(np.roots([1, -(0.6 + 2 * u), 0, 0, 0, u])).max() == approx(1, abs=1e-3)
