"""Comparing rules in the lab."""

import pytest

import fishsim as fs
from fishsim.lab import contest, controls
from tests.lab.benches import bench_of
from tests.support import schaefer


def test_a_comparison_takes_from_one_to_seven_rules():
    bench = bench_of("geromont-butterworth")
    assert 1 < len(contest.ticked_rules(contest.rule_switches(bench), {})) <= 7
    for rules, message in (([], "Switch on"), (bench.own_rules[:8], "at most 7")):
        with pytest.raises(fs.InputError, match=message):
            contest.compare(bench, rules, {})


def test_a_comparison_offers_no_setting_that_a_rule_overrides():
    scenario = schaefer({"rules": {"soon": {}, "late": {"management_lag": 2}}})
    keys = controls.values_of(contest.shared_controls(scenario), {})
    assert "assessor.data_lag" in keys and "manager.management_lag" not in keys
