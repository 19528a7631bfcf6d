"""Grids of rules, variants and varied keys."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.evaluation.scenarios import POOR
from tests.support import grid, schaefer


@pytest.fixture(scope="module")
def all_23():
    return POOR.run().timeseries


@given(st.lists(st.sampled_from(POOR.rule_names), min_size=1, max_size=6, unique=True))
def test_adding_removing_or_reordering_rules_changes_no_other(all_23, names):
    frame = POOR.run(rules=names).timeseries
    for name in names:
        for quantity in ("tac", "ssb"):
            alone, among = (grid(rows[rows.rule == name], quantity) for rows in (frame, all_23))
            assert alone == approx(among, rel=1e-12, abs=1e-9)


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


@pytest.mark.parametrize("key", ["rules.A.lock_years", "manager"])
def test_a_varied_key_that_would_reach_no_manager_is_refused(key):
    values = [{"lock_years": 2}, {"lock_years": 3}] if key == "manager" else [2, 3]
    with pytest.raises(fs.InputError, match="cannot be varied"):
        schaefer({"rules": {"A": {"lock_years": 1}}}).run(vary={key: values})
