"""What a Manager makes of the others who fish its stock."""

import pytest
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import SELECTIVITY, aged
from tests.support import column, schaefer

TWO = {"fleets": {"east": {}, "west": {}}, "managers": {"east": {}, "west": {}}}
UNEQUAL = {**TWO, "history": {"years": 3, "by_fleet": {"east": [90], "west": [10]}}}


def first_tacs(scenario):
    return scenario.run().table("fleets").query("year == year.min()").tac.tolist()


@pytest.mark.parametrize("forecast", ["none", "to_start", "over_lock"])
@pytest.mark.parametrize("make", [schaefer, aged])
def test_managers_who_each_aim_at_half_the_f_stay_at_rest(make, forecast):
    timing = {"assessor.data_lag": 2, "manager.lock_years": 3, "manager.forecast": forecast}
    scenario = make({**TWO, **timing, "stock.initial_f": 0.2, "manager.rule.f": 0.1})
    assert column(scenario, "f") == approx(0.2)


def test_a_forecast_takes_the_others_catch_with_their_own_gear():
    gears = {"fleets": {"east": {}, "west": {"selectivity": SELECTIVITY[::-1]}}}
    steady = {"stock.recruitment": {"kind": "constant", "number": 100}, "assessor.data_lag": 2}
    managers = {
        "east": {"rule": {"kind": "target_f", "f": 0.3}, "forecast": "to_start"},
        "west": {"rule": {"kind": "CC1"}},
    }
    fleets = aged({**gears, **steady, "managers": managers}).run().table("fleets")
    assert fleets.query("fleet == 'east'").f.to_numpy() == approx(0.3)


def test_limits_start_from_a_managers_own_catch():
    limits = {"manager.max_increase": 0.1, "manager.max_decrease": 0.1, "manager.rule.f": 0.1}
    assert first_tacs(schaefer({**UNEQUAL, **limits})) == approx([81, 11])


def test_a_rule_reads_its_own_catch_and_may_read_the_others():
    assert first_tacs(schaefer({**UNEQUAL, "manager.rule": "CC1"})) == approx([90, 10])

    def the_rest(data):
        return data.total_catch.latest - data["catch.west"].latest / 2

    assert first_tacs(schaefer({**UNEQUAL, "manager.rule": the_rest})) == approx([95, 95])


def test_a_rule_under_comparison_wins_over_each_managers_own():
    rules = {
        "low": {"rule.f": 0.05},
        "other": {"rule": {"kind": "constant_catch", "catch": 7}},
        "one": {"rule.f": 0.05, "managers.haddock.rule.f": 0.1},
    }
    mixed = fs.load("mixed-fishery").set({"noise": False, "years": 1, "replicates": 1})
    assert mixed.run(rules=rules).timeseries.tac.tolist() == approx([25, 68.75, 7, 7, 25, 137.5])
    with pytest.raises(fs.InputError, match="every rule sets its own"):
        mixed.with_rules(rules).set({"managers.cod.rule.f": 0.2})
