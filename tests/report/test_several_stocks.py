"""Reports on several stocks."""

import pytest

import fishsim as fs
from fishsim.engine.formatting import number
from fishsim.evaluation.summary import Comparison
from fishsim.report.loops_tables import listings
from fishsim.report.run_folder import run_report
from fishsim.report.scenarios import about
from fishsim.report.tables import cautions, findings
from tests.plots.casts import shipped, three_stocks


def assumptions(scenario):
    return about(scenario.set({"description": None}), "run", title="", findings=[]).assumptions


def test_findings_compare_rules_within_each_stock():
    _, cod, herring, _ = findings(three_stocks().run()._comparison)
    assert cod.startswith("For cod. Risk") and "herring" not in cod
    assert "Mean catch (t) is highest under high" in herring and "cod" not in herring


def test_stocks_under_one_rule_are_not_set_against_each_other():
    scenario = three_stocks().only("low")
    report = run_report(scenario.run()._comparison, scenario)
    assert [picture.name for picture in report.pictures] == ["trajectories", "loops"]
    assert not any(" from " in sentence for sentence in report.findings)


def test_a_large_stock_does_not_hide_that_a_small_one_is_imprecise():
    changes = {
        "stocks.cod.signal.log_sd": 0.5,
        "stocks.herring.signal.log_sd": 0.001,
        "performance.statistics": ["mean_ssb"],
    }
    (caution,) = cautions(three_stocks().only("low").set(changes).run()._comparison)
    assert caution.startswith("Too few replicates")


def test_an_event_names_its_stock():
    result = three_stocks().set({"stocks.seal.extinction_threshold": 50}).run()
    assert any(one.startswith("Extinction for seal in") for one in cautions(result._comparison))


def test_the_equilibrium_has_a_row_for_each_stock():
    tables = {one.caption: one.shown for one in listings(shipped("mixed-fishery").loops(), {}, {})}
    rows = tables["The equilibrium"][["Stock", "Spawning biomass (t)"]].to_numpy().tolist()
    assert rows == [["cod", "500"], ["haddock", "1,375"]]


@pytest.mark.parametrize(
    ("changes", "how"),
    [
        ({}, "in equilibrium at stock.initial_f"),
        (
            {"stock.initial_f": None, "stock.initial_depletion": 0.5},
            "in equilibrium at stock.initial_depletion",
        ),
    ],
)
def test_the_report_says_how_a_stock_starts(cod, changes, how):
    assert assumptions(cod.set(changes)) == [f"The stock starts {how} in 1990."]


def test_stocks_that_start_in_different_ways_have_a_sentence_each(cod):
    aged = {**cod.settings()["stock"], "initial_numbers": [10] * cod.stock.ages}
    sprat = {"kind": "schaefer", "r": 0.5, "K": 90, "initial_depletion": 0.6}
    fleet = {"on": {"cod": {"selectivity": [1] * cod.stock.ages}, "sprat": {}}}
    scenario = fs.Scenario(stocks={"cod": aged, "sprat": sprat}, fleet=fleet, manager=cod.manager)
    assert assumptions(scenario) == [
        "The stock cod starts from the numbers at age in stocks.cod.initial_numbers in 2025.",
        "The stock sprat starts in equilibrium at stocks.sprat.initial_depletion in 2025.",
    ]


def test_money_is_summed_over_the_stocks_of_a_mixed_fleet():
    result = fs.load("mixed-fishery").run(years=3, replicates=2)
    total = result.summary().groupby("rule", observed=True).npv.sum()
    expected = f"from {number(total.min())} ({total.idxmin()}) to {number(total.max())}"
    assert expected in findings(Comparison(result))[-1]


def test_a_report_does_not_promise_to_rerun_a_function(cod):
    scenario = cod.set({"stock.recruitment": lambda ssb: 50.0})
    assert "Rerun your script" in about(scenario, "run", title="", findings=[]).rerun
