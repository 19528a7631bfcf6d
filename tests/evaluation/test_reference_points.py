"""A stock fished at its F_MSY stays at its MSY."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.populations.stocks import GROWN
from tests.support import column, grid, schaefer


def test_schaefer_stays_at_its_msy():
    scenario = schaefer({"years": 100})
    frame, points = scenario.run().timeseries, scenario.reference_points().iloc[0]
    assert [points.biomass_msy, points.msy, points.f_msy] == approx([500, 100, 0.2], rel=1e-12)
    for name, steady in (("biomass", 500), ("catch", 100), ("f", points.f_msy)):
        assert grid(frame, name) == approx(steady, rel=1e-9)


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize(
    "recruitment",
    [
        {"kind": "shepherd", "a": 3.33, "k": 70, "shape": 2.5},
        {"kind": "beverton_holt", "steepness": 0.7, "unfished_ssb": 500},
        {"kind": "beverton_holt", "a": 2, "k": 60},
        {"kind": "ricker", "a": 1.5, "b": 0.005},
        {"kind": "constant", "number": 80},
    ],
)
def test_every_stock_stays_at_its_own_msy(cod, recruitment, plus_group):
    stock = {"stock.recruitment": recruitment, "stock.plus_group": plus_group}
    scenario = cod.set({**stock, "noise": False, "years": 100, "replicates": 1})
    points = scenario.reference_points().iloc[0]
    at_msy = {"stock.initial_f": points.f_msy, "manager.rule.f": points.f_msy}
    ample = {"fleet.capacity": 5000, "fleet.max_change": 0, "assessor.data_lag": 0}
    frame = scenario.set({**at_msy, **ample}).run().timeseries
    for name, steady in (("ssb", points.ssb_msy), ("catch", points.msy), ("f", points.f_msy)):
        assert grid(frame, name) == approx(steady, rel=1e-9)
    for factor in (0.99, 1.01):
        beside = {"stock.initial_f": factor * points.f_msy, "manager.management_lag": 1, "years": 1}
        assert column(scenario.set(beside), "tac")[0, 0] < points.msy


@pytest.mark.parametrize(
    ("stock", "f_msy", "biomass_msy"),
    [
        ({"kind": "fox"}, 0.4, 1000 / np.e),
        ({"kind": "pella_tomlinson", "p": 1}, 0.2, 500),
        ({"kind": "pella_tomlinson", "p": 3}, 0.1, 1000 / 4 ** (1 / 3)),
    ],
)
def test_production_models_stay_at_their_msy(stock, f_msy, biomass_msy):
    scenario = schaefer({"stock": {**stock, "r": 0.4, "K": 1000, "initial_f": f_msy}, "years": 100})
    points = scenario.reference_points().iloc[0]
    assert [points.f_msy, points.biomass_msy] == approx([f_msy, biomass_msy], rel=1e-12)
    assert column(scenario.set({"manager.rule.f": f_msy}), "biomass") == approx(
        biomass_msy, rel=1e-9
    )


@pytest.mark.parametrize("name", ["geromont-butterworth", "hurtado-ferro", "bentley-adam"])
def test_every_shipped_stock_stays_at_its_own_msy(name):
    from fishsim.running.conditioning import median_of

    scenario = median_of(fs.load(name).only()).set({"noise": False, "replicates": 1})
    at_rest = dict.fromkeys(
        ["history", "environment", "stock.signal", "assessor", "manager", "performance"]
    )
    at_rest |= dict.fromkeys(
        f"stock.{k}" for k in ("initial_numbers", "initial_weights", "previous_biomass")
    )
    scenario = scenario.set(
        {**at_rest, "fleet.effort_index_years": None, "manager.rule": {"kind": "target_f", "f": 0}}
    )
    points = scenario.reference_points().iloc[0]
    held = {"stock.initial_f": points.f_msy, "manager.rule.f": points.f_msy, "manager.control": "f"}
    frame = scenario.set(held).run().timeseries
    for quantity, steady in (("ssb", points.ssb_msy), ("catch", points.msy), ("f", points.f_msy)):
        assert grid(frame, quantity) == approx(steady, rel=1e-9)


def test_msy_does_not_depend_on_a_distant_ceiling_on_f():
    near, far = (
        GROWN.set({"stock.max_f": f, "history": None}).reference_points() for f in (3, 1000)
    )
    assert far.f_msy.to_numpy() == approx(near.f_msy)
