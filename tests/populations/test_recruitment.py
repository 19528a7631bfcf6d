"""Recruits from spawners."""

import numpy as np
import pytest
from pytest import approx

from tests.support import grid


@pytest.mark.parametrize("first_age", [0, 1, 3])
@pytest.mark.parametrize(
    ("recruitment", "curve"),
    [
        ({"kind": "ricker", "a": 1.5, "b": 0.005}, lambda s: 1.5 * s * np.exp(-0.005 * s)),
        ({"kind": "beverton_holt", "a": 2, "k": 60}, lambda s: 2 * s / (1 + s / 60)),
    ],
)
def test_recruits_come_from_the_spawners_of_their_birth_year(cod, recruitment, curve, first_age):
    changes = {"stock.recruitment": recruitment, "stock.first_age": first_age, "noise": False}
    frame = cod.set(changes).run().timeseries
    assert grid(frame, "recruits")[first_age:] == approx(
        curve(grid(frame, "ssb")[: 12 - first_age])
    )


def test_steepness_is_the_share_of_recruits_at_a_fifth_of_the_spawners(cod):
    curve = {"kind": "beverton_holt", "steepness": 0.7, "unfished_ssb": 500}
    fishery = cod.set({"stock.recruitment": curve, "stock.initial_f": 0, "noise": False}).begin()
    fishery.state("stock").numbers *= 0.2
    frame = fishery.step(2).timeseries
    assert frame.ssb[0] == approx(100)
    assert frame.recruits[1] / frame.recruits[0] == approx(0.7)
