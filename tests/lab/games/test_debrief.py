"""What a player is told once the game is over."""

import numpy as np
from pytest import approx

from fishsim.lab.games.challenge import challenge_named
from fishsim.lab.games.debrief import chases, debrief
from fishsim.lab.games.playback import Playback
from tests.lab.benches import game_of
from tests.support import schaefer

LATE = schaefer({"assessor.data_lag": 2})


def test_a_chase_by_hand():
    """The stock goes 500, 400, 496, 596: at the third step the data show the fall, now undone."""
    game = game_of(LATE, [200, 0, 100, 10], years=4)
    assert game.truth.stock[:4] == approx([500, 400, 496, 496], abs=0.01)
    assert debrief(game)[:2] == [
        "You chased old data once. In 2028 you cut the TAC from 100 to 10.0 t on the data for "
        "2026. By the time that it applied, the stock had risen from 400 to 496 t.",
        "You fished hardest in 2025, when the catch was 40% of the true stock. "
        "For the rule it was at most 20%.",
    ]


def test_a_cut_that_the_stock_still_needs_is_no_chase():
    assert "did not chase" in debrief(game_of(LATE, [200, 100, 100, 10], years=4))[0]


def test_a_change_that_does_not_follow_the_data_is_no_chase():
    assert chases(game_of(LATE, [200, 0, 100, 190], years=4)) == []


def test_a_chase_of_data_from_the_history_counts_too():
    """Catches of 100, 0 and 300 take the stock from 500 through 500 and 600 to 396."""
    past = {"history.catch": [100, 0, 300], "assessor.data_lag": 3}
    game = game_of(schaefer(past), [100, 100, 200], years=3)
    assert game.playback.stock_at([2022, 2023, 2024, 2025]) == approx([500, 500, 600, 396])
    assert debrief(game)[0] == (
        "You chased old data once. In 2027 you raised the TAC from 100 to 200 t on the data for "
        "2024. By the time that it applied, the stock had fallen from 600 to 387 t."
    )


def test_a_high_tac_on_an_old_estimate_is_pointed_out():
    """The stock goes 500, 400, 296, 179: the last TAC is set on the data for two years before."""
    assert debrief(game_of(LATE, [200, 200, 200, 150], years=4))[1].endswith(
        "You set that TAC on an estimate of 400 t for 2026, and by 2028 the stock had fallen to "
        "179 t."
    )


def test_fresh_data_cannot_be_chased_and_a_fixed_tac_chases_nothing():
    assert "could not chase" in debrief(game_of(schaefer(), [200, 0, 100, 10], years=4))[0]
    assert "never changed" in debrief(game_of(LATE, [90, 90], years=2))[0]


def test_a_strong_answer_to_late_data_is_called_chasing_and_the_rule_seldom_is():
    challenge, found = challenge_named("late-data"), {1.4: [], 4: []}
    for seed in range(1, 21):
        for gain, counts in found.items():
            scenario = challenge.scenario.set({"seed": seed, "manager.rule.kp": gain})
            tacs = tuple(Playback(scenario).course().columns["tac"])
            counts.append(len(chases(challenge.setup(seed).play([tacs])[0])))
    assert np.count_nonzero(found[1.4]) <= 2 and np.count_nonzero(found[4]) >= 15


def test_a_tac_that_is_overshot_or_cannot_be_caught_or_is_locked_is_remarked_on():
    def told(name, *tacs):
        setup = challenge_named(name).setup(1)
        return " ".join(debrief(setup.play([setup.to_the_end(tacs)])[0]))

    assert "over a tenth above your TAC in 20 years" in told("overcapacity", 30.0)
    assert "short of your TAC in 19 years, first in 2031" in told("collapse", 10.0, 1e6)
    assert "your TAC of 2034 was locked at 250 t" in told("lock", 50.0, 250.0, 0.0)
