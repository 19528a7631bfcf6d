"""Work that an analysis spares itself changes none of its answers."""

from unittest.mock import Mock

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.feedback import cycle_map, quiet_past
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.cycle_map import CycleMap
from fishsim.feedback.equilibrium import find_equilibrium
from fishsim.feedback.fate import KickedRun
from fishsim.feedback.linear_model import linear_model
from fishsim.feedback.linearising import linearised
from fishsim.feedback.noisy_runs import long_run
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.quiet_runs import QuietRun
from fishsim.feedback.steady import without_disturbances
from tests.feedback.scenarios import COD, pool, target_f

STEADY_COD = without_disturbances(COD.set({"manager.lock_years": 2}))[0]


@pytest.fixture
def sparing(monkeypatch):
    """Call it to spare idle states their own nudges, however few they are."""
    return lambda: monkeypatch.setattr(cycle_map, "MANY_IDLE", 1)


def test_idle_states_need_no_nudges_of_their_own(sparing):
    full = find_equilibrium(STEADY_COD)
    sparing()
    spared, live = find_equilibrium(STEADY_COD), full.structure.live
    assert full.response.idle_effect is None and spared.response.idle_effect is not None
    assert spared.values == approx(full.values, rel=1e-9, abs=1e-6)
    assert (spared.structure.live == live).all()
    slopes = (one.response.slopes[: len(live), live][live] for one in (spared, full))
    np.testing.assert_allclose(*slopes, atol=1e-8)


def test_any_state_that_is_wrongly_taken_for_idle_is_found_out(sparing):
    found = find_equilibrium(STEADY_COD)
    sparing()
    for state in np.flatnonzero(~found.structure.idle):
        idle = found.structure.idle
        idle[state] = True
        _, structure = linearised(found.cycle, found.point, idle)
        assert (structure.live == found.structure.live).all() and not structure.idle[state]


@pytest.mark.parametrize("opened", [(), ["biological"], ["management"], ["economic"]])
def test_a_first_look_at_whole_parts_misses_no_state_that_matters(sparing, opened):
    found = find_equilibrium(STEADY_COD)
    _, full = linearised(found.cycle, found.point, opened=opened)
    sparing()
    response, spared = linearised(found.cycle, found.point, opened=opened)
    assert response.idle_effect is not None
    assert (spared.live == full.live).all() and (spared.frozen == full.frozen).all()


def test_the_linear_model_is_the_same_without_the_idle_states_nudges(sparing):
    found = find_equilibrium(STEADY_COD)
    full = linear_model(found)
    sparing()
    spared = linear_model(found)
    for matrix in "ABCD":
        np.testing.assert_allclose(*(getattr(m, matrix) for m in (spared, full)), 1e-6, 1e-4)


def test_a_search_from_where_the_run_rests_finds_what_one_from_the_start_does(monkeypatch):
    fishery = pool(900, target_f(0.1))
    quick = fishery.loops()
    assert quick._run.soon_rests and quick.equilibrium["ssb"] == approx(750)
    monkeypatch.setattr(KickedRun, "soon_rests", False)
    slow = fishery.loops()
    assert quick.equilibrium == approx(slow.equilibrium, rel=1e-8, abs=1e-6)
    assert quick.poles == approx(slow.poles, abs=1e-6)


def test_a_quantity_that_is_recorded_only_at_first_keeps_its_years():
    effort = {"kind": "constant_effort", "effort": 0.1}
    fishery = pool(900, effort, changes={"manager.management_lag": 2})
    record = QuietRun(fishery, 1).run_on(5).run_on(5).stocks["stock"]
    assert {len(column) for column in record.values()} == {10}
    assert np.isfinite(record["tac"][:, 0]).tolist() == [True] * 2 + [False] * 8


def test_a_kick_moves_the_outputs_as_python_control_says():
    import control

    model = linear_model(find_equilibrium(STEADY_COD)).between(["recruitment"], ["ssb", "catch"])
    kick = np.zeros((len(model.inputs), 12))
    kick[:, 0] = [0.1, -0.03]
    theirs = control.forced_response(model.state_space(), np.arange(12) * 2, kick).outputs
    np.testing.assert_allclose(model.after_a_kick(kick[:, 0], 12), theirs.T, atol=1e-6)
    assert np.ptp(theirs) > 1


def test_runs_and_maps_go_on_from_a_shared_past_as_from_their_own():
    steady = without_disturbances(fs.load("bentley-adam").only("IRate"))[0]
    past = QuietPast(steady)
    for pinned in (True, False):
        shared, own = CycleMap(steady, 2, pinned, past), CycleMap(steady, 2, pinned)
        assert shared.states.paths == own.states.paths
        assert shared.probes.sizes == own.probes.sizes
        np.testing.assert_allclose(shared.states.initial, own.states.initial, rtol=1e-12)
    shared, own = (KickedRun(steady, one).run.stocks["stock"] for one in (past, None))
    for name in own:
        np.testing.assert_allclose(shared[name], own[name], rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize(
    ("changes", "is_shared"),
    [
        ({}, True),
        ({"fleet.implementation.bias": 1.2, "manager.management_lag": 2}, True),
        ({"fleet.implementation": {"bias": 1.2, "in_history": True}}, False),
        ({"assessor.data_lag": 3}, False),
    ],
)
def test_rules_share_a_past_only_where_theirs_are_the_same(monkeypatch, changes, is_shared):
    first = pool(900, target_f(0.1), changes={"history.catch": [50, 90, 120, 60]})
    other = first.set({"manager.rule": target_f(0.2), "fleet.implementation.cv": 0.3}).set(changes)
    known, alone = first.loops()._past, other.loops()
    runs = Mock(wraps=quiet_past.run_past)
    monkeypatch.setattr(quiet_past, "run_past", runs)
    shared = BaseFeedback(other, _known=known)
    assert runs.called != is_shared
    assert shared.to_dict() == alone.to_dict() and shared.sd


def test_a_long_run_goes_on_from_the_analysis_past_as_from_its_own():
    fishery = pool(900, target_f(0.1), changes={"history.catch": [50, 90], "assessor.cv": 0.2})
    shared, own = (long_run(fishery, 0, 9, 3, past=one) for one in (fishery.loops()._past, None))
    assert own.is_noisy
    for name, column in own.columns.items():
        np.testing.assert_allclose(shared.columns[name], column)
