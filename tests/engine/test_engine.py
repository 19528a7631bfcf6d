"""The engine links and orders any agents, and names one that fails."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import column, schaefer


class Relay(fs.Agent):
    """Adds one to what it hears."""

    @fs.at(fs.Phase.DECIDE, reads={"heard": fs.Signal}, sends={"said": fs.Signal})
    def relay(self, now):
        heard = now.read("heard")
        count = heard.value + 1 if heard and now.managed else 0
        now.send("said", fs.Signal(count))
        now.record(count=count)


def relays(delay):
    links = [
        {"source": "b.said", "target": "a.heard"},
        {"source": "a.said", "target": "b.heard", "delay": delay},
    ]
    return schaefer({"agents": {"a": Relay(), "b": Relay()}, "links": links})


class Early(fs.Agent):
    @fs.at(fs.Phase.OPEN, reads={"heard": fs.Logbook})
    def listen(self, now):
        now.record(catch=now.read("heard").catch if now.read("heard") else np.nan)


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
