"""The risk of falling below a limit, and of staying there."""

import numpy as np

import fishsim as fs
from fishsim.feedback.excursions import classify
from tests.support import schaefer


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
