"""The commands on several stocks."""

import json
from pathlib import Path

SMALL = ("mixed-fishery", "--years", 5, "--replicates", 4)


def test_a_run_reports_on_each_stock(cli):
    statistics = 'performance.statistics=["mean_catch", "final_depletion.cod"]'
    printed = cli("run", *SMALL, "--set", statistics, "--keep", "statistics", "--out", "out").out
    assert printed.index("discard, cod") < printed.index("choke, haddock")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "For cod. " in page and "For haddock. " in page


def test_a_trace_lists_every_message(cli):
    assert "effort_cod" in cli("trace", "mixed-fishery", "--years", 1, "--out", "out").out
    assert Path("out/timeline.png").exists()


def test_loops_names_each_stocks_quantities(cli):
    found = json.loads(cli("loops", "mixed-fishery", "--rule", "choke", "--json").out)
    assert round(found["equilibrium"]["ssb.cod"]) == 500


def test_tuning_says_what_it_did_with_the_stocks(cli):
    options = ("--parameter", "managers.cod.rule.f=0.1,0.2", "--subject-to", "risk2<=0.5")
    printed = cli("tune", *SMALL, "--rule", "choke", *options).out
    assert "mean_catch is the sum over the stocks" in printed
    assert "risk2 <= 0.5 is asked of every stock" in printed
