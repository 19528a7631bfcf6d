"""Equilibrium curves."""

from unittest.mock import Mock

import numpy as np
from pytest import approx

import fishsim as fs
from fishsim.feedback import curves as module
from fishsim.running.assembly import era_of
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


def test_the_lower_branch_of_a_tipping_point_solves_its_quadratic():
    f = np.array([0, 0.05, 0.14, 0.15])
    curves = fs.feedback.equilibrium_curves(fs.load("tipping-point"), f).set_index("closed")
    lower = np.append(575 - np.sqrt(425**2 - f[:3] * 1000**2 / 0.8), np.nan)
    assert curves.lower_biomass["biological"].to_numpy() == approx(lower, nan_ok=True)
    assert curves.lower_catch["biological"].to_numpy() == approx(f * lower, nan_ok=True)
    assert curves.lower_biomass["none"].isna().all()
    assert "lower_ssb" not in fs.feedback.equilibrium_curves(COD, [0, 0.3, 2])


def test_an_aged_stock_recovers_from_above_its_lower_branch_and_not_from_below():
    fixed = {"fleet.max_change": 0, "manager.control": "f", "noise": False, "years": 150}
    cod = COD.set({"stock.tipping_point": 5, "stock.initial_f": 0.2, **fixed})
    rows = fs.feedback.equilibrium_curves(cod, [0, 0.2]).query("closed == 'biological'")
    assert rows.lower_ssb.iloc[0] == approx(5)
    numbers = era_of(cod).briefs["stock"].opening.steady.numbers.ravel()
    lower, upper = rows.lower_ssb.iloc[1], rows.ssb.iloc[1]
    for factor, end in ((0.97, 0), (1.03, upper)):
        start = {"stock.initial_numbers": (numbers * factor * lower / upper).tolist()}
        assert cod.set(start).run(replicates=1).timeseries.ssb.iloc[-1] == approx(end, abs=1)


def test_a_still_fishery_is_not_run_on_and_a_hopeless_one_is_not_solved_for(monkeypatch):
    stretches = Mock(wraps=module.timeseries_of)
    monkeypatch.setattr(module, "timeseries_of", stretches)
    fs.feedback.equilibrium_curves(schaefer(), [0.2])
    assert stretches.call_count == 2
    monkeypatch.setattr(module, "find_equilibrium", None)
    unfished = fs.feedback.equilibrium_curves(schaefer(), [0]).biomass
    assert unfished.tolist() == approx([np.nan, 1000], nan_ok=True)
