"""The Manager's timing, limits and emergency reviews."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from tests.support import column, grid, schaefer


def test_the_initial_tac_holds_until_the_first_decision_applies():
    late = schaefer({"manager.management_lag": 2, "manager.rule.f": 0.1})
    assert column(late.set({"manager.initial_tac": 70}), "tac")[:3, 0] == approx([70, 70, 50])
    assert column(late, "tac")[:3, 0] == approx([100, 100, 50])


@pytest.mark.parametrize(("data_lag", "management_lag"), list(product(range(4), repeat=2)))
def test_a_shock_reaches_the_tac_after_both_lags(data_lag, management_lag):
    scenario = schaefer({"assessor.data_lag": data_lag, "manager.management_lag": management_lag})
    fishery = scenario.begin(trace=True).step(5)
    fishery.state("stock").numbers = fishery.state("stock").numbers / 2
    frame = fishery.step(10).timeseries
    assert frame.year[abs(frame.tac - 100) > 1e-9].min() == 2030 + data_lag + management_lag
    messages = fishery.messages
    status, regulation = (messages[messages.message == m] for m in ("status", "regulation"))
    assert set(status.applies - status.about) == {data_lag}
    assert set(regulation.applies - regulation.sent) == {management_lag}


def test_a_closure_overrides_the_change_limit_and_can_end():
    rule = {"kind": "hockey_stick", "f": 0.2, "trigger": 400, "limit": 300}
    limits = {"manager.max_increase": 0.15, "manager.max_decrease": 0.15}
    result = schaefer({"manager.rule": rule, "stock.initial_f": 0.34, **limits}).run()
    tac, biomass = (grid(result.timeseries, name)[:, 0] for name in ("tac", "biomass"))
    reopened = np.argmax(biomass > 300)
    assert reopened > 1
    assert (tac[:reopened] == 0).all()
    assert tac[reopened] > 0
    assert tac[reopened + 1] == approx(1.15 * tac[reopened])
    assert np.isfinite(result.summary()[["catch_variation", "catch_cv"]]).all(axis=None)


def test_the_tac_keeps_within_its_limits(cod):
    limits = {"max_increase": 0.1, "max_decrease": 0.2, "min_tac": 24, "max_tac": 36}
    tac = column(cod.set({"manager": limits, "replicates": 100}), "tac")
    change = tac[1:] / tac[:-1]
    assert [change.min(), change.max(), tac.min(), tac.max()] == approx([0.8, 1.1, 24, 36])


def test_an_emergency_review_breaks_the_lock_only_where_it_must():
    fishery = schaefer({"replicates": 3, "manager.lock_years": 5, "manager.review_below": 300})
    fishery = fishery.set({"manager.review_above": 700}).begin().step(2)
    fishery.state("stock").numbers *= np.array([0.5, 1.1, 1.6])
    tac = grid(fishery.step(2).timeseries, "tac")
    assert tac[1] == approx(100)
    assert tac[2] == approx([50, 100, 160])


def test_a_review_in_mid_year_leaves_the_other_replicates_alone():
    noise = {"stock.signal.cv": 0.15, "assessor.cv": 0.2, "fleet.implementation.cv": 0.2}
    timing = {"seasons": 2, "assessor.interval": 0.5, "manager.lock_years": 5}
    scenario = schaefer({**noise, **timing, "replicates": 4, "manager.review_below": 400})
    for replicate, together in enumerate(column(scenario, "catch").T):
        alone = scenario.begin(replicates=[replicate]).step(15)
        assert alone.timeseries["catch"].to_numpy() == approx(together, rel=1e-9)


def test_a_decision_inside_the_year_applies_at_once():
    midyear = {"seasons": 2, "manager.offset": 0.5, "assessor.offset": 0.5, "manager.rule.f": 0.1}
    assert schaefer(midyear).run().table("seasons").catch[:2].tolist() == approx(
        [50, 0.05 * 500 * 1.025], rel=0.03
    )


@pytest.mark.parametrize("below", [1, 499])
def test_a_review_changes_nothing_while_the_management_loop_is_open(below):
    """Its messages must not move the season in which the fleet's error is drawn."""
    timing = {"seasons": 2, "manager.lock_years": 2, "manager.offset": 0.5, "years": 4}
    opened = schaefer({**timing, "open_loops": ["management"], "manager.initial_tac": 110})
    plain = opened.set({"fleet.implementation.log_sd": 0.2})
    reviewed = plain.set({"manager.review_below": below})
    assert reviewed.run().timeseries.catch.tolist() == plain.run().timeseries.catch.tolist()
