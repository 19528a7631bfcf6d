"""A key that later tables replace everywhere is refused, and errors name the table at fault."""

import pytest

import fishsim as fs
from fishsim.engine.settings import changed
from tests.support import schaefer

OWN_CATCHES = {"cod": {"catch": 5}, "haddock": {"catch": 9}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleet.price": 1}, "every stock has its own. Set fleet.on.cod.price"),
        ({"changes": [{"year": 2030, "set": {"fleet.catchability": 2}}]}, "every stock has its"),
        (
            {"history": {"years": 2, "catch": 1, "stocks": OWN_CATCHES}},
            r"history\.catch: .* Set history\.stocks\.cod\.catch",
        ),
        ({"stock.kind": "SCHAEFER"}, "^stock: 'SCHAEFER' is not a known kind"),
        ({"stocks.cod.tipping_point": 1000}, "^stocks.cod.tipping_point: must be below K"),
        ({"manager.believes.stock.r": 1}, "needs no model. Set a forecast"),
        (
            {"fleet": {"capacity": 1, "max_change": 0, "investment": lambda rate: 1.2}},
            "of 0 freezes capacity",
        ),
    ],
)
def test_a_key_without_effect_is_refused(changes, message):
    with pytest.raises(fs.InputError, match=message):
        fs.load("mixed-fishery").set(changes)


def test_an_investment_function_stays_unlimited_in_complete_settings():
    fleet = {"capacity": 1, "price": 1, "fixed_cost": 1, "investment": lambda rate: 3}
    again = fs.Scenario(**schaefer({"fleet": fleet}).settings(complete=True))
    assert again.run().timeseries.capacity[:3].tolist() == [1, 3, 9]


def test_varied_lambdas_are_numbered():
    vary = {"manager.rule": [lambda data: 1.0, lambda data: 2.0]}
    summary = schaefer().run(vary=vary).summary(["mean_catch"])
    assert summary["manager.rule"].tolist() == ["lambda 1", "lambda 2"]


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("assessors.sout.data_lag", "^assessors.sout: there is no such assessor.* 'south'"),
        ("managers.nort.lock_years", "^managers.nort: .* Did you mean 'north'"),
        ("assessors.spare.data_lag", "^assessors.spare: no Manager hears it"),
    ],
)
def test_a_wrong_name_makes_no_new_agent(key, message):
    with pytest.raises(fs.InputError, match=message):
        fs.load("shared-stock").set({key: 2})


def test_a_kind_that_is_written_last_keeps_the_keys_before_it():
    stocks = {"a": {}, "b": {"r": 0.2, "K": 50, "kind": "fox"}}
    assert schaefer({"stocks": stocks}).reference_points().f_msy.tolist() == [0.2, 0.2]


def test_rules_may_choose_among_assessors_and_one_that_none_hears_is_pointed_out():
    two = {"assessors": {"quick": {}, "slow": {"bias": 2}}, "manager.assessor": "quick"}
    rules = {"a": {}, "b": {"assessor": "slow"}}
    chosen = fs.Scenario(**changed(schaefer().settings(), {**two, "rules": rules}))
    first = chosen.run().timeseries.query("year == 2025")
    assert first.tac.tolist() == [100, 200]
    settings = chosen.settings() | {"rules": None}
    with pytest.warns(UserWarning, match=r"assessors\.slow: no Manager hears it"):
        fs.Scenario(**settings).run()
