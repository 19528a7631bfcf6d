"""Fitting, advice on real data, and assessment inside the loop."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize

import fishsim as fs
from fishsim.evaluation import runner
from fishsim.kernel import surplus
from tests.support import grid, schaefer, shared_data

RATES = np.interp(np.arange(30), [0, 12, 16, 20, 29], [0.04, 0.3, 0.3, 0.08, 0.15])


def simulated(seed=0, sigma=0.15, p=1.0, rates=RATES, depletion=1.0, name="data.csv", **more):
    """r = 0.4, K = 1000 and q = 0.01, fished down and then rebuilt."""
    biomass = [1000.0 * depletion]
    for rate in rates:
        biomass.append(
            biomass[-1] * (1 - rate) + surplus.production(np.array(biomass[-1]), 0.4, 1000, p)
        )
    biomass, generator = np.array(biomass[:-1]), np.random.default_rng(seed)
    columns = {"year": 1990 + np.arange(len(rates)), "catch": rates * biomass}
    for heading, (q, own_sigma) in {"index": (0.01, sigma), **more}.items():
        columns[heading] = q * biomass * generator.lognormal(0, own_sigma, len(rates))
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


@pytest.mark.reference
@pytest.mark.parametrize(
    ("name", "optimum", "r_interval"),
    [
        ("south_atlantic_albacore.csv", [0.31972, 243.37, 0.26420, 0.1104, 19.453], (0.16, 0.49)),
        ("northern_namibian_hake.csv", [0.37010, 2822.9, 4.2687e-4, 0.1245, 261.19], (0.30, 0.45)),
    ],
)
def test_known_optima(cli, name, optimum, r_interval):
    found = json.loads(cli("fit", shared_data(name), "--json").out)
    assert [found[key] for key in ("r", "K", "q", "sigma", "msy")] == approx(optimum, rel=0.002)
    assert found["warnings"] == []
    # The reference intervals are chi-squared ones, a little shorter than those reported.
    assert fs.fit(shared_data(name))._extremes(3.841 / 2)["r"] == approx(r_interval, abs=0.01)


@pytest.mark.parametrize(
    ("model", "p"), [("schaefer", 1.0), ("fox", 0.0), ("pella_tomlinson", 2.0)]
)
def test_nearly_exact_data_give_back_the_truth(model, p):
    data = simulated(sigma=1e-4, p=p, rates=RATES * (0.5 if p > 1 else 1), depletion=0.8)
    found = fs.fit(data, model, initial_depletion=0.8).estimates
    assert [found["r"], found["K"], found["q"], found.get("p", p)] == approx(
        [0.4, 1000, 0.01, p], rel=0.005
    )


def test_intervals_cover_the_truth_about_95_times_in_100():
    truth = {"r": 0.4, "K": 1000, "msy": 100}
    fits = [fs.fit(simulated(seed), seed=seed) for seed in range(40)]
    covered = [
        [f.intervals[k][0] <= v <= f.intervals[k][1] for k, v in truth.items()] for f in fits
    ]
    assert 0.88 <= np.mean(covered) < 1
    assert np.median([f.estimates["r"] for f in fits]) == approx(0.4, rel=0.04)


def test_an_interval_is_the_profile_of_the_likelihood():
    fit = fs.fit(simulated())

    def profile(r):
        def at(log_k):
            return min(fit._likelihood(np.array([[np.log(r)], [log_k]])).item(), 1e3)

        start = min(np.linspace(6, 8, 400), key=at)
        return optimize.minimize_scalar(at, bounds=(start - 0.01, start + 0.01)).fun

    rises = [profile(end) - profile(fit.estimates["r"]) for end in fit.intervals["r"]]
    assert rises == approx([15 * np.log1p(4.210 / 27)] * 2, rel=0.03)


def test_several_indices_get_their_own_q_and_sigma():
    found = fs.fit(simulated(sigma=0.02, survey=(5, 0.3))).estimates
    assert [found["q"], found["q_2"]] == approx([0.01, 5], rel=0.12)
    assert [found["sigma"], found["sigma_2"]] == approx([0.02, 0.3], rel=0.3)
    with pytest.raises(fs.InputError, match=r"Name one, with read_data\(index="):
        fs.advise("data.csv", "Islope1")


def test_a_one_way_trip_is_warned_of_and_a_prior_mends_it():
    data = simulated(sigma=0.3, rates=np.linspace(0.02, 0.12, 15))
    assert any("cannot tell r from K" in warning for warning in fs.fit(data).warnings)
    assert fs.fit(data, r_prior=(0.3, 0.02)).estimates["r"] == approx(0.3, rel=0.02)
    assert fs.fit(simulated(), K_prior=(2000, 0.001)).estimates["K"] == approx(2000, rel=0.01)


def test_an_optimum_on_a_bound_is_warned_of():
    pd.DataFrame({"year": range(2000, 2012), "catch": 10, "index": np.linspace(1, 2, 12)}).to_csv(
        "d.csv"
    )
    assert any("The best K is on its bound" in warning for warning in fs.fit("d.csv").warnings)


def test_a_fit_names_the_catch_that_it_lacks(cli):
    frame = pd.read_csv(simulated())
    frame.loc[4, "catch"] = None
    frame.to_csv("data.csv", index=False)
    assert "data.csv: row 6: the catch of 1994 is missing" in cli("fit", "data.csv", status=2).err


def test_the_scenario_carries_the_fit_and_starts_where_the_data_end(cli):
    assert (
        "Landings (t)"
        in cli("fit", "simulated-fishery", "--scenario", "s.toml", "--replicates", 300).err
    )
    assert "exists already" in cli("fit", "simulated-fishery", "--scenario", "s.toml", status=2).err
    fit, scenario = fs.fit("simulated-fishery"), fs.load("s.toml")
    result = scenario.run(rules=["Islope1"])
    drawn, opening = result.table("parameters"), result.timeseries.query("year == 2025")
    assert np.corrcoef(drawn["stock.r"], drawn["stock.K"])[0, 1] < -0.9
    assert np.quantile(drawn["stock.r"], [0.025, 0.975]) == approx(fit.intervals["r"], rel=0.06)
    assert opening.biomass.to_numpy() == approx(fit.biomass_draws(300)[-1], rel=1e-5)
    assert grid(result.table("history"), "catch")[:, 7] == approx(fit.catch)


@pytest.mark.parametrize("rule", ["CC1", "Islope1", "Itarget1", "japan_2020", "forty_ten"])
def test_advice_is_the_first_tac_of_the_simulation(rule):
    scenario = fs.fit("simulated-fishery").scenario(replicates=2).set({"manager.max_increase": 0.1})
    advice = fs.advise("simulated-fishery", rule, scenario=scenario)
    assert advice.year == (2026 if rule == "japan_2020" else 2025)
    frame = scenario.run(rules=[rule], years=2).timeseries
    assert frame[frame.year == advice.year].tac.to_numpy() == approx(advice.tac, rel=1e-5)


def test_advice_heeds_the_managers_lag_lock_and_first_tac():
    def advise(rule, **given):
        keys = {key: given.pop(key) for key in list(given) if key in fs.Manager.model_fields}
        return fs.advise("simulated-fishery", fs.Manager(rule=rule, **keys), **given)

    assert advise("CC1", management_lag=3).year == 2028
    assert advise("CC1", initial_tac=500, max_increase=0.1).tac == approx(550)
    assert advise("Islope1", lock_years=3, management_start=2022).year == 2025
    with pytest.raises(fs.InputError, match="advice for 2024 stands until 2027"):
        advise("Islope1", lock_years=3, management_start=2024)
    with pytest.raises(fs.InputError, match=r"manager\.banking: has no effect"):
        advise("CC1", banking=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--rule CC1 --set assessor.cv=0.2", "assessor.cv: has no effect"),
        ("--rule CC1 --set manager.borrowing=0.2", "manager.borrowing: has no effect"),
        ("--rule CC1 --set fraction={uniform=[0.5,0.6]}", "rule.fraction: varies by replicate"),
        ("--rule CC1 --for-year 2020", "the year advised on, 2020, is before"),
        ("--rule FRange --set manager.rule.target=0.2", "A table can supply only"),
    ],
)
def test_advise_refuses_what_it_cannot_use(cli, options, message):
    assert message in cli("advise", "simulated-fishery", *options.split(), status=2).err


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


def test_a_rising_index_suggests_a_depleted_start():
    rows = [f"{2000 + i},{100 + i % 3},{1 + 0.1 * i + 0.03 * (i % 2)}" for i in range(15)]
    Path("rising.csv").write_text("\n".join(["year,catch,index", *rows]))
    assert "initial_depletion=" in fs.fit("rising.csv").warnings[0]
    assert "rises" not in " ".join(fs.fit("rising.csv", initial_depletion=0.2).warnings)


@pytest.mark.reference
def test_the_rule_cases_pass_through_advise(cli):
    for case in json.loads(shared_data("rule_cases.json").read_text()):
        pd.DataFrame({k: case[k] for k in ("year", "catch", "index", "mean_length")}).to_csv(
            "d.csv", index=False
        )
        previous = ["--previous-tac", case["previous_tac"]] * (case["previous_tac"] is not None)
        options = [
            "--rule",
            case["rule"],
            "--management-start",
            case["management_start"],
            *previous,
        ]
        found = json.loads(cli("advise", "d.csv", *options, "--json").out)
        assert (found["tac"], found["year"]) == (approx(case["tac"]), case["year"][-1] + 1), case[
            "what"
        ]
    for case in json.loads(shared_data("japan_cases.json").read_text())["vectors"]:
        if case["rule"] == "type2_2020":
            pd.DataFrame(case["inputs"]).to_csv("d.csv", index=False)
            advice = fs.advise("d.csv", {"kind": "japan_2020", **case["options"]})
            assert advice.tac == approx(case["expected"]["ABC"], abs=case["abs_tol"])
            assert advice.year == case["inputs"]["year"][-1] + 2


def test_advice_shows_its_working(cli):
    printed = cli(
        "advise",
        "simulated-fishery",
        "--rule",
        "Itarget1",
        "--set",
        "manager.rule.target=2",
        "--management-start",
        2020,
    ).out
    for words in (
        "for 2025",
        "mean of index 2010 to 2019",
        "mean of index 2020 to 2024",
        "straight branch: yes",
    ):
        assert words in printed
    assert (
        "--management-start"
        in cli(
            "advise", "simulated-fishery", "--rule", "Islope1", "--previous-tac", 5, status=2
        ).err
    )
    assert (
        "needs mean_length"
        in cli("advise", "simulated-fishery", "--rule", "Ltarget1", status=2).err
    )


def test_advice_replays_a_rules_memory_and_fits_for_a_users_rule():
    def counting(data):
        data.memory["n"] = data.memory.get("n", 0) + 1
        return data.memory["n"] * 1.0

    assert fs.advise("simulated-fishery", counting, management_start=2021).tac == 5
    biomass = fs.fit("simulated-fishery").estimates["biomass"]
    assert fs.advise("simulated-fishery", lambda data: 0.1 * data.ssb.latest).tac == approx(
        0.1 * biomass, rel=1e-5
    )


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


def test_fit_writes_its_figure_and_report(cli):
    assert (
        "MSY is"
        in cli(
            "fit", "simulated-fishery", "--model", "fox", "--r-prior", "0.3,0.5", "--out", "out"
        ).out
    )
    assert "r: median 0.3, log-sd 0.5" in Path("out/report.html").read_text()
