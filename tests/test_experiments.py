"""Statistics, grids of cases, and tuning."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from fishsim.evaluation.measures import MEASURES
from fishsim.evaluation.statistics import Statistic
from tests.support import grid, schaefer

NOISY = schaefer({"stock.signal.cv": 0.15, "assessor.cv": 0.2, "replicates": 200})
POOR = fs.load("geromont-butterworth").set({"replicates": 12})


def test_statistics_by_hand():
    catches = [50, 0, 100, 300]
    scenario = schaefer({"years": 4, "manager.rule": lambda data: catches[data.year - 2025]})
    biomass = [500.0]
    for catch in catches:
        biomass.append(biomass[-1] * (1.4 - 0.4 * biomass[-1] / 1000) - catch)
    opening = np.array(biomass[:4])
    expected = {
        "mean_catch": 112.5,
        "mean_catch@2027-2028": 200,
        "catch_variance": np.var(catches),
        "catch_variation": 350 / 400,
        "mapc": (1 + 2) / 2,
        "shutdown": 0.25,
        "failure": 1,
        "mean_biomass": opening.mean(),
        "lowest_depletion": 0.5,
        "final_depletion": biomass[4] / 1000,
        "final_b_bmsy": biomass[4] / 500,
        "b_bmsy": opening.prod() ** 0.25 / 500,
        "final_f_fmsy": 300 / biomass[3] / 0.2,
        "kobe_green": 0.75,
        "kobe_orange": 0.25,
        "kobe_red": 0,
        "recovery_time": 0,
    }
    found = scenario.run().summary(list(expected)).iloc[0]
    assert {name: found[name] for name in expected} == approx(expected)


def test_the_three_ices_risks():
    result = NOISY.set({"performance": {"limit": 380, "basis": "ssb"}}).run()
    below = grid(result.timeseries, "ssb") < 380
    found = result.summary(["risk1", "risk2", "risk3"]).iloc[0]
    expected = [below.mean(), below.any(axis=0).mean(), below.mean(axis=1).max()]
    assert [found.risk1, found.risk2, found.risk3] == approx(expected)
    assert found.risk1 < found.risk3 < found.risk2


def test_recovery_time_is_counted_to_the_target():
    rebuilding = schaefer({"stock.initial_f": 0.3, "manager.rule.f": 0})
    assert rebuilding.run().summary(["recovery_time"]).recovery_time[0] == 3
    never = (
        rebuilding.set({"performance.target": 1.5}).run().summary(["recovery_time", "recovered"])
    )
    assert [never.recovery_time[0], never.recovered[0]] == [16, 0]


def test_every_statistic_is_finite_through_a_collapse(cod):
    result = cod.run(
        rules={"ruin": {"rule": {"kind": "constant_catch", "catch": 500}}, "shut": {"rule.f": 0}}
    )
    names = [name for name, measure in MEASURES.items() if not measure.of_fleet]
    assert np.isfinite(result.summary(names).drop(columns="rule").to_numpy(float)).all()


@pytest.mark.parametrize("name", ["mean_catch", "mean_catch:p10", "mean_catch:median"])
def test_standard_errors_match_the_spread_of_repeats(name):
    samples = np.random.default_rng(1).lognormal(size=(400, 1000))
    values, errors = np.array([Statistic.of(name).estimate(sample) for sample in samples]).T
    assert errors.mean() == approx(values.std(), rel=0.1)


def test_a_users_statistic_is_summed_up_like_any_other():
    @fs.statistic
    def worst_year(outcome):
        return outcome.catch.min(axis=0)

    result = NOISY.run()
    worst = grid(result.timeseries, "catch").min(axis=0)
    found = result.summary([worst_year, "worst_year:median"]).iloc[0]
    assert [found["worst_year"], found["worst_year:median"]] == approx(
        [worst.mean(), np.median(worst)]
    )
    with pytest.raises(fs.InputError, match="axis=0"):
        result.summary([lambda outcome: outcome.catch.min(axis=1)])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("risk", "Did you mean 'risk"),
        ("risk3:p10", "already a share"),
        ("mean_catch@1-2", "managed years"),
        ("mean_profit", "recorded no 'profit'"),
    ],
)
def test_a_bad_statistic_is_refused(name, message):
    with pytest.raises(fs.InputError, match=message):
        NOISY.set({"performance.statistics": [name]}).run(keep="statistics")


def test_paired_differences_are_far_sharper_than_separate_ones():
    result = NOISY.run(vary={"manager.rule.f": [0.1, 0.105]})
    names = ["mean_catch", "mean_catch:median"]
    summary, paired = result.summary(names), result.differences(statistics=names)
    assert paired.difference.tolist() == approx(summary[names].diff().iloc[1].tolist())
    assert paired.se[0] < 0.1 * summary.mean_catch_se[0]
    assert paired.distinct.all()


def test_precision_says_how_many_replicates_would_do():
    few = NOISY.run(replicates=20).precision(["mean_catch"], relative=0.02).iloc[0]
    assert not few.enough
    assert (
        NOISY.run(replicates=int(2 * few.replicates_needed))
        .precision(["mean_catch"], relative=0.02)
        .enough[0]
    )
    assert not schaefer({"replicates": 20}).run().precision(["risk2"]).enough[0]


@given(st.lists(st.sampled_from(POOR.rule_names), min_size=1, max_size=6, unique=True))
def test_adding_removing_or_reordering_rules_changes_no_other(all_23, names):
    frame = POOR.run(rules=names).timeseries
    for name in names:
        for quantity in ("tac", "ssb"):
            alone, among = (grid(rows[rows.rule == name], quantity) for rows in (frame, all_23))
            assert alone == approx(among, rel=1e-12, abs=1e-9)


@pytest.fixture(scope="module")
def all_23():
    return POOR.run().timeseries


def test_a_grid_equals_its_cases_run_alone(cod):
    vary = {
        "manager.rule.f": [0.1, 0.3],
        "manager.management_lag": [0, 2],
        "assessor.data_lag": [0, 1],
    }
    variants = {"usual": {}, "frail": {"stock.natural_mortality": fs.Uniform(0.25, 0.3)}}
    rules = {"plain": {}, "forecast": {"forecast": "to_start", "assessor.cv": 0.05}}
    frame = cod.run(vary=vary, variants=variants, rules=rules).timeseries
    cases = frame.groupby(["rule", "variant", *vary])
    assert len(cases) == 32
    for (rule, variant, *values), rows in cases:
        alone = cod.set(variants[variant]).with_rules(rules).only(rule)
        expected = alone.set(dict(zip(vary, values, strict=True))).run().timeseries
        assert grid(rows, "profit") == approx(grid(expected, "profit"), rel=1e-9)


def test_keeping_only_statistics_gives_the_same_summary():
    scenario = NOISY.set(
        {"performance.statistics": ["mean_catch", "risk3", "b_bmsy:p10"], "performance.limit": 0.4}
    )
    whole, lean = (
        scenario.run(vary={"manager.lock_years": [1, 3]}, keep=k) for k in ("all", "statistics")
    )
    reopened = fs.open_result(lean.save("out"))
    for result in (lean, reopened):
        pd.testing.assert_frame_equal(result.summary(), whole.summary())
        pd.testing.assert_frame_equal(result.differences(), whole.differences())
    with pytest.raises(fs.InputError, match="kept only statistics"):
        lean.plot()
    with pytest.raises(fs.InputError, match="no 'mean_f'"):
        lean.summary(["mean_f"])


def test_vary_on_the_command_line_and_in_a_file(cli):
    Path("grid.toml").write_text(
        'base = "mohn-cod"\n[vary]\nmanager.forecast = ["none", "to_start"]'
    )
    printed = cli(
        "run",
        "grid.toml",
        "--vary",
        "assessor.data_lag=0,2",
        "--replicates",
        5,
        "--years",
        9,
        "--out",
        "out",
    ).out
    assert printed.count("to_start") == 2
    reopened = fs.open_result("out")
    assert len(reopened.summary()) == 4
    pd.testing.assert_frame_equal(reopened.scenario.run().timeseries, reopened.timeseries)
    assert {"tradeoff", "kobe", "intervals", "performance"} <= {
        p.stem for p in Path("out").glob("*.png")
    }


def test_a_variant_that_unsets_a_key_survives_saving(cod):
    scenario = cod.set({"variants.exact": {"assessor.cv": None}})
    assert fs.load(scenario.save("s.toml")).run().timeseries.equals(scenario.run().timeseries)
    assert scenario.run().timeseries.equals(
        cod.set({"assessor.cv": 0}).run(variants={"exact": {}}).timeseries
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vary": {"performance.limit": [0.1, 0.9]}}, r"vary\.performance\.limit: is common"),
        ({"variants": {"a": {"units.biomass": "t"}}}, r"variants\.a\.units\.biomass: is common"),
        ({"variants": {"a": {"seed": 4}}, "vary": {"seed": [1, 2]}}, r"a\.seed: is varied too"),
        ({"performance.statistics": ["catch_of.X"]}, "no fleet or gear 'X'"),
    ],
)
def test_what_an_experiment_would_ignore_is_refused(cod, changes, message):
    with pytest.raises(fs.InputError, match=message):
        cod.set(changes).run()


def test_tuning_names_the_rule_it_took_and_refuses_a_range_of_locks(cod):
    with pytest.warns(UserWarning, match="tuning 'a'"), pytest.raises(fs.InputError, match="List"):
        cod.with_rules({"a": {}, "b": {"lock_years": 2}}).tune({"manager.lock_years": (1, 5)})


def test_labels_of_23_rules_do_not_overlap():
    ax = fs.plots.tradeoff(POOR.run(replicates=300), "final_depletion:p10", "mean_tac:median")
    ax.figure.draw_without_rendering()
    boxes = [text.get_bbox_patch().get_window_extent() for text in ax.texts]
    assert len(boxes) == 23
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 23


LONG = schaefer({"years": 150, "performance.window": [2150, 2174]})


def test_tuning_finds_msy_and_a_binding_constraint():
    free = LONG.tune({"manager.rule.f": (0.02, 0.35)})
    assert free.best["manager.rule.f"] == approx(0.2, abs=1e-3)
    bound = LONG.tune({"manager.rule.f": (0.02, 0.35)}, subject_to="mean_biomass >= 700")
    assert bound.best["manager.rule.f"] == approx(0.12, abs=2e-4)
    assert bound.feasible and bound.confirmed
    front = bound.pareto
    assert front["manager.rule.f"].max() == approx(0.2, abs=0.015)
    assert front.mean_biomass.is_monotonic_decreasing


def test_tuning_over_several_parameters():
    scenario = LONG.set({"manager.rule": {"kind": "escapement", "escapement": 300}})
    parameters = {
        "manager.rule.escapement": (100, 600),
        "manager.rule.share": (0.1, 1),
        "manager.lock_years": [1, 2],
    }
    tuned = scenario.tune(parameters, subject_to=["mean_biomass >= 600"])
    assert tuned.tuned["mean_catch"] == approx(96, abs=0.1)


def test_tuning_holds_in_the_worst_variant():
    variants = {"fast": {}, "slow": {"stock.r": 0.3}}
    tuned = LONG.set({"variants": variants}).tune(
        {"manager.rule.f": (0.02, 0.25)}, subject_to="mean_biomass>=700"
    )
    assert tuned.best["manager.rule.f"] == approx(0.09, abs=2e-4)


def test_tuning_confirms_on_fresh_draws():
    tuned = NOISY.tune({"manager.rule.f": (0.05, 0.4)}, subject_to="risk2 <= 0.05")
    again = NOISY.set(tuned.best).run(seed=tuned.confirming_seed).summary().iloc[0]
    assert tuned.tuned["risk2"] <= 0.05
    assert tuned.fresh["mean_catch"] == approx(again.mean_catch)
    assert tuned.fresh["mean_catch"] != tuned.tuned["mean_catch"]


def test_tune_says_when_the_constraints_cannot_be_met(cli):
    command = [
        "tune",
        "mohn-cod",
        "--years",
        10,
        "--replicates",
        10,
        "--parameter",
        "manager.rule.f=0.1:0.5",
    ]
    assert "cannot be met" in cli(*command, "--subject-to", "mean_ssb>=900").out
    assert Path("results/mohn-cod-tuning/pareto.png").exists()
    found = json.loads(cli(*command, "--subject-to", "mean_ssb>=180", "--json").out)
    assert found["feasible"] and found["tuned"]["mean_ssb"] == approx(180, abs=0.1)
    assert "should read like" in cli(*command, "--subject-to", "safe", status=2).err


@pytest.mark.parametrize("key", ["rules.A.lock_years", "manager"])
def test_a_varied_key_that_would_reach_no_manager_is_refused(key):
    values = [{"lock_years": 2}, {"lock_years": 3}] if key == "manager" else [2, 3]
    with pytest.raises(fs.InputError, match="cannot be varied"):
        schaefer({"rules": {"A": {"lock_years": 1}}}).run(vary={key: values})


def test_two_statistics_of_one_name_are_refused():
    with pytest.raises(fs.InputError, match="two are called 'lambda'"):
        schaefer().run().summary([lambda run: run.catch[0], lambda run: run.ssb[0]])


def test_a_replicate_is_dropped_once_however_often_it_fails():
    class Doom(fs.Agent):
        @fs.at(fs.Phase.RECORD)
        def watch(self, now):
            now.log("doom", "the first fails", np.arange(now.replicates) == 0, fatal=True)

    summary = schaefer({"replicates": 3, "agents": {"doom": Doom()}}).run().summary()
    assert summary[["replicates", "dropped"]].to_numpy().tolist() == [[2, 1]]


def test_a_rule_that_takes_over_later_gets_its_estimate():
    def guess(data):
        return np.full(len(data.tac), 400.0)

    later = [{"year": 2027, "set": {"manager.rule": {"kind": "escapement", "escapement": 350}}}]
    first = {"kind": "constant_catch", "catch": 100}
    scenario = schaefer({"assessor.estimator": guess, "manager.rule": first, "changes": later})
    assert scenario.run().timeseries.tac[:3].tolist() == [100, 100, 50]
