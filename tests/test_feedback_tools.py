"""Maps, spectra, equilibrium curves, sensitivity, risk, and their commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.feedback.excursions import classify
from tests.support import schaefer

COD = fs.load("mohn-cod")


def test_a_map_agrees_with_single_analyses():
    grid = {"manager.lock_years": [1, 3, 5], "manager.rule.f": [0.1, 0.25, 0.4]}
    table = fs.feedback.stability_map(COD, grid)
    for lock, f, growth, period, stable, _ in table.itertuples(index=False):
        single = COD.set({"manager.lock_years": lock, "manager.rule.f": f}).loops()
        assert [growth, period] == approx([single.growth_per_year, single.period_years])
        assert stable == single.stable
    assert set(table.stable) == {True, False}


def test_a_maps_boundary_is_where_the_closed_form_puts_it():
    grid = {"manager.rule.f": np.linspace(0.2, 0.42, 12), "assessor.data_lag": [3, 4, 5]}
    table = fs.feedback.stability_map(schaefer(), grid)
    assert set(table.problem[table["manager.rule.f"] > 0.41]) == {"no equilibrium"}
    boundary = fs.plots.stability_map(table).collections[1].get_paths()[0].vertices
    u = boundary[np.isclose(boundary[:, 1], 4), 0][0]
    assert np.abs(np.roots([1, -(0.6 + 2 * u), 0, 0, 0, u])).max() == approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "changes",
    [{}, {"manager.lock_years": 2, "assessor.autocorrelation": 0.6, "assessor.cv": 0.1}],
)
def test_a_noisy_run_has_the_predicted_spectrum(changes):
    scenario = COD.set({"stock.signal.cv": 0.05, "assessor.cv": 0.03, **changes})
    table = fs.feedback.spectrum(scenario, years=600, replicates=150)
    peak = table.period_years[table.measured.idxmax()]
    assert peak == approx(scenario.loops().period_years, rel=0.04)
    band = table[table.period_years.between(9, 60)]
    assert np.abs(np.log(band.measured / band.predicted)).mean() < 0.1
    assert table.measured.sum() == approx(table.predicted.sum(), rel=0.08)


def test_the_peak_of_mohns_cod_is_at_its_period():
    table = fs.feedback.spectrum(COD)
    assert table.period_years[table.measured.idxmax()] == approx(15.3, rel=0.05)


def test_an_unstable_fishery_has_no_predicted_spectrum():
    assert fs.feedback.spectrum(COD.set({"assessor.data_lag": 3}), years=40).predicted.isna().all()


def test_equilibrium_curves_of_mohns_cod():
    curves = fs.feedback.equilibrium_curves(COD, np.linspace(0.2, 0.7, 251)).set_index("target_f")
    by_loops = dict(list(curves.groupby("closed")))
    assert by_loops["none"].profit.idxmax() == approx(0.278, abs=0.0015)
    assert by_loops["biological"].profit.idxmax() == approx(0.593, abs=0.0015)
    assert by_loops["biological"].catch.iloc[[0, 100]].tolist() == approx(
        [29.702, 42.079], abs=1e-3
    )
    investing = by_loops["biological and economic"]
    assert (investing.profit / investing.revenue).abs().max() < 1e-6


def test_an_unstable_equilibrium_is_still_on_the_curve():
    chaotic = schaefer({"stock.r": 2.6, "stock.initial_f": 0.9})
    curve = fs.feedback.equilibrium_curves(chaotic, [0.1, 0.9]).query("closed == 'biological'")
    assert curve.biomass.tolist() == approx([1000 * (1 - f / 2.6) for f in (0.1, 0.9)])


def test_sensitivity_of_mohns_cod_and_of_schaefer():
    change = fs.feedback.sensitivity(
        COD, ["manager.rule.f"], ["biomass", "ssb", "profit"]
    ).relative_change
    assert change.tolist() == approx([-0.015, -0.026, np.nan], abs=5e-4, nan_ok=True)
    for at in ("equilibrium", "run"):
        table = fs.feedback.sensitivity(schaefer(), ["stock.K"], ["catch"], at=at)
        assert table.relative_change.item() == approx(0.1)
    with pytest.raises(fs.InputError, match=r"Did you mean 'stock\.K'"):
        fs.feedback.sensitivity(schaefer(), ["stock.k"])


def test_excursions_are_told_apart():
    below = np.array(
        [[0, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 1, 1, 1], [0, 0, 0, 1, 1]]
    )
    assert classify(below.T == 1, below.T == 0, 3) == {"safe": 0.4, "recovered": 0.4, "lost": 0.2}
    assert classify(below.T == 1, below.T == 9, 3) == {"safe": 0.4, "recovered": 0, "lost": 0.6}


def test_a_constant_catch_is_lost_where_a_constant_f_recovers():
    noisy = schaefer({"stock.signal.cv": 0.15, "replicates": 300, "years": 60})
    table = fs.feedback.risk(noisy, catch=[10, 100], f=[0.2]).set_index("level")
    assert table.safe[10] > 0.99
    assert table.lost[100] > 0.9
    assert table.recovered[0.2] > 0.1
    assert table.lost[0.2] < 0.05


def test_loops_prints_json_alone(cli):
    found = json.loads(cli("loops", "mohn-lock", "--json").out)
    assert found["stable"] is True
    assert (found["max_stable_lag"], found["max_stable_lock"]) == (1, 3)
    assert round(found["rules"]["lock"]["growth_per_year"], 4) == 1.0328
    assert {"period_years", "gain_margin", "loops"} <= set(found)
    assert not list(Path().iterdir())


def test_loops_gives_a_verdict_with_figures(cli):
    axes = ("--map", "manager.rule.f=0.2:0.4:2", "--map", "manager.lock_years=1,5")
    printed = cli(
        "loops", "mohn-lock", "--rule", "lock", *axes, "--sensitivity", "manager.rule.f"
    ).out
    assert "Unstable. A small disturbance grows by 3.3% a year" in printed
    assert "The longest stable lock is 3 years" in printed
    drawn = {path.stem for path in Path("results/mohn-lock-loops").glob("*.png")}
    assert drawn == {"loops", "control", "spectrum", "equilibria", "map", "sensitivity"}


def test_reproduce_mohn(cli):
    rows = json.loads(cli("reproduce", "mohn", "--json", "--replicates", 40, "--out", "out").out)

    def verdict(words):
        (row,) = [row for row in rows if words in row["claim"]]
        return row["verdict"]

    assert [verdict(w) for w in ("F0.1 is", "Fig. 12a", "lowers biomass", "Fig. 8)")] == [
        "holds"
    ] * 4
    assert [verdict(w) for w in ("largest sustainable", "Fig. 12b")] == ["differs"] * 2
    assert all(Path(f"out/figure-{number:02}.png").exists() for number in range(2, 13))


@pytest.mark.parametrize(
    "others", [{"variants": {"large": {"stock.K": 2000}}}, {"vary": {"stock.K": [2000, 4000]}}]
)
def test_risk_and_sensitivity_are_of_the_scenario_as_it_stands(others):
    scenario = schaefer(others)
    assert fs.feedback.risk(scenario, f=[0.2]).mean_catch[0] == approx(100)
    table = fs.feedback.sensitivity(scenario, ["stock.r"], ["catch", "mean_catch"], at="run")
    assert table.before.tolist() == approx([100, 100])
