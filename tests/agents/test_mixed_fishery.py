"""One effort on several stocks."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.scenario.casts import last_year, mixed, mixed_by_age


@pytest.mark.parametrize(
    ("stops_at", "effort", "cod", "haddock"),
    [
        *(
            (name, 187.5, (500, 75, 0, 0), (1375, 257.8125, 0, 154.6875))
            for name in ("first", "cod")
        ),
        *((name, 300, (200, 48, 18, 0), (1000, 300, 0, 0)) for name in ("last", "haddock")),
    ],
)
def test_the_equilibrium_under_each_way_of_stopping(stops_at, effort, cod, haddock):
    scenario = mixed({"fleet.stops_at": stops_at, "years": 400})
    settled, names = last_year(scenario), ["biomass", "catch", "discards", "shortfall"]
    assert settled.effort.tolist() == approx([effort, effort])
    assert settled[names].to_numpy(float) == approx(np.array([cod, haddock]), abs=1e-6)
    assert settled.bound.tolist() == ["tac", "choke" if haddock[3] else "tac"]
    steady = scenario.loops().equilibrium
    assert [steady[f"{name}.cod"] for name in names] == approx(cod, abs=1e-5)


def test_only_what_is_landed_earns_and_costs_go_by_revenue():
    prices = {"fleet.on.cod.price": 10, "fleet.on.haddock.price": 2, "fleet.variable_cost": 1}
    settled = last_year(mixed({**prices, "fleet.stops_at": "last", "years": 400}))
    assert settled.revenue.tolist() == approx([300, 600])
    assert settled.cost.tolist() == approx([100, 200])
    assert settled.profit.sum() == approx(600)


@pytest.mark.parametrize(
    ("changes", "effort", "bounds"),
    [
        ({"fleet.capacity": 100}, 100, ["capacity"] * 2),
        (
            {"managers.haddock.rule": {"kind": "constant_effort", "effort": 50}},
            50,
            ["choke", "effort"],
        ),
        ({"managers.cod.rule": "open_access"}, 300, ["choke", "tac"]),
        ({"managers.cod.rule.f": 0}, 0, ["tac", "choke"]),
        ({"manager.control": "f"}, 187.5, ["f", "choke"]),
        ({"manager.control": "f", "fleet.stops_at": "last"}, 300, ["f", "f"]),
        (
            {
                "stocks.cod.max_f": 0.12,
                "managers.cod.rule": {"kind": "constant_catch", "catch": 99},
            },
            300,
            ["stock", "tac"],
        ),
        ({"fleet.implementation.bias": 1.2, "seasons": 4}, 225, ["tac", "choke"]),
    ],
)
def test_what_else_stops_the_fleet(changes, effort, bounds):
    first = last_year(mixed({**changes, "years": 1}))
    assert first.effort.tolist() == approx([effort] * 2)
    assert first.bound.tolist() == bounds
    assert (first.discards == 0).all()


@pytest.mark.parametrize("fleets", [{}, {"a": {"share": 0.5}, "b": {"share": 0.5}}])
@pytest.mark.parametrize(
    ("stops_at", "tacs", "catches", "bounds"),
    [
        ("last", (70, 10), (50, 50), ["stock", "tac"]),
        ("sole", (70, 10), (50, 50), ["stock", "tac"]),
        ("last", (70, 80), (50, 50), ["stock", "stock"]),
        ("first", (70, 80), (50, 50), ["stock", "stock"]),
        ("first", (70, 10), (10, 10), ["choke", "tac"]),
    ],
)
def test_a_quota_beyond_the_stocks_ceiling_is_no_choke(stops_at, tacs, catches, bounds, fleets):
    rules = {
        name: {"rule": {"kind": "constant_catch", "catch": tac}}
        for name, tac in zip(("sole", "plaice"), tacs, strict=True)
    }
    scenario = fs.Scenario(
        start=2000,
        years=1,
        replicates=1,
        stock={"kind": "schaefer", "r": 0.4, "K": 100, "max_f": 0.5},
        stocks={name: {} for name in rules},
        fleet={"catchability": 0.01, "stops_at": stops_at},
        fleets=fleets,
        managers=rules,
    )
    first = last_year(scenario)
    assert first.catch.tolist() == approx(catches)
    assert first.bound.tolist() == bounds


@pytest.mark.parametrize("fishing", ["baranov", "pope", "pulse"])
@pytest.mark.parametrize("stops_at", ["first", "last"])
def test_competing_fleets_each_stop_exactly_at_a_quota(fishing, stops_at):
    noisy = {"stock.signal.log_sd": 0.4, "assessor.cv": 0.2, "replicates": 4}
    result = mixed_by_age({**noisy, "stock.fishing": fishing, "fleet.stops_at": stops_at}).run()
    fleets = result.table("fleets")
    used = (fleets.catch / fleets.tac).groupby([fleets.fleet, fleets.replicate, fleets.year])
    assert (used.max() if stops_at == "first" else used.min()).to_numpy() == approx(1, rel=1e-9)
    assert (fleets.catch - fleets.discards + fleets.shortfall).to_numpy() == approx(fleets.tac)
    q = fleets.set_index(["fleet", "stock"]).eval("f / effort").groupby(level=[0, 1], observed=True)
    assert q.std().max() < 1e-9
    assert q.mean().tolist() == approx([1.5, 0.7, 1, 2])
    assert result.events.empty


def test_a_fleet_on_one_stock_competes_with_a_mixed_one():
    changes = {"fleets.line.on.haddock": None, "fleets.trawl.on.haddock.share": 1}
    fleets = mixed_by_age({**changes, "fleets.trawl.stops_at": "cod"}).run().table("fleets")
    cod = fleets.query("stock == 'cod'")
    assert cod.catch.to_numpy() == approx(cod.tac, rel=1e-9)


def test_splitting_a_mixed_fleet_changes_nothing():
    whole = mixed_by_age({"fleets.line": None, "fleets.trawl.share": 1, "manager.banking": 0.1})
    parts = {name: {**whole.fleets["trawl"], "share": s} for name, s in (("a", 0.3), ("b", 0.7))}
    split = fs.Scenario(**{**whole.settings(), "fleets": parts})
    assert_frame_equal(split.run().timeseries, whole.run().timeseries, rtol=1e-8, atol=1e-8)


def test_a_tuning_adds_catches_up_and_holds_each_stock_to_its_limits():
    scenario = mixed({"fleet.stops_at": "last", "years": 150, "performance.window": [2100, 2149]})
    rates = {"managers.haddock.rule.f": [0.1875, 0.25, 0.3]}
    free = scenario.tune(rates)
    assert list(free.best.values()) == [0.25]
    assert free.tuned["mean_catch"] == approx(1000 * 0.2 / 3 + 2000 * 0.25 * 7 / 12, rel=1e-4)
    for limit, best in (
        ("mean_depletion >= 0.45", 0.1875),
        ("mean_depletion.haddock >= 0.45", 0.25),
    ):
        assert list(scenario.tune(rates, subject_to=limit).best.values()) == [best]
    assert list(scenario.tune(rates, maximise="mean_catch.haddock").best.values()) == [0.3]
    with pytest.raises(fs.InputError, match="there is no stock 'ling'"):
        scenario.tune(rates, maximise="mean_catch.ling")


@pytest.mark.parametrize("stops_at", ["cod", "last"])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.2, 0.3, 0.5)])
@pytest.mark.parametrize("ages", [False, True])
def test_fleets_that_cannot_catch_a_quota_stop_together_at_the_ceiling(stops_at, shares, ages):
    pool = {"kind": "schaefer", "r": 0.4, "K": 1000}
    stock = fs.load("mohn-cod").stock.settings() if ages else pool
    gear = {"selectivity": [1] * 15} if ages else {}
    whole = fs.Scenario(
        years=1,
        replicates=1,
        noise=False,
        stock={**stock, "max_f": 0.5},
        stocks={"cod": {}, "hake": {}},
        fleet={"stops_at": stops_at, "catchability": 0.001, "on": {"cod": gear, "hake": gear}},
        manager={"rule": {"kind": "constant_catch", "catch": 1}},
    ).set({"fleet.on.cod.catchability": 0.002, "managers.cod.rule.catch": 5000})
    split = whole.set({"fleets": {f"f{n}": {"share": share} for n, share in enumerate(shares)}})
    for scenario in (whole, split):
        first = last_year(scenario)
        assert first.effort.tolist() == approx([250, 250])
        assert first.f.tolist() == approx([0.5, 0.25])


def test_a_fleet_stops_at_its_quota_though_a_rival_takes_that_stock_to_its_ceiling():
    """The two share the 250 t of cod by their efforts, so 250 a / (a + 150) = 5."""
    scenario = fs.Scenario(
        years=1,
        replicates=1,
        stock={"kind": "schaefer", "r": 0.4, "K": 1000, "initial_depletion": 0.5, "max_f": 0.5},
        stocks={"cod": {}, "hake": {}},
        fleet={"on": {"cod": {"catchability": 0.004}, "hake": {"catchability": 0.001}}},
        fleets={"a": {"share": 0.5}, "b": {"share": 0.5, "stops_at": "last"}},
        manager={"rule": {"kind": "constant_catch", "catch": 10}},
    ).set({"managers.hake.rule.catch": 150})
    found = scenario.run().table("fleets").set_index(["stock", "fleet"])
    assert found.catch["cod"].tolist() == approx([5, 245])
    assert found.effort["hake"].tolist() == approx([150 / 49, 150])
