"""Assessment by an estimator inside the loop."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from fishsim.evaluation import runner
from tests.support import grid, schaefer

REFITTED = schaefer(
    {
        "stock.initial_f": 0,
        "history.catch": np.interp(range(25), [0, 10, 15, 24], [40, 150, 60, 60]),
        "assessor": {"data_lag": 1, "estimator": "production"},
        "assessor.sources.index": {"kind": "survey", "q": 0.01, "log_sd": 0.15},
        "manager.rule": "forty_ten",
        "replicates": 20,
    }
)


@pytest.mark.parametrize(
    "manager",
    [
        {"rule": {"kind": "ices", "trigger": 3000}},
        {"rule": "forty_ten"},
        {"rule": lambda data: 1000 * data.depletion.latest},
        {"rule": {"kind": "target_f", "f": 0.2}, "forecast": "to_start", "management_lag": 2},
    ],
)
def test_a_bare_biomass_gives_no_reference_points_and_no_forecast(manager):
    changes = {"assessor.estimator": lambda data: data.index.latest, "rules": None}
    with pytest.raises(fs.RunError, match="r and K"):
        REFITTED.set({**changes, "manager": manager}).run()


def test_a_refit_to_nearly_exact_data_manages_like_the_truth():
    exact = REFITTED.set({"assessor.sources.index.log_sd": 1e-5})
    truth = exact.set({"assessor.estimator": None, "assessor.data_lag": 0})
    assert grid(exact.run().timeseries, "tac") == approx(
        grid(truth.run().timeseries, "tac"), rel=1e-3
    )


def test_each_refit_is_the_fit_to_the_data_received():
    fishery = REFITTED.set({"assessor.sources.index.lag": 3}).begin().step(6)
    series = fishery.state("assessor").series
    assert (series["index"].years[-1], series["catch"].years[-1]) == (2027, 2029)
    for replicate in (0, 13):
        index = np.append(series["index"].values[:, replicate], [np.nan] * 2)
        pd.DataFrame(
            {
                "year": series["catch"].years,
                "catch": series["catch"].values[:, replicate],
                "index": index,
            }
        ).to_csv("d.csv")
        assert series["biomass"].latest[replicate] == approx(
            fs.fit("d.csv").estimates["biomass"], rel=1e-4
        )
    pd.testing.assert_frame_equal(
        runner.run(REFITTED, block=7).timeseries, REFITTED.run().timeseries, rtol=1e-9
    )


def test_a_failed_fit_leaves_the_tac_and_is_counted():
    result = REFITTED.set({"assessor.sources.index.first_year": 2023}).run(years=4)
    failed = result.events.query("event == 'fit failed'").groupby("year").size()
    assert failed[[2025, 2026, 2027]].tolist() == [20] * 3
    assert grid(result.timeseries, "tac")[:3] == approx(60)


def test_a_fit_that_fails_at_first_leaves_no_mark_on_a_rules_memory():
    def late(data):
        return 500.0 if data.year > 2025 else np.nan

    rule = {"kind": "pid", "target": 400, "base": 40, "kp": 1, "ki": 1, "kd": 1}
    result = REFITTED.set({"assessor.estimator": late, "manager.rule": rule}).run(years=3)
    assert grid(result.timeseries, "tac")[1:, 0] == approx([40 * 1.5, 40 * 1.75])


def test_a_users_estimator_plugs_in_the_same_way():
    @fs.estimator
    def from_the_survey(data):
        biomass = 100 * data.index.latest
        return np.where(data.year == 2027, np.nan, biomass)

    changes = {
        "assessor.estimator": "from_the_survey",
        "manager.rule": {"kind": "target_f", "f": 0.1},
    }
    result = REFITTED.set({**changes, "noise": False}).run(replicates=1)
    tac, biomass = (grid(result.timeseries, name)[:, 0] for name in ("tac", "biomass"))
    assert tac[[1, 2, 3]] == approx(0.1 * biomass[[0, 0, 2]])
    assert result.events[["year", "event"]].to_numpy().tolist() == [[2027, "fit failed"]]


def test_data_poor_rules_outlast_a_stock_that_is_gone():
    rules = ["Islope1", "Itarget1", "japan_2020", "japan_trend", "IRate", "forty_ten"]
    frame = (
        REFITTED.set({"history.catch": [100] * 10 + [900] * 8, "stock.extinction_threshold": 20})
        .run(rules=rules)
        .timeseries
    )
    assert (frame.biomass == 0).all()
    assert np.isfinite(frame.tac).all()


def test_a_rule_that_takes_over_later_gets_its_estimate():
    def guess(data):
        return np.full(len(data.tac), 400.0)

    later = [{"year": 2027, "set": {"manager.rule": {"kind": "escapement", "escapement": 350}}}]
    first = {"kind": "constant_catch", "catch": 100}
    scenario = schaefer({"assessor.estimator": guess, "manager.rule": first, "changes": later})
    assert scenario.run().timeseries.tac[:3].tolist() == [100, 100, 50]
