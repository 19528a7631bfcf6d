"""Standard errors of an index, as weights in a fit."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import fishsim as fs
from tests.files.tables.samples import CATCH, CV, INDEX, SURVEY, with_catch

LOG_SD = np.sqrt(np.log(1 + CV**2))


@pytest.mark.parametrize(
    ("heading", "values", "doubted"),
    [
        ("CV", CV, False),
        ("Index CV (%)", 100 * CV, False),
        ("se_log", LOG_SD, False),
        ("Index_SE", CV * INDEX, True),
        ("SE", LOG_SD, True),
    ],
)
def test_every_form_of_error_gives_the_log_sd(heading, values, doubted):
    data = fs.read_data(with_catch(("Index", INDEX), (heading, values)))
    assert data.index_log_sd["Index"] == approx(LOG_SD)
    assert len(data.warnings) == doubted


def test_errors_go_with_the_series_that_they_name_or_follow():
    def weighted(*columns, **options):
        return list(fs.read_data(with_catch(*columns), **options).index_log_sd)

    both = ("CPUE", INDEX), ("Survey", SURVEY)
    assert weighted(*both, ("CPUE cv", CV)) == ["CPUE"]
    assert weighted(("CV", CV), *both) == []
    assert weighted(both[0], ("CV", CV), both[1]) == ["CPUE"]
    assert weighted(*both, ("Catch CV", CV)) == []
    assert weighted(both[0], ("CV", CV), both[1], ("CV", CV)) == ["CPUE", "Survey"]
    assert weighted(*both, ("CV", CV)) == []
    assert weighted(*both, ("CV", CV), index_se=["none", "CV"]) == ["Survey"]
    assert weighted(*both, ("CPUE cv", CV), index_se="none") == []
    with pytest.raises(fs.InputError, match="for each of the 2 indices"):
        weighted(*both, ("CV", CV), index_se="CV")


def test_a_missing_error_is_the_median_and_is_warned_of():
    data = fs.read_data(with_catch(("Index", INDEX), ("log SE", [None, *CV[1:]])))
    assert data.index_log_sd["Index"] == approx([0.2, *CV[1:]])
    assert "given the median error" in data.warnings[0]


def test_the_fit_is_weighted_least_squares():
    def residuals(logs):
        r, k, q = np.exp(logs)
        biomass = [k]
        for catch in CATCH[:-1]:
            biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k)) - catch)
        return np.log(INDEX / (q * np.array(biomass))) / (CV / 0.2)

    best = optimize.least_squares(residuals, np.log([0.4, 1100, 0.01]), xtol=1e-14, ftol=1e-14)
    fit = fs.fit(with_catch(("Index", INDEX), ("log SE", CV)))
    assert [fit.estimates[name] for name in ("r", "K", "q")] == approx(np.exp(best.x), rel=1e-5)
    assert fit.estimates["sigma"] == approx(np.sqrt(np.mean(best.fun**2)), rel=1e-5)
    assert fit.residuals[0, :-1] == approx(best.fun * CV / 0.2, abs=1e-6)


def test_equal_errors_change_nothing_and_a_vast_one_removes_its_value():
    def msy(index, *errors):
        return fs.fit(with_catch(("Index", index), *errors)).estimates["msy"]

    assert msy(INDEX, ("CV", [0.3] * 12)) == approx(msy(INDEX), rel=1e-9)
    wild, without, errors = INDEX.copy(), INDEX.copy(), np.full(12, 0.1)
    wild[7], without[7], errors[7] = 15, np.nan, 1000
    assert msy(wild, ("log SE", errors)) == approx(msy(without), rel=1e-5)
    assert msy(wild) != approx(msy(without), rel=0.05)


def test_advice_and_the_written_scenario_keep_the_weights(cli):
    file = with_catch(("Index", INDEX), ("CV", CV))
    cli("fit", file, "--scenario", "s.toml", "--replicates", 2, "--out", "out")
    best = fs.fit(file).estimates
    first_tac = fs.load("s.toml").run(rules=["forty_ten"], years=1).timeseries.tac[0]
    assert [fs.advise(file, "forty_ten").tac, first_tac] == approx(
        [best["f_msy"] * best["biomass"]] * 2, rel=1e-5
    )
    assert first_tac != approx(
        fs.advise(fs.read_data(file, index_se="none"), "forty_ten").tac, rel=1e-3
    )
    assert "weighted by their stated errors" in Path("out/report.html").read_text()
