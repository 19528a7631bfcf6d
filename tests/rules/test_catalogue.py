"""The rule library against worked cases and closed forms."""

import json

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.rules.rule import Rule
from fishsim.rules.series import Series
from tests.support import column, schaefer, shared_data


def advice(rule, years, start=None, previous=None, **columns):
    series = {
        name: Series(name, tuple(years), tuple(np.array(values, dtype=float)[:, None]))
        for name, values in columns.items()
    }
    year = years[-1] + 1
    start = start or year
    data = fs.Data(series, year, year, start, np.array([previous or np.nan]), year == start)
    with np.errstate(all="ignore"):
        return float(Rule.build(rule)(data)[0])


YEARS = list(range(2000, 2015))
STEADY = {"catch": [900] * 5 + [500] * 5 + [1] * 5}


@pytest.mark.reference
def test_geromont_and_butterworths_cases():
    cases = json.loads(shared_data("rule_cases.json").read_text())
    assert len(cases) > 30
    for case in cases:
        columns = {name: case[name] for name in ("catch", "index", "mean_length")}
        found = advice(
            case["rule"], case["year"], case["management_start"], case["previous_tac"], **columns
        )
        assert found == approx(case["tac"], rel=1e-9), f"{case['rule']}: {case['what']}"


@pytest.mark.reference
def test_japans_cases():
    cases = json.loads(shared_data("japan_cases.json").read_text())["vectors"]
    assert len(cases) > 10
    for case in cases:
        given, expected, tolerance = dict(case["inputs"]), case["expected"], case["abs_tol"]
        if case["rule"] == "type2_2020_multiplier":
            factor = Rule.build("japan_2020").factor(given["D"], given["AAV"])
            assert factor == approx(expected["alpha"], abs=tolerance)
        elif case["rule"] == "type2_old":
            assert advice("japan_trend", given.pop("year"), **given) == approx(
                case["recomputed"]["ABC"]
            )
        else:
            found = advice({"kind": "japan_2020", **case["options"]}, given.pop("year"), **given)
            assert found == approx(expected["ABC"], abs=tolerance), case["id"]


@pytest.mark.parametrize(
    ("rule", "series", "recent", "tac"),
    [
        ("CC4", "index", 1, 350),
        ("LstepCC2", "mean_length", 0.95, 350),
        ("LstepCC2", "mean_length", 0.97, 375),
        ("LstepCC2", "mean_length", 1.04, 400),
        ("LstepCC2", "mean_length", 1.06, 425),
        ("Ltarget4", "mean_length", 1.15, 400),
        ("Ltarget1", "mean_length", 0.45, 62.5),
        ("Itarget2", "index", 1.4, 375),
        ("Itarget4", "index", 0.8, 175),
        ("Islope1", "index", np.exp(0.1 * np.arange(5)), 416),
        ({"kind": "latest_catch", "gamma": 3}, "index", 1, 3),
        ({"kind": "recent_catch", "delta": 0.5, "catch_years": 10}, "index", 1, 125.25),
    ],
)
def test_data_poor_rules_by_hand(rule, series, recent, tac):
    values = np.concatenate([np.full(10, 7.0), 7 * np.broadcast_to(recent, 5)])
    assert advice(rule, YEARS, 2010, 400, **STEADY, **{series: values}) == approx(tac)


@pytest.mark.parametrize(("cuts", "delta"), [("range", 0.5), ("terciles", 1.0)])
def test_japans_levels(cuts, delta):
    rule = {"kind": "japan_trend", "k": 2, "delta_middle": 0.7, "delta_low": 0.5, "cuts": cuts}
    found = advice(rule, list(range(6)), catch=[100] * 6, index=[30, 1, 2, 3, 4, 5])
    assert found == approx(delta * 100 * (1 + 2 * 1 / 4))


def test_japans_2020_rule_can_be_held_near_the_latest_catch():
    columns = {"catch": [100, 100, 100, 100, 50], "index": [1, 2, 3, 2, 2]}
    assert advice({"kind": "japan_2020", "catch_limit": 0.2}, list(range(5)), **columns) == 60


@pytest.mark.parametrize(
    ("rule", "biomass", "catch"),
    [
        ({"kind": "ices", "trigger": 400}, 500, 100),
        ({"kind": "ices", "trigger": 400, "f": 0.1}, 300, 22.5),
        ({"kind": "ices", "trigger": 400, "limit": 200}, 150, 0),
        ("forty_ten", 500, 100),
        ("forty_ten", 250, 40),
        ("forty_ten", 90, 0),
        ("BRule", 350, 0.9 * 0.2 * 0.5 * 350),
        ({"kind": "pid", "target": 400, "base": 90, "kp": 2, "ki": 0.4}, 500, 144),
    ],
)
def test_assessment_rules_by_hand(rule, biomass, catch):
    start = {"stock.initial_f": None, "stock.initial_depletion": biomass / 1000}
    assert column(schaefer({**start, "manager.rule": rule}), "catch")[0, 0] == approx(catch)


def test_a_pid_has_its_textbook_poles_and_no_steady_error():
    gains = {"kp": 2.0, "ki": 0.3, "kd": 0.5}
    scenario = schaefer({"manager.rule": {"kind": "pid", "target": 600, "base": 60, **gains}})
    found = scenario.loops()
    plant = np.poly([1 - 0.4 * 0.2, 0, 1])
    controller = 0.1 * (2 * np.poly([0, 1]) + 0.3 * np.poly([0, 0]) + 0.5 * np.poly([1, 1]))
    assert np.sort_complex(found.poles) == approx(
        np.sort_complex(np.roots(np.polyadd(plant, controller))), abs=1e-6
    )
    assert found.equilibrium["ssb"] == approx(600)


def test_irate_finds_its_scale_on_any_stock():
    scenario = schaefer({"assessor.sources.index.kind": "survey", "manager.rule": "IRate"})
    assert column(scenario, "tac")[:2, 0] == approx([90, 90 * (1 + 0.65 * 0.02)])


def test_a_year_without_fishing_does_not_close_the_fishery_under_irate():
    changes = {"assessor.sources.index.kind": "survey", "manager.rule": "IRate"}
    scenario = schaefer({**changes, "history.catch": [100, 0, 100]})
    # Biomass opens at 500, 500 and 600, and then at 596.
    relative = 596 / (500 * 500 * 600) ** (1 / 3)
    assert column(scenario, "tac")[0, 0] == approx(100 * 0.9 * relative)


def test_frange_leaves_the_tac_until_f_strays_and_then_sets_effort():
    rule = {"kind": "FRange", "target": 0.1, "buffer": 0.03, "effort": 0.2}
    scenario = schaefer({"assessor.sources.fishing_rate": {}, "manager.rule": rule})
    assert column(scenario, "f")[:4, 0] == approx(0.2 / 1.3 ** np.array([1, 2, 2, 2]))
    assert column(scenario.set({"manager.rule.buffer": 0.15}), "tac") == approx(100)


def test_a_rule_without_its_data_is_refused_before_the_run(cod):
    with pytest.raises(fs.InputError, match=r"Itarget1.*needs the series 'index'.*sources.index"):
        cod.with_rules(["Itarget1"])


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
