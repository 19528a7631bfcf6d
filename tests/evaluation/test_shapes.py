"""A rule's advice as a curve of the stock's size."""

import numpy as np
from pytest import approx

from fishsim.evaluation.shapes import rule_shape
from tests.support import schaefer


def test_a_rules_shape_is_what_it_would_set():
    stick = schaefer({"manager.rule": {"kind": "hockey_stick", "f": 0.2, "trigger": 500}})
    assert rule_shape(stick, "manager", np.array([0.5, 1, 2]))["tac"] == approx([25, 100, 200])
