"""Fitting a production model to real data: estimates, intervals and warnings."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize

import fishsim as fs
from tests.advice.samples import RATES, simulated
from tests.support import shared_data


@pytest.mark.reference
@pytest.mark.parametrize(
    ("name", "optimum", "r_interval"),
    [
        ("south_atlantic_albacore.csv", [0.31972, 243.37, 0.26420, 0.1104, 19.453], (0.16, 0.49)),
        ("northern_namibian_hake.csv", [0.37010, 2822.9, 4.2687e-4, 0.1245, 261.19], (0.30, 0.45)),
    ],
)
def test_known_optima(cli, name, optimum, r_interval):
    found = json.loads(cli("fit", shared_data(name), "--json").out)
    assert [found[key] for key in ("r", "K", "q", "sigma", "msy")] == approx(optimum, rel=0.002)
    assert found["warnings"] == []
    # The reference intervals are chi-squared ones, a little shorter than those reported.
    assert fs.fit(shared_data(name))._extremes(3.841 / 2)["r"] == approx(r_interval, abs=0.01)


@pytest.mark.parametrize(
    ("model", "p"), [("schaefer", 1.0), ("fox", 0.0), ("pella_tomlinson", 2.0)]
)
def test_nearly_exact_data_give_back_the_truth(model, p):
    data = simulated(sigma=1e-4, p=p, rates=RATES * (0.5 if p > 1 else 1), depletion=0.8)
    found = fs.fit(data, model, initial_depletion=0.8).estimates
    assert [found["r"], found["K"], found["q"], found.get("p", p)] == approx(
        [0.4, 1000, 0.01, p], rel=0.005
    )


def test_intervals_cover_the_truth_about_95_times_in_100():
    truth = {"r": 0.4, "K": 1000, "msy": 100}
    fits = [fs.fit(simulated(seed), seed=seed) for seed in range(40)]
    covered = [
        [f.intervals[k][0] <= v <= f.intervals[k][1] for k, v in truth.items()] for f in fits
    ]
    assert 0.88 <= np.mean(covered) < 1
    assert np.median([f.estimates["r"] for f in fits]) == approx(0.4, rel=0.04)


def test_an_interval_is_the_profile_of_the_likelihood():
    fit = fs.fit(simulated())

    def profile(r):
        def at(log_k):
            return min(fit._likelihood(np.array([[np.log(r)], [log_k]])).item(), 1e3)

        start = min(np.linspace(6, 8, 400), key=at)
        return optimize.minimize_scalar(at, bounds=(start - 0.01, start + 0.01)).fun

    rises = [profile(end) - profile(fit.estimates["r"]) for end in fit.intervals["r"]]
    assert rises == approx([15 * np.log1p(4.210 / 27)] * 2, rel=0.03)


def test_several_indices_get_their_own_q_and_sigma():
    found = fs.fit(simulated(sigma=0.02, survey=(5, 0.3))).estimates
    assert [found["q"], found["q_2"]] == approx([0.01, 5], rel=0.12)
    assert [found["sigma"], found["sigma_2"]] == approx([0.02, 0.3], rel=0.3)
    with pytest.raises(fs.InputError, match=r"Name one, with read_data\(index="):
        fs.advise("data.csv", "Islope1")


def test_a_one_way_trip_is_warned_of_and_a_prior_mends_it():
    data = simulated(sigma=0.3, rates=np.linspace(0.02, 0.12, 15))
    assert any("cannot tell r from K" in warning for warning in fs.fit(data).warnings)
    assert fs.fit(data, r_prior=(0.3, 0.02)).estimates["r"] == approx(0.3, rel=0.02)
    assert fs.fit(simulated(), K_prior=(2000, 0.001)).estimates["K"] == approx(2000, rel=0.01)


def test_an_optimum_on_a_bound_is_warned_of():
    pd.DataFrame({"year": range(2000, 2012), "catch": 10, "index": np.linspace(1, 2, 12)}).to_csv(
        "d.csv"
    )
    assert any("The best K is on its bound" in warning for warning in fs.fit("d.csv").warnings)


def test_a_rising_index_suggests_a_depleted_start():
    rows = [f"{2000 + i},{100 + i % 3},{1 + 0.1 * i + 0.03 * (i % 2)}" for i in range(15)]
    Path("rising.csv").write_text("\n".join(["year,catch,index", *rows]))
    assert "initial_depletion=" in fs.fit("rising.csv").warnings[0]
    assert "rises" not in " ".join(fs.fit("rising.csv", initial_depletion=0.2).warnings)
