"""The everyday commands, their options, and their answers to bad input."""

import subprocess
import sys
from pathlib import Path

import pytest

import fishsim as fs
from fishsim.files.scenario_files import shipped_scenarios
from tests.support import ROOT

SMALL = ("--years", 8, "--replicates", 5)


def test_list_shows_scenarios_and_rules(cli):
    printed = cli("list", "--plugin", ROOT / "scenarios/custom_rule.py").out
    assert all(word in printed for word in ("mohn-cod", "mohn-lock", "hockey_stick", "smoothed"))


@pytest.mark.parametrize("source", shipped_scenarios())
def test_new_writes_the_whole_scenario_with_comments(cli, source):
    cli("new", "mine", "--from", source)
    assert fs.load("mine").settings(True) == fs.load(source).set({"name": "mine"}).settings(True)
    assert Path("mine.toml").read_text().count("#") > 10
    assert "--force" in cli("new", "mine", status=2).err


def test_new_finds_the_tables_of_a_scenario_in_another_folder(cli):
    Path("old").mkdir()
    Path("old/catches.csv").write_text("year,catch\n1988,30\n1989,35\n")
    Path("old/cod.toml").write_text('base = "mohn-cod"\nhistory.file = "catches.csv"')
    cli("new", "mine", "--from", "old/cod.toml")
    assert fs.load("mine.toml").history.catch == (30, 35)


def test_run_prints_the_comparison_and_never_overwrites(cli):
    printed = cli("run", "mohn-lock", *SMALL).out
    assert all(word in printed for word in ("annual", "lock-with-forecast", "CV of catch", "(kt)"))
    names = {path.name for path in Path("results/mohn-lock").iterdir()}
    assert {"timeseries.parquet", "summary.csv", "trajectories.png", "manifest.json"} <= names
    assert "mohn-lock-2" in cli("run", "mohn-lock", *SMALL, "--rules", "lock").err
    assert "--force" in cli("run", "mohn-lock", "--out", "results/mohn-lock", status=2).err


def test_options_give_the_same_numbers_as_python(cli):
    changes = ("--set", "manager.forecast=to_start", "--set", "assessor.cv=.1")
    cli("run", "mohn-cod", *SMALL, "--seed", 9, *changes, "--out", "out")
    scenario = fs.load("mohn-cod").set({"manager.forecast": "to_start", "assessor.cv": 0.1})
    expected = scenario.run(years=8, replicates=5, seed=9).timeseries
    assert fs.open_result("out").timeseries.equals(expected)


def test_a_plugin_brings_rules_and_agents(cli):
    Path("market.toml").write_text(
        'base = "mohn-cod"\nagents.market.kind = "Market"\nlinks = [\n'
        '{source = "fleet.logbook", target = "market.sales", delay = 1},\n'
        '{source = "market.price", target = "fleet.price"}]'
    )
    assert "--plugin" in cli("run", "market.toml", status=2).err
    plugins = [f"--plugin={ROOT}/scenarios/custom_{kind}.py" for kind in ("rule", "agent")]
    cli("run", "market.toml", *SMALL, *plugins, "--rules", "smoothed,cautious", "--out", "out")
    frame = fs.open_result("out").timeseries
    assert list(frame.rule.unique()) == ["smoothed", "cautious"]
    assert frame.market_price.notna().all()


def test_trace_shows_one_replicates_messages(cli, cod):
    printed = cli("trace", "mohn-cod", "--years", 3, "--replicate", 4, "--out", "out").out
    tac = cod.run().timeseries.query("replicate == 4 and year == 1992").tac.item()
    (line,) = [line for line in printed.splitlines() if line.startswith("1992   manager")]
    assert f"tac {tac:.4g}" in line
    assert Path("out/timeline.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mohn-lok"], "Did you mean 'mohn-lock'"),
        (["mohn-cod", "--set", "years"], "KEY=VALUE"),
        (["mohn-cod", "--set", "stock.natural_mortality=-1"], "stock.natural_mortality"),
        (["mohn-cod", "--set", "years=3", "--years", "4"], "Keep one"),
        (["mohn-lock", "--rules", "anual"], "Did you mean 'annual'"),
        (["mohn-cod", "--replicates", "1000000000"], "GB"),
        (["mohn-cod", "--plugin", "absent.py"], "no such Python file"),
        (["mohn-cod", "--out", "."], "working folder"),
    ],
)
def test_bad_input_exits_with_one_message(cli, arguments, message):
    printed = cli("run", *arguments, status=2)
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert message in printed.err
    assert not list(Path().iterdir())


def test_help_imports_nothing_heavy():
    code = "import sys; from fishsim.cli.app import main; main(['--help']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "pydantic", "matplotlib"} & set(loaded)


def test_a_percentage_and_a_repeated_sample_are_pointed_out(cli):
    sample = f"stock.natural_mortality={{per_replicate={[0.2 + i / 1000 for i in range(11)]}}}"
    command = ["run", "mohn-cod", "--years", 2, "--keep", "statistics", "--set", sample]
    printed = " ".join(cli(*command, "--replicates", 12, "--set", "assessor.cv=20").out.split())
    assert "Did you mean 0.2?" in printed
    assert "11 values of stock.natural_mortality repeat" in printed
    printed = cli(*command, "--replicates", 11).out
    assert "repeat" not in printed
    assert "Did you mean" not in printed


def test_loops_prints_its_map_and_sensitivities(cli):
    grid = ["--map", "manager.rule.f=0.2,0.4", "--map", "manager.lock_years=1,5"]
    printed = cli("loops", "mohn-lock", *grid, "--sensitivity", "fleet.price").out
    rows = [line.split() for line in printed.partition("A star marks")[2].splitlines()]
    assert rows[4][::2] == ["5", "1.033*"]
    assert "fleet.price" in printed
