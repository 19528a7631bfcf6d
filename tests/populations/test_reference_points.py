"""Reference points against closed forms and other implementations."""

import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from tests.support import shared_data


@pytest.mark.reference
def test_msy_points_meet_those_of_openmse():
    theirs = pd.read_csv(shared_data("openmse_reference_points.csv"))
    stock = fs.Stock(
        natural_mortality=fs.PerReplicate(theirs.natural_mortality),
        first_age=0,
        growth={"ages": 13, "l_inf": 54.56, "k": 0.183, "t0": -0.654, "a": 0.0078},
        maturity=[0] * 3 + [1] * 10,
        recruitment={
            "kind": "beverton_holt",
            "steepness": fs.PerReplicate(theirs.steepness),
            "unfished_ssb": 1000,
        },
    )
    ours = fs.Scenario(
        replicates=len(theirs),
        stock=stock,
        fleet=fs.Fleet(selectivity=[min(age / 6, 1) for age in range(13)]),
        manager=fs.Manager(rule={"kind": "target_f", "f": 0.1}),
    ).reference_points()
    assert ours.f_msy.to_numpy() == approx(theirs.f_msy, abs=2e-5)
    assert ours.ssb_msy.to_numpy() / 1000 == approx(theirs.ssb_msy_over_unfished, abs=2e-5)
    assert ours.msy.to_numpy() / 1000 == approx(theirs.msy_over_unfished_ssb, rel=2e-5)
