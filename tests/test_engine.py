"""The clock, the random streams, wiring, and copying a run."""

import runpy

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.engine.clock import Clock
from fishsim.engine.streams import Streams
from tests.support import ROOT, column, grid, schaefer


class Relay(fs.Agent):
    """Adds one to what it hears."""

    @fs.at(fs.Phase.DECIDE, reads={"heard": fs.Signal}, sends={"said": fs.Signal})
    def relay(self, now):
        heard = now.read("heard")
        count = heard.value + 1 if heard and now.managed else 0
        now.send("said", fs.Signal(count))
        now.record(count=count)


class Early(fs.Agent):
    @fs.at(fs.Phase.OPEN, reads={"heard": fs.Logbook})
    def listen(self, now):
        now.record(catch=now.read("heard").catch if now.read("heard") else np.nan)


def relays(delay):
    links = [
        {"source": "b.said", "target": "a.heard"},
        {"source": "a.said", "target": "b.heard", "delay": delay},
    ]
    return schaefer({"agents": {"a": Relay(), "b": Relay()}, "links": links})


def test_a_lag_that_is_no_whole_step_names_the_seasons_that_allow_it():
    with pytest.raises(fs.InputError, match=r"assessor.data_lag: 0.25 years.*Set seasons = 4"):
        schaefer({"assessor.data_lag": 0.25})
    with pytest.raises(fs.InputError, match=r"manager.management_lag.*Set seasons = 6"):
        schaefer({"seasons": 2, "manager.management_lag": 0.3333})


@given(st.lists(st.integers(0, 5000), min_size=1, max_size=8), st.integers(-50, 50))
def test_a_draw_is_the_same_in_any_batch(replicates, step):
    whole = Streams(3, np.arange(5001), Clock(2000)).normal("source", step)
    some = Streams(3, np.array(replicates), Clock(1990, 4)).normal("source", (step + 10) * 4)
    np.testing.assert_array_equal(some, whole[replicates])


def test_draws_are_standard_normal_and_unrelated():
    replicates = np.arange(20_000)
    first, second = (Streams(seed, replicates, Clock(2000, 2)) for seed in (1, 2))
    draws = [first.normal("a", step) for step in (0, 1, 2, None)]
    draws += [first.normal("b", 0), second.normal("a", 0), np.roll(draws[0], 1024)]
    assert np.cov(draws) == approx(np.eye(7), abs=0.04)
    assert np.mean(draws, axis=1) == approx(0, abs=0.03)


def test_wiring_that_would_deadlock_is_refused_with_its_cycle():
    with pytest.raises(fs.InputError, match=r"a.relay -> b.relay -> a.relay. Give one link"):
        relays(delay=0)


def test_within_a_phase_the_sender_goes_first():
    frame = relays(delay=1).run().timeseries
    assert frame.b_count[:3].tolist() == [1, 3, 5]
    assert frame.a_count[:3].tolist() == [2, 4, 6]


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ({"source": "fleet.logbook"}, "sent in phase CLOSE, after early.heard is read.*delay"),
        ({"source": "fleet.logbok", "delay": 1}, "Did you mean 'fleet.logbook'"),
        ({"source": "stock.status"}, "sends StockStatus, but early.heard reads Logbook"),
        (None, "nothing is linked to early.heard"),
    ],
)
def test_bad_wiring_is_refused(link, message):
    links = [{"target": "early.heard", **link}] if link else []
    with pytest.raises(fs.InputError, match=message):
        schaefer({"agents.early": Early(), "links": links})


def test_a_new_agent_finds_the_equilibrium_as_its_past():
    link = {"source": "fleet.logbook", "target": "early.heard", "delay": 3}
    scenario = schaefer({"agents.early": Early(), "links": [link], "manager.rule.f": 0.1})
    assert column(scenario, "early_catch")[:4, 0] == approx([100, 100, 100, 50])


def test_a_failing_agent_is_named_with_the_year():
    class Broken(fs.Agent):
        @fs.at(fs.Phase.RECORD)
        def divide(self, now):
            now.record(ratio=1 / (now.year - 2028))

    with pytest.raises(
        fs.RunError,
        match=r"broken failed in 2028, at line \d+ of test_engine.py: ZeroDivisionError",
    ) as caught:
        schaefer({"agents.broken": Broken()}).run()
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_the_graph_names_mohns_three_loops(cod):
    graph = cod.set({"manager.management_lag": 2}).graph()
    assert isinstance(graph, nx.MultiDiGraph)
    assert set(graph) == {"stock", "fleet", "assessor", "manager"}
    loops = graph.graph["loops"]
    assert {loop.family for loop in loops.values()} == {"biological", "economic", "management"}
    assert (loops["biological"].path, loops["biological"].delay) == ("stock -> stock", 1)
    assert (loops["economic"].path, loops["economic"].delay) == ("fleet -> stock -> fleet", 1)
    assert loops["management"].path == "stock -> assessor -> manager -> fleet -> stock"
    assert loops["management"].delay == 3


def test_a_users_agent_joins_the_graph_and_the_results():
    scenario = runpy.run_path(ROOT / "scenarios/custom_agent.py")["cod_with_market"]
    assert (
        scenario.graph().graph["loops"]["market"].path
        == "fleet -> stock -> fleet -> market -> fleet"
    )
    frame = scenario.run(replicates=3, years=10).timeseries
    assert frame.revenue.to_numpy() == approx(frame.catch * frame.market_price * 1000)
    assert frame.market_price.std() > 100


@given(st.integers(0, 11), st.sampled_from([1, 2]), st.integers(0, 3), st.integers(1, 4))
def test_a_copy_continues_to_the_same_numbers(cod, pause, seasons, lag, lock):
    def remembering(data):
        data.memory["f"] = 0.5 * data.memory.get("f", 0.2) + 0.15 * data.depletion.latest
        return fs.Advice(f=data.memory["f"])

    timing = {"seasons": seasons, "manager.management_lag": lag, "manager.lock_years": lock}
    memory = {"stock.signal.autocorrelation": 0.5, "manager.forecast": "over_lock"}
    scenario = cod.set({**timing, **memory, "manager.rule": remembering})
    original = scenario.begin().step(pause + (seasons - 1) / 2)
    twin, left = original.copy(), 2002 - original.year
    original.state("stock").numbers *= 0.5
    original.step(left)
    whole = scenario.run().timeseries.drop(columns="rule")
    pd.testing.assert_frame_equal(twin.step(left).timeseries, whole, check_exact=True)
    assert not original.timeseries.equals(whole)


def test_a_running_fishery_can_change_its_rule_but_not_its_lags():
    fishery = schaefer().begin().step(5)
    assert grid(fishery.set({"manager.rule.f": 0.1}).step().timeseries, "tac")[4:, 0] == approx(
        [100, 50]
    )
    with pytest.raises(fs.InputError, match="lags cannot change"):
        fishery.set({"assessor.data_lag": 2})
    with pytest.raises(fs.InputError, match="ends when 2040 opens"):
        fishery.step(11)


@pytest.mark.parametrize("seasons", [4, 12])
def test_under_a_constant_f_seasons_change_no_annual_number(cod, seasons):
    direct = {"manager.control": "f", "manager.rule.f": 0.3, "stock.signal.cv": 0.3}
    for scenario in (cod.set(direct), schaefer({**direct, "stock.signal.cv": 0.05})):
        seasonal = scenario.set({"seasons": seasons}).run()
        pd.testing.assert_frame_equal(seasonal.timeseries, scenario.run().timeseries, rtol=1e-10)
        by_year = seasonal.table("seasons").groupby(["replicate", "year"]).catch.sum()
        assert by_year.to_numpy() == approx(seasonal.timeseries.catch)


def test_half_a_year_of_lag_lies_between_none_and_one():
    growing = schaefer({"seasons": 2, "stock.initial_f": 0.3, "manager.rule.f": 0.1})
    tacs = [column(growing.set({"assessor.data_lag": lag}), "tac")[1, 0] for lag in (0, 0.5, 1)]
    mid_year = 250 + (75 - 26.25) / 2
    assert tacs == approx([30, 0.05 * 250 + 0.05 * (mid_year + 25), 25])


@given(st.lists(st.floats(0.1, 0.3), min_size=3, max_size=3))
def test_a_parameter_may_differ_by_replicate(cod, values):
    keys = ("stock.natural_mortality", "manager.rule.f", "assessor.cv", "fleet.max_change")
    batch = cod.set({"replicates": 3, **dict.fromkeys(keys, fs.PerReplicate(values))})
    last = cod.set({"replicates": 3, **dict.fromkeys(keys, values[2])})
    assert column(batch, "profit")[:, 2] == approx(column(last, "profit")[:, 2], rel=1e-9)


def test_running_never_alters_a_scenario(cod):
    before = cod.settings(complete=True)
    first = cod.run().timeseries
    cod.set({"manager.lock_years": 5, "assessor.sources.survey.cv": 0.1}).run()
    assert cod.settings(complete=True) == before
    pd.testing.assert_frame_equal(first, cod.run().timeseries, check_exact=True)


def test_a_change_that_could_not_act_is_refused(cod):
    with pytest.raises(fs.InputError, match=r"fleet\.capacity: is fixed"):
        cod.begin().step().set({"fleet.capacity": 10})
    history = {"catch": 50, "years": 10, "depletion": 0.5, "adjust": "stock.K"}
    solved = schaefer({"stock.initial_f": 0, "history": history})
    with pytest.raises(fs.InputError, match=r"stock\.K: is fixed"):
        solved.set({"changes": [{"year": 2026, "set": {"stock.K": 5000}}]})


def test_a_change_by_hand_equals_a_scheduled_one():
    by_hand = schaefer().begin().step().set({"stock.K": 2000}).step(14)
    scheduled = schaefer({"changes": [{"year": 2026, "set": {"stock.K": 2000}}]})
    assert grid(by_hand.timeseries, "depletion") == approx(column(scheduled, "depletion"))


def test_the_table_of_parameters_holds_those_that_the_run_began_with():
    later = [{"year": 2030, "set": {"stock.r": fs.PerReplicate([0.8])}}]
    result = schaefer({"stock.r": fs.PerReplicate([0.4]), "changes": later}).run()
    assert result.table("parameters")["stock.r"].tolist() == [0.4]
