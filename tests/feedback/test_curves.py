"""Equilibrium curves."""

import numpy as np
from pytest import approx

import fishsim as fs
from tests.feedback.scenarios import COD
from tests.support import schaefer


def test_equilibrium_curves_of_mohns_cod():
    curves = fs.feedback.equilibrium_curves(COD, np.linspace(0.2, 0.7, 251)).set_index("target_f")
    by_loops = dict(list(curves.groupby("closed")))
    assert by_loops["none"].profit.idxmax() == approx(0.278, abs=0.0015)
    assert by_loops["biological"].profit.idxmax() == approx(0.593, abs=0.0015)
    assert by_loops["biological"].catch.iloc[[0, 100]].tolist() == approx(
        [29.702, 42.079], abs=1e-3
    )
    investing = by_loops["biological and economic"]
    assert (investing.profit / investing.revenue).abs().max() < 1e-6


def test_an_unstable_equilibrium_is_still_on_the_curve():
    chaotic = schaefer({"stock.r": 2.6, "stock.initial_f": 0.9})
    curve = fs.feedback.equilibrium_curves(chaotic, [0.1, 0.9]).query("closed == 'biological'")
    assert curve.biomass.tolist() == approx([1000 * (1 - f / 2.6) for f in (0.1, 0.9)])
