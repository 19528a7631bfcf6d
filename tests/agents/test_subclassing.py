"""The methods that a subclass may override, and declared states."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import column, schaefer


def test_a_stock_may_recruit_and_die_in_its_own_way():
    class Lagoon(fs.SchaeferStock):
        def recruits(self, now, ssb):
            return super().recruits(now, ssb) * (0.5 if now.year == 2025 else 1)

        def extra_mortality(self, now):
            return np.log(2) if now.year == 2026 else 0.0

    biomass = column(schaefer({"stock": Lagoon(r=0.4, K=1000, initial_f=0.2)}), "biomass")[:3, 0]
    assert biomass == approx([500, 450, 450 + 99 - 90 - 225])


def test_a_fleet_may_hold_back_set_prices_and_invest_in_its_own_way():
    class Careful(fs.Fleet):
        def most_effort(self, now, capacity):
            return capacity / 2

        def price_on(self, now, stock):
            return 2 * super().price_on(now, stock)

        def next_capacity(self, now, capacity, profit, cost):
            return capacity + profit / 1000

    frame = schaefer({"fleet": Careful(capacity=0.1, price=3)}).run().timeseries
    assert [frame.catch[0], frame.revenue[0], frame.capacity[1]] == approx([25, 150, 0.25])


def test_an_assessor_and_a_manager_may_keep_their_own_counsel():
    class Hopeful(fs.Assessor):
        def error(self, now, step, status):
            return np.where(status.biomass < 600, 1.1, 1.0)

        def is_due(self, now):
            return now.year in (2025, 2030)

    class Generous(fs.Manager):
        def begin(self, now):
            now.state.decisions = 0
            super().begin(now)

        def is_due(self, now):
            return now.managed and now.year != 2026

        def amend(self, now, advice, data):
            now.state.decisions += 1
            return fs.Advice(f=advice.f + 0.01 * now.state.decisions)

    manager = Generous(rule={"kind": "target_f", "f": 0.1})
    tac = column(schaefer({"assessor": Hopeful(data_lag=0), "manager": manager}), "tac")
    assert tac[:3, 0] == approx([60.5, 60.5, 66])


class Seen(fs.State):
    total: float = 0.0
    notes: list = []  # noqa: RUF012


class Counter(fs.Agent):
    State = Seen
    slip: bool = False

    @fs.at(fs.Phase.RECORD)
    def count(self, now):
        now.state.total += now.managed
        now.state.notes.append(now.year)
        if self.slip:
            now.state.totl = 0


class Undeclared(fs.Agent):
    @fs.at(fs.Phase.RECORD)
    def count(self, now):
        now.state.last = now.year


def test_a_declared_state_starts_afresh_and_is_copied():
    scenario = schaefer({"agents.counter": Counter()})
    fishery = scenario.begin().step(2)
    later = fishery.copy().step(3)
    assert [one.state("counter").total for one in (fishery, later, scenario.begin())] == [2, 5, 0]
    assert fishery.state("counter").notes[-3:] == [2024, 2025, 2026]


def test_an_agent_that_misspells_its_own_state_is_stopped():
    with pytest.raises(fs.RunError, match=r"counter failed: .* no 'totl'. Did you mean 'total'"):
        schaefer({"agents.counter": Counter(slip=True)}).run()


@pytest.mark.parametrize(
    ("agent", "name", "value", "message"),
    [
        ("stock", "number", 1, r"stock\.number: is unknown.* Did you mean 'numbers'"),
        ("stock", "ssb", 1, "is worked out afresh"),
        ("stock", "numbers", np.ones(7), r"has the shape \(3, 1\)"),
        ("fleet", "capacity", 1, "is unknown"),
        ("counter", "totals", 1, "Did you mean 'total'"),
    ],
)
def test_a_shock_that_could_not_act_is_refused(agent, name, value, message):
    fishery = schaefer({"agents.counter": Counter()}).begin()
    with pytest.raises(fs.InputError, match=message):
        setattr(fishery.state(agent), name, value)


def test_a_shock_may_be_a_plain_number_and_an_undeclared_state_takes_anything():
    fishery = schaefer({"agents.free": Undeclared(), "replicates": 2}).begin()
    fishery.state("stock").numbers = 300
    fishery.state("free").anything = 1
    assert fishery.step().timeseries.biomass.tolist() == [300, 300]
    assert vars(fishery.state("free")) == {"last": 2025, "anything": 1}
