"""Figures that compare rules."""

import fishsim as fs
from tests.evaluation.scenarios import POOR


def test_labels_of_23_rules_do_not_overlap():
    ax = fs.plots.tradeoff(POOR.run(replicates=300), "final_depletion:p10", "mean_tac:median")
    ax.figure.draw_without_rendering()
    boxes = [text.get_bbox_patch().get_window_extent() for text in ax.texts]
    assert len(boxes) == 23
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 23
