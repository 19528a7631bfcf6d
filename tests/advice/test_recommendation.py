"""Next year's advice from real data."""

import json

import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from tests.support import shared_data


@pytest.mark.parametrize("rule", ["CC1", "Islope1", "Itarget1", "japan_2020", "forty_ten"])
def test_advice_is_the_first_tac_of_the_simulation(rule):
    scenario = fs.fit("simulated-fishery").scenario(replicates=2).set({"manager.max_increase": 0.1})
    advice = fs.advise("simulated-fishery", rule, scenario=scenario)
    assert advice.year == (2026 if rule == "japan_2020" else 2025)
    frame = scenario.run(rules=[rule], years=2).timeseries
    assert frame[frame.year == advice.year].tac.to_numpy() == approx(advice.tac, rel=1e-5)


def test_advice_heeds_the_managers_lag_lock_and_first_tac():
    def advise(rule, **given):
        keys = {key: given.pop(key) for key in list(given) if key in fs.Manager.model_fields}
        return fs.advise("simulated-fishery", fs.Manager(rule=rule, **keys), **given)

    assert advise("CC1", management_lag=3).year == 2028
    assert advise("CC1", initial_tac=500, max_increase=0.1).tac == approx(550)
    assert advise("Islope1", lock_years=3, management_start=2022).year == 2025
    with pytest.raises(fs.InputError, match="advice for 2024 stands until 2027"):
        advise("Islope1", lock_years=3, management_start=2024)
    with pytest.raises(fs.InputError, match=r"manager\.banking: has no effect"):
        advise("CC1", banking=0.1)


@pytest.mark.reference
def test_the_rule_cases_pass_through_advise(cli):
    for case in json.loads(shared_data("rule_cases.json").read_text()):
        pd.DataFrame({k: case[k] for k in ("year", "catch", "index", "mean_length")}).to_csv(
            "d.csv", index=False
        )
        previous = ["--previous-tac", case["previous_tac"]] * (case["previous_tac"] is not None)
        options = [
            "--rule",
            case["rule"],
            "--management-start",
            case["management_start"],
            *previous,
        ]
        found = json.loads(cli("advise", "d.csv", *options, "--json").out)
        assert (found["tac"], found["year"]) == (approx(case["tac"]), case["year"][-1] + 1), case[
            "what"
        ]
    for case in json.loads(shared_data("japan_cases.json").read_text())["vectors"]:
        if case["rule"] == "type2_2020":
            pd.DataFrame(case["inputs"]).to_csv("d.csv", index=False)
            advice = fs.advise("d.csv", {"kind": "japan_2020", **case["options"]})
            assert advice.tac == approx(case["expected"]["ABC"], abs=case["abs_tol"])
            assert advice.year == case["inputs"]["year"][-1] + 2


def test_advice_replays_a_rules_memory_and_fits_for_a_users_rule():
    def counting(data):
        data.memory["n"] = data.memory.get("n", 0) + 1
        return data.memory["n"] * 1.0

    assert fs.advise("simulated-fishery", counting, management_start=2021).tac == 5
    biomass = fs.fit("simulated-fishery").estimates["biomass"]
    assert fs.advise("simulated-fishery", lambda data: 0.1 * data.ssb.latest).tac == approx(
        0.1 * biomass, rel=1e-5
    )


def test_advice_from_a_manager_without_a_rule_is_refused():
    with pytest.raises(fs.InputError, match=r"manager\.rule: is missing"):
        fs.advise("simulated-fishery", fs.Manager())
