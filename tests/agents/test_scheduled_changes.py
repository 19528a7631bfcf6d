"""Only the named quantity changes, from the date named, and nothing is derived again."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import TWO_GEARS, aged, by_year
from tests.support import column, data_seen, schaefer


def from_(year, changes, years=None):
    return {"changes": [{"year": year, "years": years, "set": changes}]}


@pytest.mark.parametrize(
    "change",
    [
        {"stock.natural_mortality": 0.4},
        {"stock.weights": [0.1, 0.3, 0.6, 0.9, 1.2]},
        {"stock.maturity": [0, 0, 0.5, 1, 1]},
        {"stock.plus_group": False},
    ],
)
@pytest.mark.parametrize(("year", "past"), [(2003, {}), (1997, {"history.catch": [20] * 3})])
def test_the_stock_recruit_curve_is_fixed_at_the_start(change, year, past):
    virgin = by_year(aged({"stock.initial_f": 0})).iloc[0]
    ratio = 4 * 0.7 / 0.3
    curve = {"a": ratio * virgin.recruits / 1000, "k": 1000 / (ratio - 1)}
    same_curve = {"stock.recruitment": {"steepness": None, "unfished_ssb": None, **curve}}
    changed = aged({**past, **from_(year, change)})
    assert_frame_equal(by_year(changed), by_year(changed.set(same_curve)), rtol=1e-9)
    frame = by_year(changed)
    assert frame.depletion.to_numpy() == approx(frame.ssb / 1000)
    assert frame.ssb[2011] < 0.9 * by_year(aged(past)).ssb[2011]


def test_a_new_steepness_refers_to_the_unfished_stock_of_the_start():
    change = {"stock.recruitment.steepness": 0.4, "stock.natural_mortality": 0.3}
    unfished = by_year(aged({"stock.initial_f": 0})).recruits[2000]
    frame = by_year(aged(from_(2003, change)))
    share = frame.depletion[2005]
    assert frame.recruits[2006] == approx(unfished * 1.6 * share / (0.6 + share))


def test_reference_points_and_the_opening_stay_as_they_were():
    poorer = from_(2027, {"stock.r": 0.1, "stock.K": 400})
    at_msy = schaefer({**poorer, "manager.rule": lambda data: data.reference("msy")})
    assert column(at_msy, "tac") == approx(100)
    past = {"history.catch": [100] * 3, **from_(2022, {"stock.K": 2000})}
    result = schaefer(past).run()
    assert result.table("history").biomass[:2].tolist() == approx([500, 550])
    assert result.table("reference").msy.item() == approx(100)
    depleted = aged({"stock.initial_f": None, "stock.initial_depletion": 0.3})
    assert column(depleted.set(from_(2005, {"stock.max_f": 0.05})), "f")[5:] == approx(0.05)


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize(
    ("key", "series"),
    [("sources.survey.q", "survey"), ("sources.catch.bias", "catch"), ("bias", "biomass")],
)
def test_an_observation_changes_by_the_date_that_it_describes(lag, key, series):
    watched = {"assessor.data_lag": lag, "assessor.sources.survey": {}}
    seen = data_seen(schaefer({**watched, **from_(2030, {f"assessor.{key}": 2.0}, 3)}))[2039][
        series
    ]
    ratio = seen.between(2028, 2034).values[:, 0] / seen.values[0, 0]
    assert ratio == approx([1, 1, 2, 2, 2, 1, 1])


def test_a_new_mean_of_the_environment_reaches_the_stock():
    felt = {"environment.mean": 10.0, "stock.signal.environment_effect": -0.5}
    recruits = by_year(aged({**felt, **from_(2003, {"environment.mean": 12.0})})).recruits
    assert recruits[2003] / recruits[2002] == approx(np.exp(-1))


def test_a_new_rate_carries_on_from_the_level_reached():
    warming = schaefer({"environment.trend": 0.1, **from_(2028, {"environment.trend": 1.0}, 2)})
    assert np.diff(column(warming, "environment")[:7, 0]) == approx([0.1, 0.1, 1, 1, 0.1, 0.1])
    creep = {"assessor.sources.survey.creep": 0.01, "assessor.data_lag": 2}
    faster = from_(2028, {"assessor.sources.survey.creep": 0.1}, 2)
    index = data_seen(schaefer({**creep, **faster}))[2039].survey.between(2025, 2031).values[:, 0]
    assert index[1:] / index[:-1] == approx([1.01, 1.01, 1.1, 1.1, 1.01, 1.01])


@pytest.mark.parametrize(
    ("lock", "year", "new", "decisions"),
    [
        (1, 2029, 3, [2025, 2026, 2027, 2028, 2029, 2032, 2035, 2038]),
        (5, 2027, 4, [2025, 2030, 2034, 2038]),
    ],
)
def test_a_lock_runs_its_course_before_a_new_period_follows(lock, year, new, decisions):
    changes = {"manager.lock_years": lock, **from_(year, {"manager.lock_years": new})}
    assert list(data_seen(schaefer(changes))) == decisions


def test_a_new_bias_or_catchability_acts_in_mid_year():
    fixed = {"seasons": 2, "manager.rule": {"kind": "constant_catch", "catch": 100}}
    biased = schaefer({**fixed, **from_(2026.5, {"fleet.implementation.bias": 0.5})})
    assert column(biased, "catch")[:3, 0] == approx([100, 75, 50])
    keener = {"assessor.sources.cpue": {}, **from_(2026.5, {"fleet.catchability": 2.0})}
    cpue = data_seen(schaefer({**fixed, **keener}))[2028].cpue.last(3).values[:, 0]
    assert cpue == approx([500, 100 / 0.15, 1000])


def test_a_forecast_that_is_brought_in_knows_the_earlier_tacs():
    lagged = {"assessor.data_lag": 3, "manager.management_lag": 1, "manager.rule.f": 0.1}
    f = column(schaefer({**lagged, **from_(2030, {"manager.forecast": "to_start"})}), "f")
    assert f[6:] == approx(0.1, rel=1e-9)


def test_a_new_seed_by_hand_keeps_each_replicates_parameters():
    fishery = schaefer({"stock.K": fs.Uniform(500, 1500), "replicates": 3}).begin().step(2)
    biomass = fishery.set({"seed": 9}).step(3).timeseries.groupby("replicate").biomass
    assert biomass.std().to_numpy() == approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("setup", "change", "message"),
    [
        ({}, from_(2003, {"manager.offset": 1}), "offset: is fixed once a run begins"),
        ({}, from_(2003, {"stock.initial_f": 0.2}), "initial_f: is fixed"),
        ({}, from_(2003, {"fleet.price": 9}), "whether a fleet has a price cannot change"),
        ({}, from_(2003, {"fleet.f_share": 2}), "has an f_share cannot change"),
        ({}, from_(2003, {"years": 5}), "Only an agent's parameters"),
        ({"fleets": TWO_GEARS}, from_(2003, {"fleet.share": 1}), "every fleet sets its own"),
        ({"seasons": 2}, from_(2003.5, {"stock.signal.bias": 2}, 0.5), "is not read while"),
        (
            {"environment.series": [1.0] * 12},
            from_(2003, {"environment.mean": 2}),
            "the series takes its place",
        ),
        (
            {"environment.regimes": [{}, {}]},
            from_(2003, {"environment.regimes": [{}]}),
            "number of regimes",
        ),
        (
            {"history.catch": [9] * 5},
            from_(1996, {"manager.rule.f": 0.3}, 2),
            "is not read before start",
        ),
        (
            {"rules": {"by_f": {}, "fixed": {"rule": {"kind": "constant_catch", "catch": 9}}}},
            from_(2003, {"manager.rule.f": 0.3}),
            "rule.f: unknown key",
        ),
    ],
)
def test_a_key_that_cannot_act_is_refused(setup, change, message):
    with pytest.raises(fs.InputError, match=message):
        aged({**setup, **change})


def test_a_new_share_acts_in_mid_year_though_selectivity_varies():
    shares = from_(2002.5, {"fleets.young.share": 0.8, "fleets.old.share": 0.2})
    steady = aged({"fleets": TWO_GEARS, "seasons": 2, "manager.control": "f", **shares})
    noisy = steady.set({"fleet.selectivity_noise.log_sd": 1e-9})
    assert column(noisy, "catch") == approx(column(steady, "catch"))


def test_a_forecast_knows_that_growth_is_set_once_a_year():
    late = {"seasons": 2, "assessor.data_lag": 0.5, "manager.forecast": "to_start"}
    assert column(schaefer({**late, **from_(2027.5, {"stock.r": 0.2})}), "f") == approx(0.2)


def test_what_is_set_by_hand_replaces_what_has_gone_before():
    scenario = schaefer(from_(2026, {"manager.rule.f": 0.1, "stock.signal.bias": 0.9}, 4))
    fishery = scenario.begin().step(2).set({"manager.rule.f": 0.3}).step()
    frame = (
        fishery.set({"manager.rule": {"kind": "constant_catch", "catch": 10}}).step(4).timeseries
    )
    assert frame.f[:3].tolist() == approx([0.2, 0.1, 0.3])
    assert frame.catch[3:].tolist() == approx([10] * 4)
    biomass, catch = frame.biomass.to_numpy(), frame.catch.to_numpy()
    signal = (biomass[1:] + catch[:-1]) / (biomass * (1.4 - 0.4 * biomass / 1000))[:-1]
    assert signal == approx([1, 0.9, 0.9, 0.9, 0.9, 1])
