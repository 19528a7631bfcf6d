"""Who watches, hears and regulates whom."""

from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import SELECTIVITY, aged
from tests.scenario.casts import build, mixed, shared
from tests.support import assert_same_results, column, grid, schaefer

APART = {
    "stocks": {"cod": aged().stock, "sprat": schaefer().stock},
    "fleets": {
        "trawl": {"on": {"cod": {"selectivity": SELECTIVITY}}, "price": 9, "variable_cost": 50},
        "seine": {"on": {"sprat": {}}},
    },
    "manager": {"rule": {"kind": "target_f", "f": 0.25}, "lock_years": 2},
}


@pytest.mark.parametrize(
    ("f", "lags", "biomass", "growth", "period"),
    [
        (0.10, (0, 4), 500, 0.80416, 24.33),
        (0.15, (1, 5), 250, 0.95724, 32.64),
        (0.15, (1, 7), 250, 0.99950, 39.17),
    ],
)
def test_two_managers_poles_solve_their_characteristic_equation(f, lags, biomass, growth, period):
    late = {
        f"assessors.{name}.data_lag": lag
        for name, lag in zip(("north", "south"), lags, strict=True)
    }
    found = shared({**late, "manager.rule.f": f, "stock.initial_f": 2 * f}).loops()
    polynomial = np.zeros(lags[1] + 2)
    polynomial[:2] = 1, -(1.4 - 0.8 * biomass / 1000)
    np.add.at(polynomial, np.add(lags, 1), f)
    assert found.growth_per_year == approx(np.abs(np.roots(polynomial)).max(), abs=1e-6)
    assert found.growth_per_year == approx(growth, abs=2e-4)
    assert found.period_years == approx(period, abs=0.05)
    assert found.equilibrium["biomass"] == approx(biomass)


def test_each_manager_has_a_loop_that_can_be_opened():
    scenario = shared({"assessors.south.data_lag": 4, "managers.south.management_lag": 1})
    loops = scenario.graph().graph["loops"]
    assert [loops[f"management.{name}"].delay for name in ("north", "south")] == [0, 5]
    assert scenario.set({"open_loops": ["management.south"]}).loops().growth_per_year == approx(0.9)
    for opened, moving in (("management.north", ["far"]), ("management", [])):
        shocked = {"open_loops": [opened], "stock.signal.bias": 0.9}
        tacs = scenario.set(shocked).run().table("fleets").query("year > 2000").groupby("fleet").tac
        assert tacs.std().loc[lambda sd: sd > 1e-9].index.tolist() == moving


def test_each_manager_divides_its_own_tac_and_starts_from_its_own_catch():
    fleets = {"near": {"share": 0.25}, "other": {"share": 0.75}}
    changes = {"fleets": fleets, "managers.north.fleets": ["near", "other"]}
    cautious = {"manager.max_decrease": 0.1, "managers.south.rule.f": 0.0001}
    first = shared({**changes, **cautious}).run().table("fleets").query("year == 2000")
    assert first.set_index("fleet").catch.to_dict() == approx(
        {"near": 12.5, "other": 37.5, "far": 45}
    )


@pytest.mark.parametrize("lag", [1, 3])
def test_a_forecast_allows_for_the_other_managers_catch(lag):
    steady = {"managers.south.rule": {"kind": "constant_catch", "catch": 50}}
    north = {"managers.north": {"forecast": "to_start", "rule.f": 0.05}}
    fleets = shared({**steady, **north, "assessor.data_lag": lag}).run().table("fleets")
    assert fleets.query("fleet == 'near'").f.to_numpy() == approx(0.05, rel=1e-9)


def test_managers_that_set_an_f_each_get_their_own():
    direct = {"manager.control": "f", "managers.south.rule.f": 0.03}
    fleets = shared(direct).run().table("fleets")
    assert fleets.groupby("fleet").f.mean().to_dict() == approx({"near": 0.1, "far": 0.03})


@pytest.mark.parametrize("more", [{}, {"seasons": 2, "history.catch": [30, 40, 50]}])
def test_stocks_that_share_no_fleet_are_separate_runs(more):
    together = build(APART, more).run()
    assert list(together.timeseries)[:4] == ["rule", "stock", "replicate", "year"]
    fleets = {"cod": {"selectivity": SELECTIVITY, "price": 9, "variable_cost": 50}, "sprat": {}}
    for name, fleet in fleets.items():
        one = {"stock": APART["stocks"][name], "fleet": fleet, "manager": APART["manager"]}
        alone = build(one, more).run()
        for table in alone.table_names:
            own = together.table(table).query("stock == @name").reset_index(drop=True)
            assert_frame_equal(own[list(alone.table(table))], alone.table(table))
        row = together.summary().set_index("stock").loc[name]
        assert row.mean_catch == approx(alone.summary().mean_catch.item())


def test_stocks_draw_apart_and_adding_one_moves_no_draw():
    noisy = {"stock.signal.log_sd": 0.1, "assessor.cv": 0.2, "replicates": 400, "years": 2}
    apart = {
        **noisy,
        "fleet.on": None,
        "fleets": {n[0]: {"on": {n: {}}} for n in ("cod", "haddock")},
    }
    frame = mixed(apart).run().timeseries
    cod, haddock = (frame.query("stock == @name") for name in ("cod", "haddock"))
    for name, year in (("biomass", 1), ("tac", 0)):
        assert abs(np.corrcoef(grid(cod, name)[year], grid(haddock, name)[year])[0, 1]) < 0.15
    third = {
        "stocks.ling": {"r": 0.2, "K": 50},
        "managers.ling.rule.f": 0.01,
        "fleets.l.on.ling": {},
    }
    more = mixed({**apart, **third}).run().timeseries
    np.testing.assert_array_equal(
        grid(more.query("stock == 'cod'"), "biomass"), grid(cod, "biomass")
    )


def test_a_stock_that_nobody_fishes_is_unfished_and_unmanaged():
    scenario = mixed({"stocks.seal": {"r": 0.1, "K": 70, "initial_f": 0}})
    seal = scenario.run().timeseries.query("stock == 'seal'")
    assert (seal.biomass == 70).all() and (seal.catch == 0).all() and seal.tac.isna().all()
    assert "seal_manager" not in scenario.graph()
    assert scenario.reference_points().set_index("stock").msy["seal"] == approx(1.75)


def test_a_stock_may_share_its_name_with_its_fleet():
    scenario = mixed({"fleet.on": None, "fleets": {n: {"on": {n: {}}} for n in ("cod", "haddock")}})
    assert {"cod", "cod_stock", "cod_assessor", "cod_manager"} <= set(scenario.graph())
    assert scenario.run().timeseries.groupby("stock", observed=True).f.mean().tolist() == approx(
        [0.15, 0.3]
    )


def test_each_stock_has_a_history_of_its_own():
    Path("haddock.csv").write_text("year,catch\n1997,100\n1998,200\n1999,300\n")
    cod = {"catch": [60, 60, 60], "depletion": 0.4, "adjust": "stock.K"}
    history = {"stocks": {"cod": cod, "haddock": {"file": "haddock.csv"}}}
    result = mixed({"history": history, "stocks.cod.K": 1000.0}).run()
    assert result.table("history").catch.to_numpy() == approx([60, 60, 60, 100, 200, 300])
    assert result.timeseries.depletion[0] == approx(0.4, abs=1e-5)
    assert result.table("parameters").stock.tolist() == ["cod"]
    solved = result.table("parameters")["stocks.cod.K"].item()
    assert result.scenario.loops().equilibrium["ssb.cod"] == approx(solved / 2, rel=1e-4)


def test_changes_rules_variants_and_grids_reach_one_agent_or_all():
    scenario = mixed(
        {"fleet.on": None, "fleets": {n[0]: {"on": {n: {}}} for n in ("cod", "haddock")}}
    )
    later = {"changes": [{"year": 2005, "set": {"managers.cod.rule.f": 0.05, "stock.max_f": 0.2}}]}
    assert scenario.set(later).run().timeseries.query("year in (2004, 2005)").f.tolist() == approx(
        [0.15, 0.05, 0.3, 0.2]
    )
    result = scenario.run(
        rules={"usual": {}, "capped": {"max_tac": 20}, "no cod": {"managers.cod.rule.f": 0}},
        variants={"base": {}, "poor": {"stocks.haddock.K": 1000}},
        vary={"manager.management_lag": [0, 1]},
    )
    first = result.timeseries.query("year == 2000 and `manager.management_lag` == 0")
    tac = first.set_index(["variant", "rule", "stock"]).tac
    assert tac["base"].tolist() == approx([100, 500, 20, 20, 0, 500])
    assert tac["poor", "usual", "haddock"] == approx(250)


@pytest.mark.parametrize("name", ["shared-stock", "mixed-fishery", "tipping-point"])
def test_every_path_gives_one_answer(name):
    scenario = fs.load(name).set({"replicates": 6, "years": 8})
    result = scenario.run()
    assert_same_results(
        scenario.run(vary={"seed": [1, 2]}, workers=2, out="out"),
        scenario.run(vary={"seed": [1, 2]}),
    )
    assert_same_results(fs.open_result("out").scenario.run(), fs.open_result("out"))
    assert_same_results(fs.load(scenario.save("saved.toml")).run(), result)
    assert_frame_equal(scenario.run(keep="statistics").summary(), result.summary())
    stepped = scenario.begin().step(3).copy().step(5).timeseries
    assert_frame_equal(stepped, result.timeseries[: len(stepped)].drop(columns="rule"))


def test_one_entry_in_a_plural_table_is_the_singular():
    named = {"stocks.cod": {}, "assessors.lab": {}, "managers.board": {"lock_years": 2}}
    assert column(schaefer({**named, "manager.rule.f": 0.1}), "catch") == approx(
        column(schaefer({"manager.lock_years": 2, "manager.rule.f": 0.1}), "catch")
    )


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (
            mixed,
            {"fleet.on.codd": {}},
            r"fleet\.on\.codd: there is no stock 'codd'. Did you mean 'cod'",
        ),
        (mixed, {"fleet.stops_at": "hadock"}, r"stops_at: .* Did you mean 'haddock'"),
        (mixed, {"assessors.lab": {}}, r"assessors\.lab\.stock: is missing. .*'cod' or 'haddock'"),
        (mixed, {"assessors.lab.stock": "ling"}, "there is no stock 'ling'"),
        (mixed, {"managers.codd.rule.f": 0.1}, r"managers\.codd\.assessor: is missing"),
        (mixed, {"stock.rr": 1}, r"^stock\.rr: unknown key"),
        (mixed, {"stocks.cod.r": None}, r"stocks\.cod\.r: is missing"),
        (
            mixed,
            {"stocks.seal": {"r": 0.1, "K": 9}},
            r"stocks\.seal\.initial_f: .* no fleet fishes",
        ),
        (
            mixed,
            {"fleet.on.haddock": None, "stocks.haddock.initial_f": 0},
            "no fleet fishes 'haddock'",
        ),
        (mixed, {"fleet.on.cod.share": 0.5}, "shares under 'cod' add up to 0.5"),
        (mixed, {"history.stocks": {"cod": {"catch": [1]}}}, r"history\.stocks\.haddock: give"),
        (
            mixed,
            {"history.stocks": {"cod": {"catch": [1]}, "haddock": {"catch": [1, 2]}}},
            "as many",
        ),
        (mixed, {"open_loops": ["management.ling"]}, "no 'management.ling' loop"),
        (shared, {"managers.south.fleets": None}, "'near' is under both 'north' and 'south'"),
        (shared, {"fleets.third": {}}, "no Manager regulates the fleet 'third'"),
        (shared, {"managers.south.fleets": ["farr"]}, "Did you mean 'far'"),
        (shared, {"managers.south.assessor": "east"}, "there is no Assessor 'east'"),
        (shared, {"managers.south.rule": "Islope1"}, r"\[assessors\.south\.sources\.index\]"),
        (shared, {"managers": None}, r"manager\.assessor: is missing"),
        (schaefer, {"fleet.stops_at": "last"}, "has no effect on a fleet that fishes one stock"),
    ],
)
def test_a_cast_that_does_not_fit_is_refused(make, changes, message):
    with pytest.raises(fs.InputError, match=message):
        make(changes)


def test_a_singular_key_that_every_agent_overrides_is_refused():
    with pytest.raises(
        fs.InputError, match=r"every manager sets its own. Set managers\.cod\.rule\.f"
    ):
        mixed().set({"manager.rule.f": 0.2})
