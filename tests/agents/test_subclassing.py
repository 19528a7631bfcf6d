"""The methods that a subclass may override, and declared states."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import assert_same_results, column, schaefer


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
        ("stock", "numbers", np.nan, "would become NaN"),
        ("stock", "numbers", -5, "cannot be negative"),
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


@pytest.mark.parametrize("lag", [0, 5])
def test_an_override_leaves_the_steady_past_alone(lag):
    class Preyed(fs.SchaeferStock):
        def recruits(self, now, ssb):
            return 50

        def extra_mortality(self, now):
            return 0.1

    stock = Preyed(r=0.4, K=1000, initial_f=0.2)
    biomass = column(schaefer({"stock": stock, "assessor.data_lag": lag}), "biomass")
    assert biomass[:2, 0] == approx([500, 500 * np.exp(-0.1) + 50 - 100])


@pytest.mark.parametrize(
    ("kind", "method", "answer", "message"),
    [
        (fs.SchaeferStock, "extra_mortality", np.nan, "extra_mortality gave nan"),
        (fs.SchaeferStock, "recruits", np.ones(7), r"recruits gave the shape \(7,\)"),
        (fs.Fleet, "most_effort", -1, "most_effort gave -1. Give a number from 0 up"),
        (fs.Fleet, "price_on", 1, "price: is missing.* price_on is idle"),
        (fs.Fleet, "next_capacity", 1, "needs a price and a capacity"),
        (fs.Assessor, "error", None, "error gave NoneType"),
        (fs.Assessor, "is_due", np.array([True]), "Give True or False"),
        (fs.Manager, "amend", 0.1, "amend gave float. Give an fs.Advice"),
        (fs.Manager, "amend", fs.Advice(tac=np.nan), "amend gave tac nan"),
    ],
)
def test_an_unsound_answer_is_named_even_from_a_mixin(kind, method, answer, message):
    mixin = type("Mixin", (), {method: lambda *given: answer})
    own = type("Own", (mixin, kind), {"__module__": __name__})
    role = kind.__name__.lower().removeprefix("schaefer")
    usual = {k: v for k, v in getattr(schaefer(), role).settings().items() if k != "kind"}
    with pytest.raises(fs.FishsimError, match=message):
        schaefer({role: own(**usual)}).run()


class Triennial(fs.Manager):
    until: int = 9999

    def is_due(self, now):
        return now.managed and (now.year % 3 == 0 or now.year > self.until)


def test_the_feedback_analysis_finds_the_period_of_an_own_schedule():
    rule, quick = {"kind": "target_f", "f": 0.8}, {"stock.r": 1.6, "stock.initial_f": 0.8}
    found = schaefer({**quick, "manager": Triennial(rule=rule)}).loops()
    assert found.growth_per_year == approx(abs(1 - 3 * 0.8) ** (1 / 3))
    irregular = schaefer({**quick, "manager": Triennial(rule=rule, until=2040)}).loops()
    assert "manager is due never repeat" in irregular.verdict


def test_an_amendment_may_pass_on_advice_that_is_held():
    class Same(fs.Manager):
        def amend(self, now, advice, data):
            return advice

    manager = Same(rule=lambda data: np.array([50, np.nan]), on_error="hold")
    assert column(schaefer({"manager": manager, "replicates": 2}), "tac")[0] == approx([50, 100])


def test_a_subclass_travels_to_workers():
    scenario = schaefer({"manager": Triennial(rule={"kind": "target_f", "f": 0.1})})
    vary = {"seed": [1, 2]}
    assert_same_results(scenario.run(vary=vary, workers=2), scenario.run(vary=vary))


def test_a_misspelt_override_is_pointed_out():
    with pytest.warns(UserWarning, match=r"nothing calls Slip\.ammend\. Did you mean 'amend'"):

        class Slip(fs.Manager):
            def ammend(self, now, advice, data): ...


def test_a_plugins_kinds_reach_workers_from_named_tables(cli):
    Path("own.py").write_text(
        "import fishsim as fs\n"
        "class Half(fs.Manager):\n"
        "    def amend(self, now, advice, data): return fs.Advice(tac=advice.tac / 2)\n"
        "@fs.rule\n"
        "def forty(data): return 40.0\n"
    )
    Path("own.toml").write_text(
        'base = "shared-stock"\nmanagers.north = { kind = "Half", rule = "forty" }\n'
    )
    cli(
        *[
            "run",
            "own.toml",
            "--plugin",
            "own.py",
            "--years",
            "2",
            "--vary",
            "seed=1,2",
            "--workers",
            "2",
            "--out",
            "o",
        ]
    )
    assert fs.open_result("o").table("fleets").query("fleet == 'north'").tac.eq(20).all()
