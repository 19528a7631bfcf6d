"""What other timings do to a tuned rule, and what tuning it again costs."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import schaefer

F, LAG, LOCK = "manager.rule.f", "assessor.data_lag", "manager.lock_years"
NOISY = schaefer(
    {"years": 50, "replicates": 200, LAG: 1, "stock.signal.log_sd": 0.1, "assessor.log_sd": 0.2}
)
SHORT = NOISY.set({"years": 20, "replicates": 60})
LATER = {LAG: [2]}


def words(found):
    return " ".join(repr(found).split())


def test_what_a_wrong_assumption_about_timing_costs():
    """Against a separate numpy implementation with 40,000 replicates."""
    found = NOISY.set({"replicates": 5000}).timing(vary={LAG: [2, 3, 0], LOCK: [3, 5]})
    table, lag_0 = found.table.drop(index=3), found.table.loc[3]
    assert list(table["unchanged.risk2"]) == approx([0.05, 0.18, 0.40, 0.33, 0.60], abs=0.02)
    assert list(table[f"best.{F}"]) == approx([0.202, 0.181, 0.163, 0.165, 0.139], abs=0.008)
    assert list(table["retuned.mean_catch"]) == approx([95.4, 93.4, 90.3, 90.8, 84.2], rel=0.01)
    assert table.binds.all() and not lag_0.binds and lag_0[f"best.{F}"] < 0.22
    assert "The limit does not bind with one year less of data lag" in words(found)


def test_the_numbers_are_those_of_ordinary_runs_and_of_tune():
    own, late = SHORT.timing({F: (0.05, 0.4)}, vary={LAG: [3]}).table.to_dict("records")
    tuned = SHORT.set({LAG: 3}).tune({F: (0.05, 0.4)}, subject_to="risk2 <= 0.05")
    assert late[f"best.{F}"] == approx(tuned.best[F], rel=0.003)
    result = SHORT.set({F: own[f"best.{F}"]}).run(vary={LAG: [1, 3]})
    assert late["unchanged.risk2"] == result.summary().risk2[1]
    for row in result.differences(statistics=["mean_catch", "risk2"]).itertuples():
        assert late[f"difference.{row.statistic}"] == approx(row.difference)
        assert late[f"difference.{row.statistic}_se"] == approx(row.se, rel=0.15)
    assert late["cost.share"] == approx(1 - late["retuned.mean_catch"] / own["retuned.mean_catch"])


def test_a_costs_error_does_not_depend_on_where_the_search_happens_to_look():
    """From the second range, the first spread of points all but hits the answer."""
    scenario = NOISY.set({"years": 30})
    first = scenario.timing({F: (0, 0.5)}, vary=LATER).table
    second = scenario.timing({F: (0, 4 * first[f"best.{F}"][0])}, vary=LATER).table
    assert second["cost.share_se"][1] == approx(first["cost.share_se"][1], rel=0.25)


def test_a_costs_error_matches_its_spread_over_seeds():
    small = NOISY.set({"years": 25, "replicates": 300})
    rows = [small.set({"seed": seed}).timing(vary={LOCK: [5]}).table.loc[1] for seed in range(12)]
    spread = np.std([row["cost.share"] for row in rows], ddof=1)
    assert 0.5 < np.mean([row["cost.share_se"] for row in rows]) / spread < 2


def test_the_usual_delays_are_tried_and_each_has_its_stability():
    table = SHORT.timing().table.set_index("changes")
    keys = {change.partition(" = ")[0] for change in table.index[1:]}
    assert keys == {LAG, LOCK, "manager.management_lag", "assessor.interval", "assessor.missed"}
    locked = SHORT.set({LOCK: 5, F: table[f"best.{F}"].iloc[0]}).loops()
    row = table.loc[f"{LOCK} = 5"]
    assert row["stability.unchanged.growth_per_year"] == approx(locked.growth_per_year)


def test_delays_that_are_idle_or_refused_are_named_and_left_out():
    fixed = {"manager.rule": {"kind": "constant_catch", "catch": 80}, "manager.dates": [2025, 2030]}
    found = SHORT.set(fixed).timing()
    assert not found.table.changes.str.contains("lag = [23]|lock").any()
    assert "Nothing changes with one more year of data lag" in words(found)
    assert "Not tried: a 3-year lock or a 5-year lock" in words(found)


def test_a_limit_that_no_setting_meets_prices_nothing():
    found = SHORT.timing(vary=LATER, subject_to="mean_ssb >= 2000")
    assert not found.table.feasible.any() and found.table["cost.share"].isna().all()
    assert "No setting tried meets mean_ssb >= 2000, even at" in words(found)
    found.plot()


def test_a_limit_may_be_out_of_reach_at_one_timing_only():
    found = NOISY.timing({F: (0.17, 0.3)}, vary={LOCK: [8]})
    assert list(found.table.feasible) == [True, False]
    assert "With an 8-year lock, no setting tried meets the limit" in words(found)
    assert "no setting meets the limit" in [text.get_text() for text in found.plot().axes[0].texts]


def test_the_usual_limit_gives_way_for_a_depleted_stock_but_a_given_one_does_not():
    depleted = SHORT.set({"stock.initial_f": 0.34})
    found = depleted.timing(vary=LATER)
    assert found.table.subject_to[0] == "risk2@2035-2044 <= 0.05" and found.table.feasible.all()
    assert "counts only the later years" in words(found)
    assert not depleted.timing(vary=LATER, subject_to="risk2 <= 0.05").table.feasible.any()


def test_the_usual_range_widens_and_a_given_one_is_kept():
    timid, usual = (SHORT.set({F: f}).timing(vary=LATER).table for f in (0.01, 0.2))
    assert list(timid["retuned.mean_catch"]) == approx(list(usual["retuned.mean_catch"]), rel=0.002)
    narrow = SHORT.timing({F: (0.01, 0.05)}, vary=LATER)
    assert narrow.table[f"best.{F}"].max() == 0.05 and "edge of its range" in words(narrow)


def test_several_parameters_and_other_statistics():
    parameters = {F: (0.05, 0.4), "manager.forecast": ["none", "to_start"]}
    limits = ["risk3 <= 0.05", "mean_catch:p10 >= 60"]
    found = SHORT.timing(parameters, vary=LATER, minimise="catch_cv", subject_to=limits)
    own, late = found.table.to_dict("records")
    assert late["cost.amount"] == approx(late["retuned.catch_cv"] - own["retuned.catch_cv"])
    assert late["retuned.mean_catch:p10"] >= 60 and late["retuned.mean_catch:p10_se"] > 0


def test_a_limit_holds_in_every_variant():
    biased = SHORT.set({"assessor.bias": 1.3}).timing(vary=LATER).table
    variants = {"fair": {}, "biased": {"assessor.bias": 1.3}}
    both = SHORT.set({"variants": variants}).timing(vary=LATER).table
    assert both["retuned.risk2"].max() <= 0.05
    assert both[f"best.{F}"][1] == approx(biased[f"best.{F}"][1], rel=0.05)


def test_managers_keep_their_proportions_and_are_all_delayed():
    small = {"years": 6, "replicates": 8}
    mixed = fs.load("mixed-fishery").set(small).timing(rule="choke", vary=LATER).table
    assert list(
        mixed["best.managers.haddock.rule.f"] / mixed["best.managers.cod.rule.f"]
    ) == approx([2, 2])
    shared = fs.load("shared-stock").set(small).timing().table
    assert shared.changes[1] == "assessors.north.data_lag = 2, assessors.south.data_lag = 6"


def test_a_users_rule_is_tuned_on_its_only_number():
    def share(data, rate=0.2):
        return rate * data.biomass.latest

    table = SHORT.set({"manager.rule": share}).timing(vary=LATER).table
    assert 0.1 < table["best.manager.rule.rate"][0] < 0.3


def test_workers_change_nothing():
    vary = {LAG: [2, 3]}
    assert SHORT.timing(vary=vary, workers=2).table.equals(SHORT.timing(vary=vary).table)


@pytest.mark.parametrize(
    ("changes", "given", "message"),
    [
        ({"manager.rule": "open_access", "fleet.capacity": 1}, {}, "as in manager.rule.KEY=LOW"),
        ({F: {"uniform": [0.1, 0.2]}}, {}, "no plain number"),
        ({"vary": LATER}, {}, "no one timing of its own"),
        ({}, {"vary": {F: [0.1]}}, "is also tuned"),
        ({}, {"vary": {"seed": [2]}}, "common to all timings"),
        ({}, {"vary": {}}, "lists nothing"),
        ({}, {"vary": {LAG: []}}, "list of distinct values"),
        ({}, {"vary": {LAG: [0.5]}}, "seasons"),
        ({}, {"vary": {"assessor.data_lagg": [2]}}, "Did you mean"),
        ({}, {"maximise": "npv", "minimise": "risk2"}, "either"),
    ],
)
def test_bad_input_is_refused(changes, given, message):
    with pytest.raises(fs.InputError, match=message):
        SHORT.set(changes).timing(**given)


def test_the_rule_as_it_is_written_is_set_beside_the_tuned_one():
    estimated = SHORT.set({"manager.rule": "forty_ten"})
    for scenario, aside in ((SHORT, ""), (estimated, ", with f unset")):
        catch, risk = scenario.run().summary()[["mean_catch", "risk2"]].iloc[0]
        before = f"As it is written{aside}, the rule gives mean_catch {catch:.3g} and risk2 "
        said = words(scenario.timing(vary=LATER)).partition(before)[2]
        assert float(said.partition("%")[0]) == approx(100 * risk, abs=0.5)


def test_a_rule_as_written_is_not_said_to_be_tuned():
    said = words(SHORT.timing({F: [0.1]}, vary=LATER))
    assert "With manager.rule.f = 0.100, 'target_f' meets risk2 <= 0.05" in said
    assert "With one more year of data lag, risk stays at 0%." in said
    assert "bind" not in said and "etuned" not in said.partition("Timing")[0]


@pytest.mark.filterwarnings("ignore:assessor.data_lag does not apply")
def test_a_variant_that_escapes_a_delay_is_named():
    robust = SHORT.set({"variants": {"base": {}, "slow": {LAG: 3}}})
    said = words(robust.timing({F: [0.1]}, vary=LATER))
    assert "The variant 'slow' keeps its own assessor.data_lag" in said


def test_a_limit_in_per_cent_is_refused():
    with pytest.raises(fs.InputError, match=r"not a percentage\. Did you mean 0\.05"):
        SHORT.timing(subject_to="risk2<=5")
