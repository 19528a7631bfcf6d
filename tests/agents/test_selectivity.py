"""Selectivity that shifts or varies by chance."""

import numpy as np
from pytest import approx

from tests.populations.stocks import TWO_AGES


def test_selectivity_shifts_steadily():
    shift = {"to": [1, 1], "first_year": 2026, "last_year": 2027}
    fishery = TWO_AGES.set({"fleet.selectivity_shift": shift, "years": 4}).begin()
    seen = [fishery.step().state("fleet").gear.selectivity[0, 0] for _ in range(4)]
    assert seen == [0.5, 0.75, 1, 1]


def test_selectivity_noise_has_mean_one_and_is_fresh_for_each_age():
    fishery = TWO_AGES.set({"fleet.selectivity_noise.log_sd": 0.4}).begin(replicates=20_000)
    selectivity = fishery.step().state("fleet").gear.selectivity
    assert selectivity.mean(axis=1) == approx([0.5, 1], rel=0.01)
    assert np.cov(np.log(selectivity)) == approx(0.16 * np.eye(2), abs=0.005)
