"""The command loops."""

import json
from pathlib import Path


def test_loops_prints_json_alone(cli):
    found = json.loads(cli("loops", "mohn-lock", "--json").out)
    assert found["stable"] is True
    assert (found["max_stable_lag"], found["max_stable_lock"]) == (1, 3)
    assert round(found["rules"]["lock"]["growth_per_year"], 4) == 1.0328
    assert (found["outcome"], found["cycle"], found["share_lost"]) == ("settles", None, 0)
    assert found["rules"]["lock"]["outcome"] == "cycles"
    assert 0 < found["least_shock"] < 1 and found["sd"]["ssb"] > found["sd"]["catch"]
    assert found["elasticities"]["economic"] == [0, 0]
    assert {"period_years", "gain_margin", "loops"} <= set(found)
    assert not list(Path().iterdir())


def test_loops_gives_a_verdict_with_figures(cli):
    axes = ("--map", "manager.rule.f=0.2:0.4:2", "--map", "manager.lock_years=1,5")
    printed = cli(
        "loops", "mohn-lock", "--rule", "lock", *axes, "--sensitivity", "manager.rule.f"
    ).out
    assert "Unstable. Without noise, SSB cycles between 13% and 129% of unfished" in printed
    assert "The longest stable lock is 3 years" in printed
    drawn = {path.stem for path in Path("results/mohn-lock-loops").glob("*.png")}
    assert drawn == {"kick", "loops", "control", "spectrum", "equilibria", "map", "sensitivity"}


def test_one_stable_rule_does_not_pass_for_the_whole_scenario(cli):
    warning = "All that is for the rule annual. The fishery is unstable or at risk under lock:"
    assert warning in " ".join(cli("loops", "mohn-lock").out.split())
    page = Path("results/mohn-lock-loops/report.html").read_text()
    assert warning in page and "Every rule of this scenario" in page
    assert "All that" not in cli("loops", "mohn-lock", "--rule", "annual", "--no-report").out
