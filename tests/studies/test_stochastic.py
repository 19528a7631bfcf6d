"""The four stochastic studies against the values of separate implementations."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.studies.hurtado_ferro import experiments as sardine
from fishsim.studies.ohshimo_naya import OPTIONS


@pytest.mark.parametrize(
    ("r", "delta_set", "k", "noise", "collapse", "failure", "biomass", "catch"),
    [
        (0.3, 3, 0.5, 0.2, 0.213, 0.158, 6384, 284),
        (0.3, 3, 2.5, 0.4, 0.228, 0.972, 7638, 116),
        (0.3, 4, 0.5, 0.4, 0.209, 0.328, 7049, 148),
        (0.5, 3, 0.5, 0.2, 0.278, 0.143, 6882, 467),
        (0.5, 5, 0.5, 0.4, 0.411, 0.364, 4258, 649),
    ],
)
def test_ohshimo_and_naya(r, delta_set, k, noise, collapse, failure, biomass, catch):
    changes = {"stock.r": r, "manager.rule.k": k, "assessor.sources.index.log_sd": noise}
    found = fs.load("ohshimo-naya").set(changes).run(rules=[f"set-{delta_set}"]).summary().iloc[0]
    assert [found.risk2, found.failure] == approx([collapse, failure], abs=0.02)
    assert [found.mean_biomass, found.mean_catch] == approx([biomass, catch], rel=0.03)


def test_ohshimo_and_nayas_other_readings():
    scenario = fs.load("ohshimo-naya")
    straight = scenario.set(OPTIONS["straight-history"]).run(rules=["set-3"]).summary()
    assert straight.risk2[0] < 0.1
    once = {"manager.rule.level_once": True, "assessor.sources.index.log_sd": 0.4}
    assert scenario.set(once).run(rules=["set-1"]).summary().risk2[0] == approx(0.4, abs=0.05)


def test_geromont_and_butterworth():
    expected = {
        "CC0": (0.546, 0.753, 0),
        "CC4": (0.278, 0.502, 350),
        "LstepCC4": (0.273, 0.517, 342),
        "Ltarget4": (0.287, 0.514, 325),
        "Islope3": (0.295, 0.486, 362),
        "Itarget4": (0.362, 0.535, 284),
    }
    result = fs.load("geromont-butterworth").run(rules=list(expected))
    found = result.summary(["final_depletion:p10", "final_depletion:median", "mean_tac:median"])
    values, reference = found.iloc[:, 3::2].to_numpy(), np.array(list(expected.values()))
    assert values[:, :2] == approx(reference[:, :2], abs=0.015)
    assert values[:, 2] == approx(reference[:, 2], rel=0.03)
    unfished = result.table("parameters")["stock.recruitment.unfished_ssb"]
    assert unfished.median() == approx(10_140, rel=0.01)


def test_all_nine_baskets_are_conditioned_within_their_ranges():
    result = fs.load("geromont-butterworth-baskets").run(rules=["CC4"], replicates=30)
    opening = result.timeseries.query("year == 2010").groupby("variant").depletion
    assert opening.min().to_numpy() == approx(np.repeat([0.1, 0.3, 0.5], 3), abs=0.03)
    assert opening.max().to_numpy() == approx(np.repeat([0.3, 0.5, 0.7], 3), abs=0.03)


@pytest.mark.parametrize(
    ("rule", "lag", "quota", "expected"),
    [
        ("CF", 0, "F", [59.16, 88.85, 33.27, 0.85]),
        ("ABC", 0, "catch", [38.18, 127.33, 157.84, 158.64]),
        ("ABC", 1, "catch", [16.38, 167.21, 144.68, 95.73]),
        ("EBM", 1, "catch", [10.34, 178.25, 494.78, 1566.23]),
    ],
)
def test_sardine_without_noise(rule, lag, quota, expected):
    scenario = fs.load("hurtado-ferro-flat").set(sardine.variants()[f"strong effect/{lag}/{quota}"])
    result = scenario.set({"noise": False}).run(rules=[rule], replicates=1)
    frame, last = result.timeseries, result.table("final").biomass[0]
    assert [frame.catch[0], frame.biomass[1], frame.biomass[5], last] == approx(expected, abs=0.01)


SARDINE = {
    "hurtado-ferro": (
        [0.62, 0.85, 1.07],
        {
            (20, 0.3): [[0.098, 0.022, 0.011], [6057, 6264, 7069], [1031, 1071, 1062]],
            (20, 0.8): [[0.684, 0.461, 0.293], [1243, 1561, 2199], [372, 476, 613]],
            (5, 0.8): [[0.554, 0.260, 0.157], [398, 591, 711], [93, 122, 122]],
        },
    ),
    "hurtado-ferro-flat": (
        [0.50, 0.68, 0.84],
        {
            (20, 0.3): [[0.146, 0.029, 0.014], [4671, 4933, 5932], [887, 940, 980]],
            (20, 0.8): [[0.923, 0.692, 0.438], [264, 543, 839], [110, 212, 297]],
            (5, 0.8): [[0.752, 0.371, 0.225], [217, 411, 523], [75, 112, 118]],
        },
    ),
}


@pytest.mark.parametrize("name", SARDINE)
def test_sardine_with_noise(name):
    half_risk, table = SARDINE[name]
    found = sardine.experiment(fs.load(name), sardine.F_LIMITS[3:23])
    assert list(sardine.f50(found).values()) == approx(half_risk, abs=0.025)
    means = sardine.averaged(found).set_index(["horizon", "F_lim"]).sort_index()
    for key, (risk, biomass, catch) in table.items():
        assert means.loc[key].risk.tolist() == approx(risk, abs=0.02)
        assert means.loc[key].biomass.tolist() == approx(biomass, rel=0.05)
        assert means.loc[key].catch.tolist() == approx(catch, rel=0.05)
    peaks = means.loc[20].pivot(columns="rule", values="catch")[["CF", "ABC", "EBM"]].idxmax()
    expected = [0.25, 0.25, 0.3] if "flat" in name else [0.3, 0.3, 0.35]
    assert peaks.tolist() == approx(expected, abs=0.0501)


def test_skipjack_without_noise():
    scenario = fs.load("bentley-adam").set({"noise": False, "replicates": 1})
    points = scenario.reference_points().iloc[0]
    assert [points.msy / 4, points.ssb_msy] == approx([84_418, 493_183], rel=2e-5)
    assert 1 - np.exp(-points.f_msy / 4) == approx(0.390, abs=1e-3)
    result = scenario.run()
    assert (result.summary().mean_catch / 1000).tolist() == approx(
        [321.3, 351.2, 291.7, 355.7], abs=0.05
    )
    assert result.summary().mean_depletion.tolist() == approx(
        [0.380, 0.276, 0.450, 0.217], abs=5e-4
    )
    assert result.table("history_seasons").depletion.iloc[-1] == approx(0.353, abs=5e-4)


def test_skipjack_with_noise():
    found = fs.load("bentley-adam").run(replicates=1000, keep="statistics").summary()
    assert (found.mean_catch / 1000).tolist() == approx([319, 345, 288, 351], rel=0.02)
    assert found.mean_depletion.tolist() == approx([0.377, 0.290, 0.450, 0.204], abs=0.01)
    assert found.mapc.tolist() == approx([0.071, 0.228, 0.162, 0.121], abs=0.02)


def test_skipjack_reports_its_acceptance_rate(cli):
    printed = cli(
        "run",
        "bentley-adam-uncertain",
        "--replicates",
        30,
        "--years",
        3,
        "--rules",
        "BRule",
        "--out",
        "o",
    ).out
    rate = 1 / fs.open_result("o").table("parameters").attempts.mean()
    assert 0.2 < rate < 1
    assert f"Conditioning accepted {rate:.0%}" in printed


@pytest.mark.parametrize(
    ("study", "replicates", "figures", "holds", "differs"),
    [
        ("ohshimo-naya", 450, 4, "Failure at k = 2.5", "Set 1 collapses"),
        ("geromont-butterworth", 300, 7, "Ltarget4 fails", "OM9b"),
        ("hurtado-ferro", 60, 7, "EBM bears the most F", "risk is one half"),
        ("bentley-adam", 5, 15, "against status", None),
    ],
)
def test_reproduce_gives_figures_and_verdicts(cli, study, replicates, figures, holds, differs):
    rows = json.loads(
        cli("reproduce", study, "--replicates", replicates, "--json", "--out", "out").out
    )
    for words, verdict in ((holds, "holds"), (differs, "differs")):
        assert [row["verdict"] for row in rows if words and words in row["claim"]] == [
            verdict
        ] * bool(words)
    assert len(list(Path("out").glob("figure-*.png"))) == figures


def test_an_unknown_option_of_a_study_is_refused(cli):
    assert (
        "Did you mean 'flat'" in cli("reproduce", "hurtado-ferro", "--option", "flot", status=2).err
    )
