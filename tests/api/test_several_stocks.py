"""Results, titles and precision where stocks differ in what they record and in size."""

import runpy

import numpy as np
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.support import ROOT, schaefer


def test_a_result_with_an_unfished_stock_is_saved_whole():
    stocks = {"cod": {}, "seal": {"initial_f": 0}}
    for order in (1, -1):
        in_order = dict(list(stocks.items())[::order])
        result = schaefer({"stocks": in_order, "fleet.on.cod": {}, "years": 3}).run()
        result.save(f"out{order}")
        assert_frame_equal(fs.open_result(f"out{order}").timeseries, result.timeseries)


def test_varied_keys_with_one_ending_are_told_apart():
    vary = {"managers.cod.rule.f": [0.1, 0.2], "managers.haddock.rule.f": [0.1, 0.2]}
    result = fs.load("mixed-fishery").only().run(years=2, replicates=2, vary=vary)
    assert result._titles()[0] == "cod f = 0.1, haddock f = 0.1, cod"


def test_a_large_stock_does_not_hide_the_error_of_a_small_one():
    stocks = {"big": {}, "small": {"K": 10, "signal.log_sd": 0.3}}
    fleets = {"one": {"on.big": {}}, "two": {"on.small": {}}}
    result = schaefer({"stocks": stocks, "fleets": fleets, "replicates": 10}).run()
    small = result.summary(["mean_catch"]).iloc[1]
    precision = result.precision(statistics=["mean_catch"]).iloc[0]
    assert precision.wanted == approx(0.05 * small.mean_catch)
    assert precision.half_width == approx(1.96 * small.mean_catch_se, rel=1e-3)
    assert not precision.enough


def test_one_stocks_collapse_leaves_the_others_curve_whole():
    curves = fs.feedback.equilibrium_curves(fs.load("mixed-fishery").only(), f=[0.2, 0.375, 0.38])
    haddock = curves.query("stock == 'haddock' and closed == 'biological'")
    assert haddock.biomass.to_numpy() == approx(2000 * (1 - haddock.f.to_numpy() / 0.6))


def test_a_predator_may_die_out_in_the_feedback_analysis():
    sea = runpy.run_path(str(ROOT / "scenarios" / "predator_and_prey.py"))["sea"]
    curves = fs.feedback.equilibrium_curves(sea, f=np.linspace(0.28, 0.36, 7))
    herring = curves.query("stock == 'herring' and closed == 'biological'").iloc[-1]
    assert herring.biomass == approx(5000 * (1 - 0.36 / 0.8))
