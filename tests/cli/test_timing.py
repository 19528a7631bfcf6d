"""The command timing."""

import html
import json
import re
import shlex
from pathlib import Path

import pandas as pd

SMALL = ("timing", "mohn-cod", "--years", 30, "--replicates", 20)


def test_its_json_has_each_timing_one_key_at_a_time(cli):
    axes = "--vary", "assessor.data_lag=1,2", "--vary", "manager.lock_years=3"
    own, same, late, locked = json.loads(cli(*SMALL, *axes, "--json").out)
    assert [one["changes"] for one in (own, late, locked)] == [
        {},
        {"assessor.data_lag": 2},
        {"manager.lock_years": 3},
    ]
    assert same["best"] == own["best"] and same["unchanged"] == own["retuned"]
    assert late["unchanged"]["risk2"] > 0.05 >= late["retuned"]["risk2"]
    assert late["cost"]["share_se"] > 0 and late["stability"]["retuned"]["growth_per_year"] > 0
    assert not Path("results").exists()


def test_its_report_keeps_text_as_text_and_says_how_to_rerun_it(cli, monkeypatch):
    given = "--vary", "manager.late=[0.5,0.5],[0,1]", "--parameter", "manager.rule.f=0.1:0.9"
    printed = cli(*SMALL, *given, "--set", "description=<b>$t$", "--out", "out").out
    assert "manager.late = [0, 1] costs" in " ".join(printed.split())
    monkeypatch.chdir("out")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "<b>$t$" not in page and Path("timing.png").exists()
    assert len(pd.read_csv("timing.csv")) == 3
    command = shlex.split(html.unescape(re.search(r"fishsim (timing .*?\.toml)", page)[1]))
    assert json.loads(cli(*command, "--json").out) == json.loads(Path("timing.json").read_text())


def test_bad_options_get_one_message(cli):
    assert "takes KEY=VALUE" in cli(*SMALL, "--vary", "lag", status=2).err
    assert "should read like" in cli(*SMALL, "--subject-to", "safe", status=2).err
    assert "there is no rule" in cli(*SMALL, "--rule", "nope", status=2).err
