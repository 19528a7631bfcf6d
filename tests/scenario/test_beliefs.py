"""A Manager's beliefs are the truth, unless they are set to be wrong."""

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import SELECTIVITY, TWO_GEARS, aged, by_year
from tests.support import column, schaefer

GIVEN = {"stock.initial_numbers": [200, 90, 120, 40, 110]}


@pytest.mark.parametrize(
    "wrong",
    [
        {"stock.natural_mortality": 0.5},
        {"stock.weights": [1] * 5},
        {"fleet.selectivity": [1] * 5},
    ],
)
def test_the_tac_is_the_one_for_the_believed_stock(wrong):
    deluded = aged({**GIVEN, "manager.believes": wrong})
    tac = column(deluded, "tac")[0]
    assert tac == approx(column(aged({**GIVEN, **wrong}), "tac")[0])
    assert tac != approx(column(aged(GIVEN), "tac")[0], rel=0.01)
    assert_frame_equal(deluded.reference_points(), aged(GIVEN).reference_points())


def test_one_fleets_gear_may_be_misjudged():
    wrong = {"fleets.young.selectivity": SELECTIVITY}
    two = {**GIVEN, "fleets": TWO_GEARS}
    assert column(aged({**two, "manager.believes": wrong}), "tac")[0] == approx(
        column(aged({**two, **wrong}), "tac")[0]
    )


def test_reference_points_come_from_beliefs_and_rules_may_differ_in_them():
    at_f_msy = {"kind": "ices", "trigger": 1}
    rules = {"right": {}, "wrong": {"believes.stock.r": 0.6}}
    first = schaefer({"manager.rule": at_f_msy}).run(rules=rules).timeseries.query("year == 2025")
    assert first.tac.tolist() == approx([100, 150])


def test_what_is_not_misjudged_is_each_replicates_own_truth():
    uncertain = {
        "stock.natural_mortality": fs.Uniform(0.1, 0.3),
        "history": {
            "catch": [30] * 4,
            "depletion": 0.5,
            "adjust": "stock.recruitment.unfished_ssb",
        },
        "manager": {"rule": {"kind": "ices", "trigger": 1}, "forecast": "to_start"},
        "assessor.data_lag": 2,
        "replicates": 3,
    }
    same = {"manager.believes.stock.plus_group": True}
    assert_frame_equal(by_year(aged({**uncertain, **same})), by_year(aged(uncertain)))


def test_a_belief_can_keep_a_manager_ignorant_of_a_change():
    changes = {"changes": [{"year": 2000, "set": {"stock.natural_mortality": 0.6}}]}
    ignorant = aged({**changes, "manager.believes.stock.natural_mortality": 0.2})
    assert column(ignorant, "tac")[0] == approx(column(aged(), "tac")[0])
    assert column(aged(changes), "f")[0] == approx(0.1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"believes.stock.natural_mortalty": 1}, "believes.stock.natural_mortalty: .*Did you mean"),
        ({"believes.stock.signal.cv": 1}, "no forecast or reference point reads it"),
        ({"believes.fleet.price": 1}, "is no part of a gear"),
        ({"believes.fleet.selectivity": [1, 1]}, "has 2 values"),
        ({"believes.fleets.other.selectivity": [1]}, "regulates no fleet 'other'"),
        ({"believes.natural_mortality": 1}, "such as stock.natural_mortality"),
        (
            {"believes": {"stock": {"kind": "fox", "r": 1, "K": 1}}},
            "must have the ages and regions",
        ),
        ({"believes.stock.natural_mortality": 1, "control": "f"}, "uses no model here"),
    ],
)
def test_a_belief_that_cannot_act_is_refused(changes, message):
    with pytest.raises(fs.InputError, match=message):
        aged({"manager": changes})
