"""Behaviours that users of other simulators have asked for."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from fishsim.evaluation import runner
from fishsim.kernel import baranov
from tests.support import column, data_seen, grid, schaefer

NOISY = {"replicates": 50, "stock.signal.cv": 0.1, "assessor.sources.survey.cv": 0.3}


def test_each_source_has_its_own_lag():
    seen = data_seen(schaefer({"assessor.sources": {"catch": {"lag": 1}, "survey": {"lag": 2}}}))
    assert seen[2030].catch.years[-1] == 2029
    assert seen[2030].survey.years[-1] == 2028


def test_the_initial_tac_holds_until_the_first_decision_applies():
    late = schaefer({"manager.management_lag": 2, "manager.rule.f": 0.1})
    assert column(late.set({"manager.initial_tac": 70}), "tac")[:3, 0] == approx([70, 70, 50])
    assert column(late, "tac")[:3, 0] == approx([100, 100, 50])


def test_a_lag_longer_than_the_history_is_no_data_yet():
    result = schaefer({"history.catch": [100, 90], "assessor.data_lag": 4}).run()
    assert result.events[["year", "event"]].to_numpy().tolist() == [
        [2025, "no data yet"],
        [2026, "no data yet"],
    ]
    assert grid(result.timeseries, "tac")[:3, 0] == approx([90, 90, 100])


@pytest.mark.parametrize(("data_lag", "management_lag"), list(product(range(4), repeat=2)))
def test_a_shock_reaches_the_tac_after_both_lags(data_lag, management_lag):
    scenario = schaefer({"assessor.data_lag": data_lag, "manager.management_lag": management_lag})
    fishery = scenario.begin(trace=True).step(5)
    fishery.state("stock").numbers = fishery.state("stock").numbers / 2
    frame = fishery.step(10).timeseries
    assert frame.year[abs(frame.tac - 100) > 1e-9].min() == 2030 + data_lag + management_lag
    messages = fishery.messages
    status, regulation = (messages[messages.message == m] for m in ("status", "regulation"))
    assert set(status.applies - status.about) == {data_lag}
    assert set(regulation.applies - regulation.sent) == {management_lag}


def test_a_newer_survey_moves_no_catch_to_another_year():
    scenario = schaefer({"assessor.sources": {"catch": {"lag": 2}, "survey": {"lag": 0}}})
    catch = data_seen(scenario, lambda data: data.year - 2000)[2035].catch.between(2025, 2040)
    assert catch.years == tuple(range(2025, 2034))
    assert catch.values[:, 0] == approx(range(25, 34))


def test_a_schedule_can_be_a_list_of_dates():
    moving = schaefer({"stock.initial_f": 0.3})
    fishery = moving.set({"assessor.dates": [2026, 2028, 2032]}).begin(trace=True).step(15)
    messages, tac = fishery.messages, fishery.timeseries.set_index("year").tac
    assert list(messages.sent[messages.message == "assessment"]) == [2026, 2028, 2032]
    assert tac[2027] != tac[2028] == tac[2031] != tac[2032]


@pytest.mark.parametrize("period", ["assessor.interval", "manager.lock_years"])
def test_a_period_equals_its_list_of_dates(cod, period):
    listed = {f"{period.partition('.')[0]}.dates": range(1990, 2002, 2)}
    by_period = cod.set({period: 2}).run().timeseries
    pd.testing.assert_frame_equal(by_period, cod.set(listed).run().timeseries)
    assert not by_period.equals(cod.run().timeseries)


@pytest.mark.parametrize(
    "changes",
    [
        {"assessor.dates": [year for year in range(2025, 2040) if year != 2030]},
        {"assessor.data_lag": 3},
        {"manager.lock_years": 2},
        {"assessor.sources.cpue.cv": 0.5},
        {"seasons": 4},
    ],
)
def test_draws_survive_changes_of_schedule_and_rule(changes):
    def deviations(scenario, tac):
        truth = {}

        def rule(data):
            truth["data"] = data
            return tac

        frame = scenario.set({"manager.rule": rule}).run().timeseries
        biomass, catch = grid(frame, "biomass"), grid(frame, "catch")
        grown = biomass[:-1] + 0.4 * biomass[:-1] * (1 - biomass[:-1] / 1000)
        survey = truth["data"].survey.between(2025, 2034).values / biomass[:10]
        return np.vstack([(biomass[1:] + catch[:-1]) / grown, survey])

    base = schaefer({**NOISY, "assessor.sources.survey.autocorrelation": 0.6})
    assert deviations(base.set(changes), 20.0) == approx(deviations(base, 30.0), rel=1e-9)


def test_a_replicate_is_the_same_alone_and_in_any_batch(cod):
    batch = cod.run(replicates=50).timeseries
    alone = cod.begin(replicates=[7]).step(12).timeseries
    assert grid(alone, "catch")[:, 0] == approx(grid(batch, "catch")[:, 7], rel=1e-12)
    in_blocks = runner.run(cod.set({"replicates": 50}), block=8).timeseries
    pd.testing.assert_frame_equal(batch, in_blocks, rtol=1e-9)


def nan_in_2029(data):
    return np.where((data.year == 2029) & (data.biomass.latest > 550), np.nan, 50.0)


def test_invalid_advice_stops_the_run_by_name():
    with pytest.raises(fs.RunError, match=r"2029.*replicate 0.*'nan_in_2029' returned tac = nan"):
        schaefer({"manager.rule": nan_in_2029}).run()


def test_invalid_advice_can_fall_back_and_be_logged():
    result = schaefer({"manager.rule": nan_in_2029, "manager.on_error": "hold"}).run()
    assert grid(result.timeseries, "catch") == approx(50)
    assert result.timeseries.f.notna().all()
    assert result.events[["year", "event"]].to_numpy().tolist() == [[2029, "rule failed"]]


def test_a_closure_overrides_the_change_limit_and_can_end():
    rule = {"kind": "hockey_stick", "f": 0.2, "trigger": 400, "limit": 300}
    limits = {"manager.max_increase": 0.15, "manager.max_decrease": 0.15}
    result = schaefer({"manager.rule": rule, "stock.initial_f": 0.34, **limits}).run()
    tac, biomass = (grid(result.timeseries, name)[:, 0] for name in ("tac", "biomass"))
    reopened = np.argmax(biomass > 300)
    assert reopened > 1
    assert (tac[:reopened] == 0).all()
    assert tac[reopened] > 0
    assert tac[reopened + 1] == approx(1.15 * tac[reopened])
    assert np.isfinite(result.summary()[["catch_variation", "catch_cv"]]).all(axis=None)


def test_a_new_regulation_replaces_the_old_and_the_binding_one_is_recorded():
    def switch(data):
        return fs.Advice(effort=0.2) if data.year < 2030 else fs.Advice(tac=80)

    scenario = schaefer({"manager.rule": switch})
    frame = scenario.run().timeseries.set_index("year")
    assert (frame.bound[2029], frame.bound[2030]) == ("effort", "tac")
    assert [frame.biomass[2030], frame.catch[2030]] == approx([500, 80])
    nudged = column(scenario.set({"fleet.implementation.bias": 0.99999}), "catch")[:, 0]
    assert 0 < abs(nudged / frame.catch - 1).max() < 1e-4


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


def test_gaps_are_skipped_and_given_errors_come_back_unchanged():
    errors = [1.1, 7, 0.8, 7, 1.3]
    survey = {"every": 2, "first_year": 2025, "errors": errors}
    series = data_seen(schaefer({"assessor.sources.survey": survey}))[2029].survey
    assert series.values[:, 0] == approx([550, np.nan, 400, np.nan, 650], nan_ok=True)
    assert series.mean() == approx(1600 / 3)
    assert series.slope() == approx(25)


def test_a_zero_index_is_an_error_unless_declared_a_gap():
    scenario = schaefer({"assessor.sources.survey.errors": [1, 1, 0]})
    with pytest.raises(fs.RunError, match="survey is zero in 2027"):
        scenario.run(rules=[lambda data: np.exp(data.survey.last(3).log().mean()) / 5])
    lenient = scenario.run(
        rules=[lambda data: np.exp(data.survey.last(3).log(zeros_as_gaps=True).mean()) / 5]
    )
    assert grid(lenient.timeseries, "tac") == approx(100)


def test_no_fishing_means_no_cpue():
    scenario = schaefer({"assessor.sources": {"cpue": {}, "survey": {}}})
    seen = data_seen(scenario, lambda data: 0.0 if 2034 <= data.year <= 2036 else 100.0)
    cpue = seen[2039].cpue.between(2033, 2037).values[:, 0]
    assert list(np.isnan(cpue)) == [False, True, True, True, False]
    assert np.isfinite(seen[2039].survey.values).all()
    assert list(seen) == list(range(2025, 2040))


def test_collapse_is_defined():
    greedy = {"stock.initial_f": 0.36, "manager.rule": {"kind": "constant_catch", "catch": 5000}}
    result = schaefer({**greedy, "replicates": 2}).run()
    first = result.timeseries.iloc[0]
    assert [first.biomass, first.catch, first.shortfall] == approx([100, 100, 4900])
    assert first.bound == "stock"
    assert (result.timeseries.biomass >= 0).all()
    assert np.isfinite(result.summary().drop(columns="rule").to_numpy(float)).all()


@pytest.mark.parametrize("seasons", [1, 4])
def test_a_collapsed_age_structured_stock_gives_finite_numbers(cod, seasons):
    ruin = {"fleet.selectivity": [1] * 15, "fleet.capacity": 1e6, "stock.max_f": 40}
    rule = {"kind": "constant_catch", "catch": 5000}
    result = cod.set({**ruin, "manager.rule": rule, "seasons": seasons, "years": 200}).run()
    numbers = result.timeseries.drop(columns=["rule", "bound"]).to_numpy(float)
    assert np.isfinite(numbers).all()
    assert result.timeseries.biomass.iloc[-1] < 1e-100
    assert result.events.empty


def test_an_extinct_stock_stays_at_zero(cod):
    def raid(data):
        return 5000.0 if data.year < 1994 else 0.0

    scenario = cod.set({"manager.rule": raid, "fleet.capacity": 5000, "years": 30})
    assert column(scenario, "biomass")[-1].min() > 100
    result = scenario.set({"stock.extinction_threshold": 130}).run()
    assert (grid(result.timeseries, "biomass")[6:] == 0).all()
    assert list(result.events.event) == ["extinction"] * 6


def fragile(data, marked=0.0):
    if data.year == 2031 and np.any(marked):
        raise ArithmeticError("no luck")
    return 90.0


FRAGILE = {"kind": fragile, "marked": fs.PerReplicate([0, 0, 0, 1, 0, 0, 0, 0, 0, 0])}


def test_a_raising_replicate_is_named():
    with pytest.raises(fs.RunError, match=r"2031.*replicate 3.*ArithmeticError: no luck") as caught:
        schaefer({"replicates": 10, "manager.rule": FRAGILE}).run()
    assert isinstance(caught.value.__cause__, ArithmeticError)


def test_a_dropped_replicate_is_a_result():
    result = schaefer({"replicates": 10, "manager.rule": FRAGILE, "manager.on_error": "drop"}).run()
    (event,) = result.events.itertuples()
    assert (event.replicate, event.year, event.dropped) == (3, 2031, True)
    assert "no luck" in event.detail
    assert result.summary()[["replicates", "dropped"]].to_numpy().tolist() == [[9, 1]]
    assert "9 of 10" in repr(result)
    assert 3 not in set(result.timeseries.replicate)


def test_a_solver_at_its_cap_leaves_a_row(cod, monkeypatch):
    monkeypatch.setattr(baranov, "MAX_ITERATIONS", 0)
    assert set(cod.run().events.event) == {"solver limit"}


def test_an_unbiased_exact_assessor_returns_the_truth(cod):
    scenario = cod.set({"assessor.cv": 0, "assessor.bias": 1})
    estimates = data_seen(scenario, 30.0)[2001].biomass.between(1990, 2000).values
    truth = column(
        scenario.set({"manager.rule": {"kind": "constant_catch", "catch": 30}}), "biomass"
    )
    np.testing.assert_array_equal(estimates, truth[:-1])


def test_a_requirement_may_name_the_only_fleet():
    require = [{"quantity": "f", "fleets": ["trawl"], "max": 1}]
    history = {"catch": 50, "years": 5, "require": require}
    result = schaefer({"fleets": {"trawl": {"share": 1}}, "history": history}).run()
    assert result.table("parameters").attempts.tolist() == [1]


def test_a_rules_parameter_without_a_default_may_differ_by_replicate():
    def share(data, rate):
        return rate * data.biomass.latest

    rule = {"kind": share, "rate": fs.PerReplicate([0.1, 0.2])}
    assert column(schaefer({"replicates": 2, "manager.rule": rule}), "tac")[0] == approx([50, 100])


def test_advice_from_a_manager_without_a_rule_is_refused():
    with pytest.raises(fs.InputError, match=r"manager\.rule: is missing"):
        fs.advise("simulated-fishery", fs.Manager())
