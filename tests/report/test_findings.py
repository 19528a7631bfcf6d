"""A run's findings, on a Schaefer stock whose F at MSY is 0.2 and which settles at 1 - F / 0.4."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.engine.formatting import chance, number
from fishsim.report.run_folder import run_report
from fishsim.report.tables import findings
from tests.support import schaefer

RULES = {"light": {"rule.f": 0.1}, "msy": {"rule.f": 0.2}, "hard": {"rule.f": 0.6}}


def found(changes, **running):
    return findings(schaefer(changes).run(progress=False, **running)._comparison)


@pytest.mark.parametrize("statistics", [[], ["mean_catch"], ["catch_cv", "mean_f"]])
def test_risk_leads_whatever_is_listed(statistics):
    risk, *_ = found({"rules": RULES, "performance.statistics": statistics})
    assert risk == (
        "Risk, the chance that SSB is ever below 20% of unfished, is 100% under hard; "
        "0% under light and msy."
    )


def test_the_highest_catch_comes_with_its_risk_and_the_best_that_is_safe():
    result = schaefer({"rules": RULES, "years": 7}).run(progress=False)
    _, _, hard = result.summary()["mean_catch"]
    assert findings(result._comparison)[1] == (
        f"Mean catch (t) is highest under hard: {number(hard)}, but at a risk of 100%. Within a "
        f"risk of 5%, the most is 100 under msy: {1 - 100 / hard:.0%} less, at a risk of 0%."
    )


def test_only_a_rule_beyond_msy_is_named_for_overfishing():
    assert found({"rules": RULES})[2] == (
        "There is overfishing, with F above F at MSY, in 100% of years under hard. "
        "The stock ends overfished, below its SSB at MSY, in 100% of replicates under hard."
    )
    assert found({})[2] == "In no year is F above F at MSY, or SSB below SSB at MSY."


def test_overfishing_that_begins_late_is_named():
    late = found({"changes": [{"year": 2037, "set": {"manager.rule.f": 0.3}}]})[2]
    assert "above F at MSY in 20% of years. By the last year there is overfishing in 100%" in late


def test_a_stock_that_starts_below_the_limit_is_judged_by_where_it_ends():
    risk, *_ = found({"rules": RULES, "stock.initial_f": 0.34})
    assert "ends below 20% of unfished, is 100% under hard; 0% under light and msy." in risk
    assert risk.endswith("starts below that in 100% of replicates.")


def test_the_scenarios_own_risk_is_the_one_told():
    performance = {"statistics": ["risk1@2030-2039"], "basis": "biomass", "limit": 600}
    assert found({"performance": performance})[0].startswith(
        "Risk, the share of years in which biomass is below 600 t, counting 2030 to 2039, is 100%."
    )


def test_a_rule_is_judged_by_the_worst_of_the_conditions_that_nobody_chooses():
    rules = {"bold": {"rule.f": 0.3}, "light": {"rule.f": 0.1}}
    risk, *_ = found({"rules": rules, "vary": {"assessor.bias": [1, 2]}})
    assert "is 100% under bold; 0% under light. Each rule's risk" in risk


def test_a_run_that_kept_no_risk_says_so_first_and_still_names_overfishing():
    changes = {"rules": RULES, "performance.statistics": ["mean_catch", "f_fmsy"]}
    risk, overfishing, *_ = found(changes, keep="statistics")
    assert risk.startswith("This run cannot show risk")
    assert overfishing == "There is overfishing: F/Fmsy is 3.00 under hard."


def test_a_risk_that_is_not_listed_is_still_checked_for_precision():
    noisy = schaefer({"stock.signal.cv": 0.01, "replicates": 20})
    scenario = noisy.set({"performance.statistics": ["mean_catch"]})
    report = run_report(scenario.run(progress=False)._comparison, scenario)
    assert report.findings[-1].startswith("Too few replicates to pin down: Risk 2")


@given(st.floats(1e-6, 1 - 1e-6))
def test_a_chance_is_never_rounded_to_a_certainty(share):
    assert chance(share) not in ("0%", "100%")


def test_findings_and_tables_need_no_matplotlib():
    code = "import sys, fishsim.report.tables; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_rule_whose_replicates_were_all_dropped_is_not_called_safe():
    rules = {"broken": {"rule": lambda data: float("nan")}, "light": {"rule.f": 0.1}}
    risk, *_ = found({"rules": rules, "manager.on_error": "drop"})
    assert risk.endswith("is 0% under light. No replicate is left under broken.")


def test_the_widest_gap_between_one_rules_cases_is_named():
    """An estimate that is twice too high takes F from 0.2 to 0.4, which the stock cannot bear."""
    sentences = found({"rules": RULES, "vary": {"assessor.bias": [1, 2]}})
    assert sentences[1] == (
        "Under the same management, risk differs by as much as 0% (msy, bias = 1) against 100% "
        "(msy, bias = 2)."
    )


def test_the_heading_leaves_out_what_is_varied():
    result = schaefer({"vary": {"years": [2, 3]}, "name": "lake"}).run(progress=False)
    assert repr(result).startswith("lake: 1 replicate, seed 1\n")
