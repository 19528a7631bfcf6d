"""Production models, growth, pulses, distributions, data sources and conditioning."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.evaluation import runner
from tests.support import column, data_seen, grid, schaefer

GROWN = fs.load("geromont-butterworth").only("CC4").set({"replicates": 40})
TWO_AGES = fs.Scenario(
    years=2,
    replicates=1,
    stock=fs.Stock(
        natural_mortality=0.4,
        weights=[1, 2],
        maturity=[0, 1],
        initial_numbers=[100, 50],
        recruitment={"kind": "constant", "number": 100},
    ),
    fleet=fs.Fleet(selectivity=[0.5, 1]),
    manager=fs.Manager(rule={"kind": "target_f", "f": 0.6}, control="f"),
)


@pytest.mark.parametrize(
    ("stock", "f_msy", "biomass_msy"),
    [
        ({"kind": "fox"}, 0.4, 1000 / np.e),
        ({"kind": "pella_tomlinson", "p": 1}, 0.2, 500),
        ({"kind": "pella_tomlinson", "p": 3}, 0.1, 1000 / 4 ** (1 / 3)),
    ],
)
def test_production_models_stay_at_their_msy(stock, f_msy, biomass_msy):
    scenario = schaefer({"stock": {**stock, "r": 0.4, "K": 1000, "initial_f": f_msy}, "years": 100})
    points = scenario.reference_points().iloc[0]
    assert [points.f_msy, points.biomass_msy] == approx([f_msy, biomass_msy], rel=1e-12)
    assert column(scenario.set({"manager.rule.f": f_msy}), "biomass") == approx(
        biomass_msy, rel=1e-9
    )


@pytest.mark.parametrize("name", ["geromont-butterworth", "hurtado-ferro", "bentley-adam"])
def test_every_shipped_stock_stays_at_its_own_msy(name):
    from fishsim.running.conditioning import median_of

    scenario = median_of(fs.load(name).only()).set({"noise": False, "replicates": 1})
    at_rest = dict.fromkeys(
        ["history", "environment", "stock.signal", "assessor", "manager", "performance"]
    )
    at_rest |= dict.fromkeys(
        f"stock.{k}" for k in ("initial_numbers", "initial_weights", "previous_biomass")
    )
    scenario = scenario.set(
        {**at_rest, "fleet.effort_index_years": None, "manager.rule": {"kind": "target_f", "f": 0}}
    )
    points = scenario.reference_points().iloc[0]
    held = {"stock.initial_f": points.f_msy, "manager.rule.f": points.f_msy, "manager.control": "f"}
    frame = scenario.set(held).run().timeseries
    for quantity, steady in (("ssb", points.ssb_msy), ("catch", points.msy), ("f", points.f_msy)):
        assert grid(frame, quantity) == approx(steady, rel=1e-9)


def test_msy_does_not_depend_on_a_distant_ceiling_on_f():
    near, far = (
        GROWN.set({"stock.max_f": f, "history": None}).reference_points() for f in (3, 1000)
    )
    assert far.f_msy.to_numpy() == approx(near.f_msy)


@pytest.mark.parametrize(
    ("fishing", "removed"),
    [("pope", 1 - np.exp([-0.3, -0.6])), ("pulse", np.array([0.5, 1]) * (1 - np.exp(-0.6)))],
)
def test_a_pulse_by_hand(fishing, removed):
    frame = TWO_AGES.set({"stock.fishing": fishing, "stock.pulse_timing": 0.25}).run().timeseries
    assert frame.catch[0] == approx(100 * removed.sum() * np.exp(-0.1))
    assert frame.ssb[1] == approx(2 * np.exp(-0.4) * ([100, 50] @ (1 - removed)))
    assert frame.f[0] == approx(0.6)


@pytest.mark.parametrize(
    ("cap", "tac", "catch"), [(None, 500, 150), (0.6, 500, 120), (0.6, 110, 110)]
)
def test_a_pulse_takes_no_more_than_there_is(cap, tac, catch):
    pulse = {"fishing": "pulse", "pulse_timing": 0, "max_removal": cap, "max_f": 30}
    manager = fs.Manager(rule={"kind": "constant_catch", "catch": tac})
    assert TWO_AGES.set({"stock": pulse, "manager": manager}).run().timeseries.catch[0] == approx(
        catch
    )


@given(st.sampled_from(["baranov", "pope", "pulse"]), st.floats(0.05, 0.3))
def test_the_ceiling_on_the_harvest_rate_holds(fishing, rate):
    frame = (
        TWO_AGES.set({"stock.fishing": fishing, "stock.max_harvest_rate": rate / 2})
        .run()
        .timeseries
    )
    assert (frame.catch / frame.biomass).to_numpy() == approx(rate / 2)
    assert set(frame.bound) == {"stock"}


def test_mortality_may_differ_by_age():
    frame = (
        TWO_AGES.set({"stock.natural_mortality": [0.1, 0.7], "manager.rule.f": 0}).run().timeseries
    )
    assert frame.ssb[1] == approx(2 * (100 * np.exp(-0.1) + 50 * np.exp(-0.7)))


def test_mean_length_and_catch_weights_are_those_at_the_pulse():
    growth = {"ages": 2, "l_inf": 100, "k": 0.5, "a": 1e-3}
    stock = {"weights": None, "growth": growth, "fishing": "pulse"}
    scenario = TWO_AGES.set(
        {"stock": stock, "assessor.sources.mean_length": {}, "manager.control": None}
    )
    lengths = 100 * (1 - np.exp(-0.5 * np.array([1.5, 2.5])))
    data = data_seen(scenario, 100.0)[2026]
    assert data.mean_length.latest == approx(lengths.mean())
    cpue = data_seen(scenario.set({"assessor.sources.cpue": {}}), 100.0)[2026].cpue.latest
    assert cpue == approx(50 * 1e-3 * (lengths**3).sum() * np.exp(-0.2))


def test_selectivity_shifts_steadily():
    shift = {"to": [1, 1], "first_year": 2026, "last_year": 2027}
    fishery = TWO_AGES.set({"fleet.selectivity_shift": shift, "years": 4}).begin()
    seen = [fishery.step().state("fleet").gear.selectivity[0, 0] for _ in range(4)]
    assert seen == [0.5, 0.75, 1, 1]


def test_selectivity_noise_has_mean_one_and_is_fresh_for_each_age():
    fishery = TWO_AGES.set({"fleet.selectivity_noise.log_sd": 0.4}).begin(replicates=20_000)
    selectivity = fishery.step().state("fleet").gear.selectivity
    assert selectivity.mean(axis=1) == approx([0.5, 1], rel=0.01)
    assert np.cov(np.log(selectivity)) == approx(0.16 * np.eye(2), abs=0.005)


def test_distributions_are_drawn_for_each_replicate():
    varying = {"stock.r": fs.Uniform(0.3, 0.5), "stock.K": {"lognormal": [1000, 0.2]}}
    scenario = schaefer({**varying, "manager.rule.f": fs.Normal(0.1, 0.02), "replicates": 5000})
    result = scenario.run(years=1)
    drawn, first = result.table("parameters"), result.timeseries
    assert np.quantile(drawn["stock.r"], [0, 0.25, 1]) == approx([0.3, 0.35, 0.5], abs=0.005)
    assert [drawn["stock.K"].median(), np.log(drawn["stock.K"]).std()] == approx(
        [1000, 0.2], rel=0.02
    )
    assert [first.f.mean(), first.f.std()] == approx([0.1, 0.02], rel=0.03)
    assert first.biomass.to_numpy() == approx(drawn["stock.K"] * (1 - 0.2 / drawn["stock.r"]))
    assert column(scenario.set({"noise": False, "replicates": 1}), "catch")[0] == approx(50)
    with pytest.raises(fs.InputError, match="must be above 0, but can reach -0.4"):  # noqa: RUF043
        schaefer({"stock.r": fs.Normal(0.4, 0.2)})


def test_an_index_can_be_hyperstable_and_creep():
    cpue = {"q": 3, "hyperstability": 0.5, "creep": 0.02}
    seen = data_seen(schaefer({"assessor.sources.cpue": cpue}))[2030].cpue
    assert seen.last(2).values[:, 0] == approx(3 * 500**0.5 * 1.02 ** np.array([3, 4]))


@pytest.mark.parametrize(("detected", "reported"), [(True, 96), (False, 80)])
def test_overfishing_may_go_unreported(detected, reported):
    error = {"bias": 1.2, "detected": detected, "in_history": True}
    scenario = schaefer({"fleet.implementation": error, "history.catch": [80, 80]})
    assert data_seen(scenario, 80.0)[2028].catch.values == approx(reported)
    assert scenario.run().table("history").catch.to_numpy() == approx(96)


def test_each_replicate_is_conditioned_under_its_own_deviations():
    result = GROWN.run()
    opening = result.timeseries.query("year == 2010").depletion.to_numpy()
    assert opening == approx(result.table("parameters")["history.depletion"], abs=2e-6)
    assert opening.std() > 0.04
    assert result.events.empty
    in_blocks = runner.run(GROWN, block=7).timeseries
    pd.testing.assert_frame_equal(in_blocks, result.timeseries, rtol=1e-9)


def test_a_depletion_that_cannot_be_reached_is_counted():
    history = {"catch": [10, 10], "depletion": fs.PerReplicate([0.6, 1.5]), "adjust": "stock.K"}
    events = schaefer({"history": history, "replicates": 2}).run().events
    assert events[["replicate", "event"]].to_numpy().tolist() == [[1, "not conditioned"]]


def test_a_history_can_follow_a_straight_line():
    scenario = fs.load("ohshimo-naya").set(
        {"history.straight": True, "noise": False, "replicates": 3}
    )
    biomass = grid(scenario.run(rules=["set-3"]).table("history"), "biomass")
    assert biomass[:, 2] == approx(np.linspace(7500, 2500, 21)[:-1])


def test_rejection_keeps_only_histories_that_meet_the_requirements():
    history = {"catch": [60] * 10, "require": [{"quantity": "depletion", "min": 0.6}]}
    start = {"stock.initial_f": 0, "stock.K": fs.Uniform(200, 1000), "replicates": 600}
    scenario = schaefer({**start, "history": history})
    result, free = scenario.run(), scenario.set({"history.require": None}).run()
    assert result.table("history").depletion.min() >= 0.6
    passing = (free.table("history").groupby("replicate").depletion.min() >= 0.6).to_numpy()
    attempts = result.table("parameters").attempts.to_numpy()
    np.testing.assert_array_equal(attempts == 1, passing)
    assert 1 / attempts.mean() == approx(passing.mean(), abs=0.04)
    pd.testing.assert_frame_equal(runner.run(scenario, block=250).timeseries, result.timeseries)
    with pytest.raises(fs.InputError, match=r"history.require: .* met these in none"):
        scenario.set({"stock.K": 200, "replicates": 2}).run()
