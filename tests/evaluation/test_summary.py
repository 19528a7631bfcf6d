"""Summaries, paired differences and their precision."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishsim as fs
from tests.evaluation.scenarios import NOISY
from tests.support import schaefer


def test_paired_differences_are_far_sharper_than_separate_ones():
    result = NOISY.run(vary={"manager.rule.f": [0.1, 0.105]})
    names = ["mean_catch", "mean_catch:median"]
    summary, paired = result.summary(names), result.differences(statistics=names)
    assert paired.difference.tolist() == approx(summary[names].diff().iloc[1].tolist())
    assert paired.se[0] < 0.1 * summary.mean_catch_se[0]
    assert paired.distinct.all()


def test_precision_says_how_many_replicates_would_do():
    few = NOISY.run(replicates=20).precision(["mean_catch"], relative=0.02).iloc[0]
    assert not few.enough
    assert (
        NOISY.run(replicates=int(2 * few.replicates_needed))
        .precision(["mean_catch"], relative=0.02)
        .enough[0]
    )
    assert not schaefer({"replicates": 20}).run().precision(["risk2"]).enough[0]


def test_keeping_only_statistics_gives_the_same_summary():
    scenario = NOISY.set(
        {"performance.statistics": ["mean_catch", "risk3", "b_bmsy:p10"], "performance.limit": 0.4}
    )
    whole, lean = (
        scenario.run(vary={"manager.lock_years": [1, 3]}, keep=k) for k in ("all", "statistics")
    )
    reopened = fs.open_result(lean.save("out"))
    for result in (lean, reopened):
        pd.testing.assert_frame_equal(result.summary(), whole.summary())
        pd.testing.assert_frame_equal(result.differences(), whole.differences())
    with pytest.raises(fs.InputError, match="kept only statistics"):
        lean.plot()
    with pytest.raises(fs.InputError, match="no 'mean_f'"):
        lean.summary(["mean_f"])


def test_a_replicate_is_dropped_once_however_often_it_fails():
    class Doom(fs.Agent):
        @fs.at(fs.Phase.RECORD)
        def watch(self, now):
            now.log("doom", "the first fails", np.arange(now.replicates) == 0, fatal=True)

    summary = schaefer({"replicates": 3, "agents": {"doom": Doom()}}).run().summary()
    assert summary[["replicates", "dropped"]].to_numpy().tolist() == [[2, 1]]
