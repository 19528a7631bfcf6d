"""A user's agent put in the way of a standard link."""

import pytest
from pytest import approx

import fishsim as fs
from tests.support import column


class Council(fs.Agent):
    markup: fs.Number = 1.0

    @fs.at(fs.Phase.DECIDE, reads={"advice": fs.Regulation}, sends={"quota": fs.Regulation})
    def haggle(self, now):
        if advice := now.read("advice"):
            now.send("quota", fs.Regulation(tac=advice.tac * self.markup))


def with_council(scenario, delay=0):
    links = [
        fs.Link(source="manager.regulation", target="council.advice"),
        fs.Link(source="council.quota", target="fleet.regulation", delay=delay),
    ]
    return scenario.set({"agents.council": Council(), "links": links})


@pytest.mark.parametrize(("lag", "delay"), [(0, 0), (2, 0), (1, 1)])
def test_an_agent_in_the_way_keeps_the_lag_and_the_loop(cod, lag, delay):
    direct = cod.set({"manager.management_lag": lag + delay})
    relayed = with_council(cod.set({"manager.management_lag": lag}), delay)
    assert column(relayed, "catch") == approx(column(direct, "catch"))
    assert relayed.loops().growth_per_year == approx(direct.loops().growth_per_year, rel=1e-6)
    assert relayed.graph().graph["loops"]["management"].delay == 1 + lag + delay


def test_an_agent_in_the_way_leaves_the_longest_stable_lag(cod):
    assert with_council(cod).loops().max_stable_lag == cod.loops().max_stable_lag
    with pytest.raises(fs.InputError, match="initial_tac: has no effect"):
        with_council(cod.set({"manager.management_lag": 1, "manager.initial_tac": 9}))


def test_an_output_that_nothing_reads_is_pointed_out(cod):
    link = fs.Link(source="manager.regulation", target="council.advice")
    with pytest.warns(UserWarning, match=r"nothing reads council\.quota"):
        cod.set({"agents.council": Council(), "links": [link]})
