"""What a fit warns of, and the options that answer it."""

import json

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.report.fitting import fit_report
from tests.files.tables.samples import CATCH, INDEX, YEARS, with_catch, write


def fished(rates, sigma=0.03, depletion=1.0, unseen=0):
    """A Schaefer stock with r = 0.5 and K = 1000, whose first years have no index."""
    biomass = [1000 * depletion]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 - rate + 0.5 * (1 - biomass[-1] / 1000)))
    index = np.array(biomass) * np.random.default_rng(3).lognormal(0, sigma, len(rates))
    index[:unseen] = np.nan
    years = 1990 + np.arange(len(rates))
    return write(("Year", years), ("Catch", np.multiply(rates, biomass)), ("Index", index))


def test_an_index_before_the_catches_is_left_out_and_said_to_be():
    plain = fs.fit(with_catch(("Index", INDEX)))
    years = [1999, 2000, *YEARS]
    fit = fs.fit(
        write(("Year", years), ("Catch", [None, None, *CATCH]), ("Index", [3, 30, *INDEX]))
    )
    assert fit.estimates == plain.estimates
    assert "2 years of it were left out" in fit.warnings[0]
    assert fs.advise("data.csv", "forty_ten").warnings == fit.warnings


def test_a_recovery_from_earlier_catches_is_no_sign_of_a_depleted_start():
    rates = [0.1, 0.2, 0.35, 0.4, 0.4, 0.35, *[0.05] * 12]
    fit = fs.fit(fished(rates, unseen=6))
    assert fit.warnings == []
    assert fit.intervals["K"][0] < 1000 < fit.intervals["K"][1]
    assert "index rises" in fs.fit(fished([0.02] * 16, depletion=0.05, unseen=3)).warnings[0]


def test_a_fit_that_is_pinned_by_a_near_collapse_says_so():
    def warnings(worst):
        return " ".join(fs.fit(fished([0.1] * 5 + [0.3, worst] + [0.1] * 18)).warnings)

    assert "near-collapse: it takes" in warnings(0.9)
    assert "cannot be trusted" in warnings(0.9)
    assert "near-collapse" not in warnings(0.4)


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("", {}),
        ("--model fox --seed 2", {"model": "fox", "seed": 2}),
        ("--model pella_tomlinson --p 1.5", {"model": "pella_tomlinson", "p": 1.5}),
        ("--r-prior 0.3,0.05 --k-prior 900,0.1", {"r_prior": (0.3, 0.05), "K_prior": (900, 0.1)}),
    ],
)
def test_advise_takes_the_options_of_fit(cli, flags, arguments):
    file = fished([0.1] * 12, depletion=0.3)
    best = fs.fit(file, initial_depletion=0.3, **arguments).estimates
    expected = approx(best["f_msy"] * best["biomass"], rel=1e-4)
    assert fs.advise(file, "forty_ten", initial_depletion=0.3, **arguments).tac == expected
    options = f"--rule forty_ten --initial-depletion 0.3 --json {flags}".split()
    assert json.loads(cli("advise", file, *options).out)["tac"] == expected


def test_options_change_a_scenarios_fit_and_are_refused_where_there_is_none(cli):
    file = with_catch(("Index", INDEX))
    scenario = fs.fit(file, "fox").scenario(2)
    changed = fs.advise(file, "forty_ten", scenario=scenario, initial_depletion=0.9)
    assert changed.tac == fs.advise(file, "forty_ten", model="fox", initial_depletion=0.9).tac
    refusal = cli("advise", file, "--rule", "CC1", "--k-prior", "900,1", status=2).err
    assert "--k-prior: has no effect, as 'CC1' needs no fit" in refusal


def test_the_readers_warnings_reach_the_json_and_the_objects(cli):
    file = with_catch(("Index", INDEX), ("Index_high", INDEX * 2))
    (warning,) = fs.read_data(file).warnings
    assert fs.fit(file).warnings == fs.advise(file, "CC1").warnings == [warning]
    for command in (["fit", file], ["advise", file, "--rule", "CC1"]):
        assert json.loads(cli(*command, "--json").out)["warnings"] == [warning]
        assert cli(*command).out.count(warning) == 1


def test_a_report_reruns_with_the_options_that_were_read():
    files = [with_catch(name="a b.csv"), write(("Year", YEARS), ("X", INDEX), ("S", ["n"] * 12))]
    fit = fs.fit(fs.read_data(files, index="X", where={"S": "n"}))
    assert fit_report(fit).rerun.startswith("fishsim fit 'a b.csv' data.csv ")
    assert fit_report(fit).rerun.endswith("--index X --where S=n")
