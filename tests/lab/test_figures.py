"""The lab's figures."""

from xml.etree import ElementTree

import matplotlib.pyplot as plt

from fishsim.lab import figures
from tests.lab.benches import explored, game_of
from tests.support import schaefer

ODD_NAME = "<b>$x^2$ 真鯛 & co</b>"


def test_figures_show_names_as_typed_and_leave_nothing_in_pyplot():
    scenario = schaefer(
        {"rules": {ODD_NAME: {}, "bell\a": {"rule.f": 0.1}}, "units.biomass": "$t$"}
    )
    result = scenario.run()
    trial, game = explored(scenario.only(), {}), game_of(scenario.only(), [90, 80])
    drawings = [
        figures.tradeoff(result, "mean_ssb", "mean_catch"),
        figures.medians(result),
        figures.trajectories(trial, trial),
        figures.known_so_far(game),
        figures.truth(game),
    ]
    texts = ["".join(ElementTree.fromstring(one.svg).itertext()) for one in drawings]
    assert ODD_NAME in texts[0] and all("($t$)" in text for text in texts)
    assert plt.get_fignums() == []
