"""The Stock, Fleet, Assessor and Manager against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.support import column, data_seen, grid, schaefer


def lag_one_correlation(values):
    return np.corrcoef(values[:-1].ravel(), values[1:].ravel())[0, 1]


@pytest.fixture
def flat_cod(cod):
    return cod.set({"stock.recruitment": {"kind": "constant", "number": 1}, "years": 20})


def test_the_signal_has_its_mean_cv_and_autocorrelation(flat_cod):
    signal = column(
        flat_cod.set({"stock.signal.autocorrelation": 0.7, "replicates": 4000}), "recruits"
    )
    assert signal.mean() == approx(1, abs=0.01)
    assert [signal[0].std(), signal[-1].std()] == approx([0.4, 0.4], abs=0.025)
    assert lag_one_correlation(np.log(signal)) == approx(0.7, abs=0.01)


def test_a_cycle_and_a_series_join_the_noise(flat_cod):
    series = np.linspace(0.5, 2, 20)
    shaped = flat_cod.set({"stock.signal": {"period": 8, "amplitude": 0.5, "series": series}})
    expected = series * (1 + 0.5 * np.sin(2 * np.pi * np.arange(20) / 8))
    assert (column(shaped, "recruits") / column(flat_cod, "recruits"))[:, 3] == approx(expected)


@pytest.mark.parametrize("first_age", [0, 1, 3])
@pytest.mark.parametrize(
    ("recruitment", "curve"),
    [
        ({"kind": "ricker", "a": 1.5, "b": 0.005}, lambda s: 1.5 * s * np.exp(-0.005 * s)),
        ({"kind": "beverton_holt", "a": 2, "k": 60}, lambda s: 2 * s / (1 + s / 60)),
    ],
)
def test_recruits_come_from_the_spawners_of_their_birth_year(cod, recruitment, curve, first_age):
    changes = {"stock.recruitment": recruitment, "stock.first_age": first_age, "noise": False}
    frame = cod.set(changes).run().timeseries
    assert grid(frame, "recruits")[first_age:] == approx(
        curve(grid(frame, "ssb")[: 12 - first_age])
    )


def test_steepness_is_the_share_of_recruits_at_a_fifth_of_the_spawners(cod):
    curve = {"kind": "beverton_holt", "steepness": 0.7, "unfished_ssb": 500}
    fishery = cod.set({"stock.recruitment": curve, "stock.initial_f": 0, "noise": False}).begin()
    fishery.state("stock").numbers *= 0.2
    frame = fishery.step(2).timeseries
    assert frame.ssb[0] == approx(100)
    assert frame.recruits[1] / frame.recruits[0] == approx(0.7)


def test_the_books_balance_and_profit_moves_capacity(cod):
    frame = cod.run().timeseries
    assert frame.revenue.to_numpy() == approx(4.5e6 * frame.catch)
    cost = 25_000 * frame.capacity + 65_000 * frame.effort + 0.4 * frame.revenue
    assert frame.profit.to_numpy() == approx(frame.revenue - cost)
    rate, capacity = grid(frame, "profit") / grid(frame, "cost"), grid(frame, "capacity")
    growth = 1 + 0.05 * np.vectorize(math.erf)(rate / (0.1 * math.sqrt(2)))
    assert capacity[1:] == approx(capacity[:-1] * growth[:-1])


@given(st.floats(50, 600), st.floats(0.05, 0.8))
def test_effort_is_the_lesser_of_capacity_and_the_regulation(cod, capacity, f):
    frame = cod.set({"fleet.capacity": capacity, "manager.rule.f": f}).run().timeseries
    by_tac = frame.bound == "tac"
    assert frame.catch[by_tac].to_numpy() == approx(frame.tac[by_tac])
    assert frame.effort[~by_tac].to_numpy() == approx(frame.capacity[~by_tac])
    assert (frame.effort <= frame.capacity * (1 + 1e-12)).all()
    assert (frame.catch + frame.shortfall).to_numpy() == approx(frame.tac)


def test_implementation_error_has_its_bias_and_cv():
    error = {"fleet.implementation": {"cv": 0.2, "bias": 1.1}, "replicates": 2000}
    frame = schaefer(error).run().timeseries
    ratio = frame.catch / frame.tac
    assert [ratio.mean(), ratio.std() / ratio.mean()] == approx([1.1, 0.2], abs=0.005)


def test_estimates_and_indices_have_their_errors():
    errors = {"log_sd": 0.3, "bias": 0.8, "autocorrelation": 0.5}
    scenario = schaefer({"assessor": errors, "assessor.sources.survey": {**errors, "q": 2}})
    data = data_seen(scenario.set({"replicates": 1000}))[2039]
    for series, truth in ((data.biomass, 500), (data.survey, 1000)):
        assert series.values.mean() / truth == approx(0.8, abs=0.01)
        assert np.log(series.values).std() == approx(0.3, abs=0.005)
        assert lag_one_correlation(np.log(series.values)) == approx(0.5, abs=0.02)
    assert abs(np.corrcoef(data.biomass.latest, data.survey.latest)[0, 1]) < 0.1


@pytest.mark.parametrize(
    ("rule", "catch"),
    [
        ({"kind": "constant_catch", "catch": 60}, 60),
        ({"kind": "constant_effort", "effort": 0.3}, 150),
        ({"kind": "escapement", "escapement": 420}, 80),
        ({"kind": "escapement", "escapement": 420, "share": 0.5}, 40),
        ({"kind": "escapement", "escapement": 600}, 0),
        ({"kind": "hockey_stick", "f": 0.3, "trigger": 400}, 150),
        ({"kind": "hockey_stick", "f": 0.3, "trigger": 800, "limit": 400}, 37.5),
        ({"kind": "hockey_stick", "f": 0.3, "trigger": 1, "basis": "depletion"}, 75),
    ],
)
def test_rules_at_a_biomass_of_500(rule, catch):
    assert column(schaefer({"manager.rule": rule}), "catch")[0, 0] == approx(catch)


@given(st.integers(0, 3), st.integers(0, 3), st.sampled_from([1, 2]))
def test_an_exact_forecast_removes_any_lag(data_lag, management_lag, seasons):
    lags = {"assessor.data_lag": data_lag, "manager.management_lag": management_lag}
    changes = {"manager.forecast": "to_start", "manager.rule.f": 0.1, "manager.initial_tac": 80}
    f = column(schaefer({**lags, **changes, "seasons": seasons}), "f")
    assert f[management_lag:] == approx(0.1, rel=1e-9)


def test_over_lock_is_the_mean_catch_at_the_target_f():
    at_f = schaefer({"manager.rule.f": 0.1})
    locked = at_f.set({"manager.lock_years": 4, "manager.forecast": "over_lock"})
    assert column(locked, "tac")[:4] == approx(column(at_f, "catch")[:4].mean())


def test_the_tac_keeps_within_its_limits(cod):
    limits = {"max_increase": 0.1, "max_decrease": 0.2, "min_tac": 24, "max_tac": 36}
    tac = column(cod.set({"manager": limits, "replicates": 100}), "tac")
    change = tac[1:] / tac[:-1]
    assert [change.min(), change.max(), tac.min(), tac.max()] == approx([0.8, 1.1, 24, 36])


def test_an_emergency_review_breaks_the_lock_only_where_it_must():
    fishery = schaefer({"replicates": 3, "manager.lock_years": 5, "manager.review_below": 300})
    fishery = fishery.set({"manager.review_above": 700}).begin().step(2)
    fishery.state("stock").numbers *= np.array([0.5, 1.1, 1.6])
    tac = grid(fishery.step(2).timeseries, "tac")
    assert tac[1] == approx(100)
    assert tac[2] == approx([50, 100, 160])


def test_a_rule_for_one_replicate_equals_the_rule_for_all(cod):
    def together(data):
        data.memory["level"] = 0.5 * data.memory.get("level", 150) + 0.5 * data.ssb.latest
        trend = data.ssb.last(4).log().slope()
        return np.where(data.memory["level"] > 170, data.catch_at(0.3), data.tac * (1 + trend))

    @fs.rule(per_replicate=True)
    def singly(data):
        data.memory["level"] = 0.5 * data.memory.get("level", 150) + 0.5 * data.ssb.latest
        if data.memory["level"] > 170:
            return data.catch_at(0.3)
        return data.tac * (1 + data.ssb.last(4).log().slope())

    scenario = cod.set({"manager.forecast": "to_start", "manager.rule": together})
    assert column(scenario.set({"manager.rule": "singly"}), "tac") == approx(
        column(scenario, "tac")
    )


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda data: 9 if data.ssb.latest > 1 else 0, r"per_replicate=True"),
        (lambda data: None, "returned nothing"),
        (lambda data: -1.0, "returned tac = -1"),
        (lambda data: 1 / (0 * data.ssb.latest), "returned tac = inf"),
        (lambda data: np.ones((3, 2)), "not one value for each replicate"),
        (lambda data: data.sbb.latest, "Did you mean 'ssb'"),
        (lambda data: data.ssb, r"is a series. Use its \.latest"),
        (lambda data: np.add(data.ssb.latest, 1, out=data.ssb.latest), "read-only"),
    ],
)
def test_common_slips_in_a_rule_are_explained(cod, rule, message):
    with pytest.raises(fs.RunError, match=f"1990.*{message}"):
        cod.run(rules=[rule])


def test_a_review_in_mid_year_leaves_the_other_replicates_alone():
    noise = {"stock.signal.cv": 0.15, "assessor.cv": 0.2, "fleet.implementation.cv": 0.2}
    timing = {"seasons": 2, "assessor.interval": 0.5, "manager.lock_years": 5}
    scenario = schaefer({**noise, **timing, "replicates": 4, "manager.review_below": 400})
    for replicate, together in enumerate(column(scenario, "catch").T):
        alone = scenario.begin(replicates=[replicate]).step(15)
        assert alone.timeseries["catch"].to_numpy() == approx(together, rel=1e-9)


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
