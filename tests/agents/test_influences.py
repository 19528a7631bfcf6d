"""The ports through which any agent kills a stock's fish or scales its recruits."""

import runpy

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import aged, by_year
from tests.support import ROOT, column, schaefer


def sending(port, *values):
    class Sender(fs.Agent):
        place: int

        @fs.at(fs.Phase.ENVIRONMENT, sends={"out": fs.Signal})
        def send(self, now):
            now.send("out", fs.Signal(values[self.place]))

    agents = {f"sender{i}": Sender(place=i) for i in range(len(values))}
    links = [{"source": f"{name}.out", "target": f"stock.{port}"} for name in agents]
    return {"agents": agents, "links": links}


def from_start(changes):
    return {"changes": [{"year": 2000, "set": changes}]}


@pytest.mark.parametrize("fishing", ["baranov", "pope", "pulse"])
@pytest.mark.parametrize(
    ("sent", "total"),
    [((0.05, 0.1), 0.35), ((np.array([[0.3], [0.1], [0], [0], [0]]),), [0.5, 0.3, 0.2, 0.2, 0.2])],
)
def test_mortality_is_added_to_the_stocks_own_from_start(fishing, sent, total):
    fixed = {"manager.control": "f", "stock.fishing": fishing, "seasons": 2, "assessor.data_lag": 3}
    preyed_on = aged({**fixed, **sending("mortality", *sent)})
    twin = aged({**fixed, **from_start({"stock.natural_mortality": total})})
    assert_frame_equal(by_year(preyed_on), by_year(twin))


def test_factors_on_recruitment_multiply():
    twin = aged(from_start({"stock.signal.bias": 0.4}))
    assert_frame_equal(by_year(aged(sending("recruitment", 0.5, 0.8))), by_year(twin))


@pytest.mark.parametrize("seasons", [1, 4])
def test_without_ages_they_act_on_opening_biomass_and_on_the_surplus(seasons):
    eaten = schaefer({**sending("mortality", 0.1), "seasons": seasons})
    assert column(eaten, "biomass")[1] == approx(500 * np.exp(-0.1))
    assert column(schaefer(sending("recruitment", 0.5)), "biomass")[1] == approx(450)


@pytest.mark.parametrize(
    ("value", "message"),
    [(np.nan, "sender0.out sent nan"), (-1.0, "sent -1"), (np.ones(3), r"the shape \(3,\)")],
)
def test_a_value_that_makes_no_sense_stops_the_run(value, message):
    with pytest.raises(fs.RunError, match=f"stock failed in 2000.*{message}"):
        aged(sending("mortality", value)).run()


def test_the_predator_and_its_prey_settle_where_the_closed_form_says():
    sea = runpy.run_path(ROOT / "scenarios/predator_and_prey.py")["sea"]
    found, cod = sea.loops(), 1000 * (1 - 0.1 / 0.3)
    eaten = 1 - np.exp(-0.0004 * cod)
    assert found.equilibrium["biomass.herring"] == approx(5000 * (1 - (0.2 + eaten) / 0.8))
    assert found.stable


def test_the_loop_between_a_predator_and_its_prey_is_found_and_balances():
    class Between(fs.Agent):
        @fs.at(
            fs.Phase.OBSERVE,
            reads={"prey": fs.StockStatus, "predator": fs.StockStatus},
            sends={"deaths": fs.Signal, "food": fs.Signal},
        )
        def eat(self, now):
            now.send("deaths", fs.Signal(now.read("predator").biomass * 1e-4))
            now.send("food", fs.Signal(now.read("prey").biomass / 400))

    ends = [
        ("sprat.status", "between.prey", 0),
        ("cod.status", "between.predator", 0),
        ("between.deaths", "sprat.mortality", 0),
        ("between.food", "cod.recruitment", 1),
    ]
    links = [fs.Link(source=source, target=target, delay=delay) for source, target, delay in ends]
    sea = schaefer(
        {
            "stocks": {"sprat": {}, "cod": {}},
            "fleets": {f"on_{s}": {"on": {s: {}}} for s in ("sprat", "cod")},
            "agents.between": Between(),
            "links": links,
        }
    )
    loop = sea.loops().loops.set_index("name").loc["between"]
    assert (loop.path, loop.sign) == ("sprat -> between -> cod -> between -> sprat", "balancing")
