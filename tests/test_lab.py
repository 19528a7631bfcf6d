"""The lab's logic, without a browser."""

import re
import socket
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from fishsim.files.scenario_files import shipped_scenarios
from fishsim.files.scenario_writer import scenario_text
from fishsim.lab import contest, controls, figures, limits
from fishsim.lab.bench import prepare, shipped
from fishsim.lab.game import PLAYER, game_controls, new_game, why_unplayable
from fishsim.lab.trial import try_out
from fishsim.lab.uploads import read_upload
from tests.lab.nudging import idle_controls
from tests.support import column, schaefer

ODD_NAME = "<b>$x^2$ 真鯛 & co</b>"


@cache
def bench_of(name):
    source = shipped(name).set({"replicates": 3, "years": 10})
    return prepare(source, next(iter(source.variants), None))


def under(name, rule=None):
    return bench_of(name).scenario.only(rule)


def offered(scenario):
    groups = controls.explore_controls(scenario)
    return {one.key: one for group in groups.values() for one in group}


def explored(scenario, answers):
    return try_out("rule", scenario, controls.explore_controls(scenario), answers)


def game_of(scenario, tacs=(), rival="rival", **answers):
    game = new_game(rival, scenario, game_controls(scenario), answers)
    for tac in tacs:
        game = game.decide(tac)
    return game


def reloaded(scenario):
    Path("saved.toml").write_text(scenario_text(scenario), encoding="utf-8")
    return fs.load("saved.toml")


def upload(text):
    return read_upload("mine.toml", text.encode())


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_scenario_runs_under_each_standard_rule_and_can_be_played(name):
    bench = bench_of(name)
    standard = [rule for rule in bench.scenario.rule_names if rule not in bench.own_rules]
    rival = bench.rule_choice("Rival").value
    result = contest.compare(bench, [rival, *standard], {})
    assert standard and (result.summary()["replicates"] > 0).all()
    if why_unplayable(bench.scenario):
        assert name in ("shared-stock", "mixed-fishery")
        return
    game = game_of(bench.scenario.only(rival), rival=rival)
    game = game.decide(0.8 * game.suggestion).decide(0.5 * game.suggestion)
    again = reloaded(game.played).run(rules=[PLAYER]).timeseries
    assert again["catch"].tolist() == approx(game.fishery.timeseries["catch"].tolist(), rel=1e-12)


def test_a_rules_sliders_come_from_its_declaration():
    shown = offered(under("bentley-adam", "IRate"))
    share = shown["manager.rule.responsiveness"]
    declared = type(under("bentley-adam", "IRate").manager.rule).model_fields["responsiveness"]
    assert (share.low, share.high, share.value) == (0, 1, 0.65)
    assert share.meaning == declared.description
    assert shown["manager.rule.ceiling"].label == "ceiling (t per year)"
    assert shown["assessor.data_lag"].step == 0.25


@pytest.mark.parametrize(
    ("name", "rule", "absent"),
    [
        ("mohn-lock", None, ["loop.economic"]),
        ("mohn-cod", "constant catch", ["assessor.cv", "assessor.data_lag", "manager.lock_years"]),
        ("mohn-cod", "PID control", ["manager.forecast"]),
        ("mohn-cod", "open access", ["fleet.implementation.cv"]),
        ("ohshimo-naya", None, ["assessor.cv", "assessor.bias", "loop.economic"]),
        ("geromont-butterworth", "Itarget1", ["assessor.sources.mean_length.log_sd"]),
        ("geromont-butterworth", "CC1", ["assessor.sources.catch.cv", "manager.lock_years"]),
    ],
)
def test_a_control_without_effect_is_not_offered(name, rule, absent):
    assert not set(absent) & set(offered(under(name, rule)))


def test_without_noise_there_are_no_errors_to_set():
    assert not {"seed", "assessor.cv", "stock.signal.cv"} & set(offered(schaefer({"noise": False})))


@pytest.mark.parametrize(("name", "rule"), [("mohn-cod", None), ("hurtado-ferro", "CF")])
def test_every_control_that_is_offered_changes_the_run(name, rule):
    assert idle_controls(under(name, rule)) == []


def test_answers_reach_only_the_controls_and_stay_within_them():
    groups = controls.explore_controls(under("mohn-cod"))
    answers = {"replicates": "1e9", "history.file": "x.csv", "manager.forecast": "tarot"}
    assert controls.changes_of(groups, answers) == {"replicates": limits.MOST_REPLICATES}
    assert controls.changes_of(groups, {"loop.economic": False}) == {"open_loops": ["economic"]}
    for seed in ("", "1.5", "-1", "nan"):
        with pytest.raises(fs.InputError, match="Seed: must be"):
            controls.changes_of(groups, {"seed": seed})


def test_a_slider_can_return_to_a_value_between_its_notches():
    groups = controls.explore_controls(under("hurtado-ferro"))
    assert controls.changes_of(groups, {"stock.signal.log_sd": "1.12"}) == {}


def test_a_trial_gives_the_verdict_and_what_has_changed_since_the_pin():
    pinned = explored(under("mohn-lock"), {})
    locked = explored(under("mohn-lock"), {"manager.lock_years": "5"})
    assert (pinned.verdict, locked.verdict) == ("Stable", "Unstable")
    assert locked.differences_from(pinned) == ["Lock (years): 1 → 5"]
    pd.testing.assert_frame_equal(
        reloaded(locked.scenario).run().summary(), locked.result.summary()
    )


def test_a_setting_without_a_linear_answer_says_why_and_still_runs():
    trial = explored(under("hurtado-ferro", "CF"), {})
    assert trial.verdict == "No verdict" and "collapses" in trial.reason
    assert len(trial.result.timeseries) == 30


def test_the_player_sees_late_noisy_data_and_no_truth():
    game = game_of(under("mohn-cod"), [30, 35, 40], **{"assessor.data_lag": 2})
    truth = game.fishery.timeseries.set_index("year")["ssb"]
    told = game.data["ssb"]
    assert (game.year, told.years[-1]) == (1993, 1991)
    assert told.latest[0] != approx(truth[1991], rel=0.01)
    assert game.notes[0].text.startswith(f"spawning biomass in 1991: {told.latest[0]:.0f} kt")
    passing = {note.text for note in game.notes if note.route.endswith("Assessor")}
    assert all(re.fullmatch(r"(logbooks|observations) of \d+", text) for text in passing)


def test_a_tac_is_told_of_only_once_it_reaches_the_fleet():
    game = game_of(under("mohn-cod"), [30, 35, 40], **{"manager.management_lag": 2})
    arrived = [(note.date, note.text) for note in game.notes if note.route == "You → Fleet"]
    assert arrived == [
        (1993, "TAC of 35.0 kt, decided in 1991"),
        (1992, "TAC of 30.0 kt, decided in 1990"),
    ]
    assert game.applies == 1995


def test_a_player_who_copies_the_rival_gets_its_numbers():
    scenario = under("mohn-cod").set({"replicates": 1, "years": 4, "seed": 7})
    game = game_of(under("mohn-cod"), column(scenario, "tac")[:, 0], seed=7, years=4)
    ssb = game.result.timeseries.pivot(index="year", columns="rule", values="ssb")
    assert game.over
    assert ssb[PLAYER].tolist() == approx(ssb["rival"].tolist())
    assert ssb["rival"].tolist() == approx(column(scenario, "ssb")[:, 0])


def test_the_seed_chooses_the_fishery():
    first, same, other = (game_of(under("mohn-cod"), [30], seed=seed).notes for seed in (3, 3, 4))
    assert first == same != other


def test_the_player_is_free_of_the_rivals_lock_and_limits():
    scenario = under("mohn-lock", "lock").set({"manager.max_increase": 0.01})
    assert game_of(scenario, [10, 40, 0]).fishery.timeseries["catch"].tolist() == approx(
        [10, 40, 0]
    )


@pytest.mark.parametrize("typed", ["", "-1", "inf", "ten", None])
def test_a_tac_must_be_a_number_from_zero_up(typed):
    with pytest.raises(fs.InputError, match="The TAC: must be"):
        game_of(schaefer(), [typed])


def test_a_saved_game_can_be_the_next_games_rival():
    saved = upload(scenario_text(game_of(schaefer(), [90, 80]).played))
    game = game_of(prepare(saved).scenario.only(PLAYER), [10, 20], rival=PLAYER)
    assert game.result.summary()["mean_catch"].tolist() == approx([15, 85])


def test_a_scenario_that_changes_its_manager_cannot_be_played():
    scenario = schaefer({"changes": [{"year": 2030, "set": {"manager.rule.f": 0.1}}]})
    with pytest.raises(fs.InputError, match="a player cannot take its place"):
        game_of(scenario)


def test_a_schedule_repeats_its_last_tac():
    scenario = schaefer({"years": 4, "manager.rule": {"kind": "tac_schedule", "tacs": [50, 70]}})
    assert column(scenario, "tac")[:, 0].tolist() == [50, 70, 70, 70]


def test_a_comparison_takes_from_one_to_seven_rules():
    bench = bench_of("geromont-butterworth")
    assert 1 < len(contest.ticked_rules(contest.rule_switches(bench), {})) <= 7
    for rules, message in (([], "Switch on"), (bench.own_rules[:8], "at most 7")):
        with pytest.raises(fs.InputError, match=message):
            contest.compare(bench, rules, {})


def test_a_comparison_offers_no_setting_that_a_rule_overrides():
    scenario = schaefer({"rules": {"soon": {}, "late": {"management_lag": 2}}})
    keys = controls.values_of(contest.shared_controls(scenario), {})
    assert "assessor.data_lag" in keys and "manager.management_lag" not in keys


def test_an_upload_may_build_on_a_shipped_scenario_but_not_on_a_file_of_that_name():
    Path("mohn-cod").write_text("years = 1")
    scenario = read_upload("mine.toml", 'base = "mohn-cod"\nseed = 9'.encode("utf-16"))
    assert (scenario.name, scenario.seed, scenario.years) == ("mine", 9, 100)


@pytest.mark.parametrize(
    "text",
    [
        'base = "other.toml"',
        'base = "other"',
        'base = "../scenarios/mohn-cod"',
        'base = "mohn-cod"\nhistory.file = "catches.csv"',
        'base = "mohn-cod"\n"history.file" = "catches.csv"',
        'base = "mohn-cod"\nvariants.a."history.file.path" = "catches.csv"',
        'base = "mohn-cod"\nvary."stock.file" = ["catches.csv"]',
        'base = "mohn-cod"\n[[changes]]\nyear = 1995\nset.stock.file = "catches.csv"',
    ],
)
def test_an_upload_opens_no_other_file(text):
    Path("other.toml").write_text('base = "mohn-cod"')
    Path("catches.csv").write_text("year,catch\n1988,40\n1989,40\n")
    with pytest.raises(fs.InputError, match=r"^mine\.toml: .*opens no other files"):
        upload(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "stock: is missing"),
        ("years = ", "is not valid TOML"),
        ("#" * (limits.MOST_UPLOAD_BYTES + 1), "limit of 200 kB"),
        ("a" + ".a" * 50 + " = 1", "nested too deeply"),
        ('base = "mohn-cod"\nmanager.rule = "os.getcwd"', "not a known kind"),
        ('base = "bentley-adam"\nassessor.data_lag = 3', "3 years of lag, and the lab takes 2"),
        ('base = "mohn-cod"\nseasons = 52', "52 steps a year"),
        ('base = "mohn-cod"\nassessor.data_lag = 100', "100 years of lag"),
        ('base = "mohn-cod"\n' + "".join(f"[rules.r{n}]\n" for n in range(41)), "41 entries"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_or_oversized_upload_is_explained(text, message):
    with pytest.raises(fs.InputError, match=message):
        prepare(upload(text))


def test_a_large_run_is_cut_down_and_the_visitor_is_told():
    text = 'base = "mohn-cod"\nyears = 9000\nreplicates = 1000000000\nvary."assessor.cv" = [0, 1]'
    bench = prepare(upload(text))
    assert (bench.scenario.years, bench.scenario.replicates) == (200, 100)
    assert bench.notes == (
        "The lab leaves out [vary]: assessor.cv.",
        "The lab runs 200 of the file's 9,000 years.",
    )


def test_figures_show_names_as_typed_and_leave_nothing_in_pyplot():
    scenario = schaefer(
        {"rules": {ODD_NAME: {}, "bell\a": {"rule.f": 0.1}}, "units.biomass": "$t$"}
    )
    result = scenario.run()
    trial, game = explored(scenario.only(), {}), game_of(scenario.only(), [90, 80])
    drawings = [
        figures.tradeoff(result, "mean_ssb", "mean_catch"),
        figures.medians(result),
        figures.trajectories(trial, trial),
        figures.known_so_far(game),
        figures.truth(game),
    ]
    texts = ["".join(ElementTree.fromstring(one.svg).itertext()) for one in drawings]
    assert ODD_NAME in texts[0] and all("($t$)" in text for text in texts)
    assert plt.get_fignums() == []


def test_without_shiny_the_command_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "shiny", None)
    assert 'pip install "fishsim[lab]"' in cli("lab", status=2).err


@pytest.mark.skipif(not find_spec("shiny"), reason="the extra 'lab' is not installed")
def test_a_busy_port_is_explained(cli):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        error = cli("lab", "--port", port, "--no-browser", status=2).err
    assert f"cannot listen on port {port}" in error


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from fishsim.cli.app import main; main(['lab', '--help']);"
        "print([name for name in ('shiny', 'uvicorn', 'numpy') if name in sys.modules])"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "--no-browser" in printed and printed.endswith("[]\n")
