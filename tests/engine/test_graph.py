"""The graph of agents and its named loops."""

import runpy

import networkx as nx
from pytest import approx

import fishsim as fs
from tests.support import ROOT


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


def test_density_dependent_weights_add_a_balancing_loop():
    sardine = fs.load("hurtado-ferro").only("CF").set({"manager.rule.f": 0.3})
    assert sardine.graph().graph["loops"]["density"].path == "stock -> stock"
    assert sardine.loops().loops.set_index("name").sign["density"] == "balancing"
    assert "environment" in sardine.graph()
