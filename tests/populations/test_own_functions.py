"""A user's own recruitment, surplus and investment, and tipping points."""

import math

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy.special import erf

import fishsim as fs
from tests.agents.fisheries import aged, by_year
from tests.support import column, schaefer


def tipping(biomass):
    return 0.8 * biomass * (1 - biomass / 1000) * (biomass - 150) / 1000


def own(surplus, **more):
    return {"stock": {"kind": "production", "surplus": surplus, "K": 1000, **more}}


TIPPING = [own(tipping), {"stock": {"r": 0.8, "tipping_point": 150, "initial_f": 0}}]


def assert_twins(one, other):
    assert_frame_equal(one.run().timeseries, other.run().timeseries, rtol=1e-8, atol=1e-6)
    assert_frame_equal(one.reference_points(), other.reference_points(), rtol=1e-6)
    # A delay leaves poles at zero, which rounding scatters.
    poles = [found[np.abs(found) > 0.3] for found in (one.loops().poles, other.loops().poles)]
    assert poles[0] == approx(poles[1], abs=1e-5)


@pytest.mark.parametrize("stock", TIPPING)
def test_a_tipping_point_has_its_msy_and_starts_at_the_upper_equilibrium(stock):
    points = schaefer(stock).reference_points().iloc[0]
    assert [points.msy, points.biomass_msy] == approx([92.4212, 694.692], rel=1e-6)
    assert points.f_msy == approx(0.133039, abs=1e-6)
    held = schaefer(stock).set({"stock.initial_f": 0.1, "manager.rule.f": 0.1})
    assert column(held, "biomass") == approx(np.roots([1, -1150, 150e3 + 125e3]).max())
    with pytest.raises(fs.InputError, match="cannot persist"):
        held.set({"stock.initial_f": 0.15}).run()


@pytest.mark.parametrize("stock", TIPPING)
def test_a_stock_dies_out_below_its_tipping_point_and_recovers_above(stock):
    fishery = schaefer({**stock, "manager.rule.f": 0, "replicates": 2, "years": 200}).begin()
    fishery.state("stock").numbers = [149, 151]
    assert fishery.step(200).timeseries.query("year == 2224").biomass.tolist() == approx(
        [0, 1000], abs=1e-3
    )


def test_an_age_structured_stock_tips_at_its_tipping_point():
    unfished = {"stock.initial_f": 0, "manager.rule.f": 0, "stock.first_age": 0, "years": 400}
    fishery = aged({**unfished, "stock.tipping_point": 150, "replicates": 3}).begin()
    fishery.state("stock").numbers *= np.array([0.149, 0.15, 0.151])
    ssb = fishery.step(400).timeseries.set_index("year").ssb
    assert ssb[2010].iloc[1] == approx(150)
    assert ssb[2399].iloc[[0, 2]].tolist() == approx([0, 1000], abs=1e-3)
    with pytest.raises(
        fs.InputError, match=r"stock\.tipping_point: would cut recruits even at the unfished"
    ):
        aged({"stock.tipping_point": 1200}).run()


@pytest.mark.parametrize("point", [50, 400])
def test_msy_is_found_even_at_the_edge_of_a_cliff(point):
    scenario = aged({"stock.tipping_point": point})
    best, usual = scenario.reference_points().iloc[0], aged().reference_points().iloc[0]
    assert best.msy == approx(usual.msy) if point == 50 else 0.5 * usual.msy < best.msy < usual.msy
    held = {"stock.initial_f": best.f_msy, "manager": {"rule.f": best.f_msy, "control": "f"}}
    assert by_year(scenario.set(held)).catch.to_numpy() == approx(best.msy)


@pytest.mark.parametrize(
    ("kind", "surplus"),
    [
        ("schaefer", lambda b: 0.4 * b * (1 - b / 1000)),
        ("fox", lambda b: 0.4 * b * np.log(1000 / b)),
        ("fox", lambda b: 0.4 * b * math.log(1000 / b) if b > 0 else 0),
    ],
)
def test_a_surplus_function_that_repeats_a_curve_is_that_curve(kind, surplus):
    common = {"initial_f": 0.1, "signal": {"log_sd": 0.1}}
    lagged = {"assessor.data_lag": 2, "manager.forecast": "to_start", "replicates": 3}
    built_in = {"stock": {"kind": kind, "r": 0.4, "K": 1000, **common}}
    assert_twins(schaefer({**own(surplus, **common), **lagged}), schaefer({**built_in, **lagged}))


@pytest.mark.parametrize(
    ("curve", "function"),
    [
        ({"kind": "shepherd"}, lambda s: 3.33 * s / (1 + (s / 70) ** 2.5)),
        ({"kind": "ricker", "a": 1.5, "b": 0.005}, lambda s: 1.5 * s * math.exp(-0.005 * s)),
        ({"kind": "constant", "number": 60}, lambda s: 60),
    ],
)
def test_a_recruitment_function_that_repeats_a_curve_is_that_curve(cod, curve, function):
    varied = cod.set({"stock.natural_mortality": fs.Uniform(0.15, 0.25), "replicates": 2})
    assert_twins(
        varied.set({"stock.recruitment": function}), varied.set({"stock.recruitment": curve})
    )


def test_an_investment_function_that_repeats_the_rule_is_that_rule(cod):
    short = cod.set({"fleet.capacity": 150})
    usual = {"fleet.investment": lambda rate: 1 + 0.05 * erf(rate / (0.1 * 2**0.5))}
    assert_twins(short.set({**usual, "fleet.max_change": None}), short)
    capacity = column(short.set({"fleet.investment": lambda rate: 2}), "capacity")
    assert capacity[:3, 0] == approx([150, 157.5, 165.375])


def test_functions_reach_workers_and_their_results_reopen(cod):
    scenario = cod.set({"stock.recruitment": lambda ssb: 2 * ssb / (1 + ssb / 60)})
    result = scenario.run(vary={"seed": [1, 2]}, workers=2, out="out")
    assert result.timeseries.equals(scenario.run(vary={"seed": [1, 2]}).timeseries)
    assert fs.open_result("out").summary().equals(result.summary())


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: x * np.nan, "gave nan at"),
        (lambda x: np.ones((3, 2)), r"gave the shape \(3, 2\)"),
        (lambda x: None, "gave nan at"),
        (lambda x: x.missing, "raised AttributeError"),
        (lambda: 1, "raised TypeError"),
        (lambda x: np.mean(x), "gives another answer for the same value"),
    ],
)
@pytest.mark.parametrize("key", ["stock.recruitment", "stock.surplus", "fleet.investment"])
def test_a_faulty_function_is_refused_before_the_run(cod, key, function, message):
    scenario = schaefer(own(tipping)) if key == "stock.surplus" else cod
    with pytest.raises(fs.InputError, match=f"{key}: the function 'lambda' {message}"):
        scenario.set({key: function})


def test_a_function_that_fits_no_stock_is_refused(cod):
    with pytest.raises(fs.InputError, match=r"stock\.K: must be where the surplus falls back"):
        schaefer(own(tipping, K=800))
    with pytest.raises(fs.InputError, match=r"stock\.surplus: must be a Python function"):
        schaefer(own("tipping"))
    for function, fate in (
        (lambda s: 5 * s, "grows without limit"),
        (lambda s: s / 1e4, "dies out"),
    ):
        with pytest.raises(fs.InputError, match=f"stock.recruitment: .* unfished stock {fate}"):
            cod.set({"stock.recruitment": function}).run()
