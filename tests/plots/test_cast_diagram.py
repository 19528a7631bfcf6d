"""The loop diagram of any cast."""

from itertools import combinations

import pytest

import fishsim as fs
from fishsim.plots.cast_rows import lay_out
from tests.plots.casts import lobbied, shipped, three_stocks, two_assessors

CASTS = {
    "shared": lambda: shipped("shared-stock"),
    "mixed": lambda: shipped("mixed-fishery"),
    "three": three_stocks,
    "assessors": two_assessors,
    "lobbied": lobbied,
}


def words(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("cast", CASTS.values(), ids=CASTS)
def test_every_link_but_the_seas_has_a_place_and_no_words_overlap(cast):
    graph = cast().graph()
    layout = lay_out(graph)
    placed = [*layout.detours.values(), *(one for row in layout.rows for one in row.links.values())]
    assert sum(map(len, placed)) == sum(not aside for *_, aside in graph.edges(data="aside"))
    ax = cast().draw()
    ax.figure.draw_without_rendering()
    assert "Sea" not in words(ax)
    for one, other in combinations(ax.texts, 2):
        assert not one.get_window_extent().overlaps(other.get_window_extent()), (one, other)


def test_each_management_loop_has_its_own_delay():
    shown = words(shipped("shared-stock").draw())
    assert "management.north loop: delay 1 year" in shown
    assert "management.south loop: delay 5 years" in shown
    assert [shown.count(role) for role in ("Stock", "Assessor", "Manager", "Fleet")] == [1, 2, 2, 2]


def test_an_agent_in_neighbouring_rows_is_drawn_once():
    shown = words(three_stocks().draw())
    assert [shown.count(name) for name in ("trawl", "seine", "herring", "seal")] == [1, 1, 3, 1]


def test_a_lone_stock_with_a_name_keeps_the_ring():
    scenario = fs.Scenario(
        stocks={"cod": {"kind": "schaefer", "r": 0.3, "K": 9}},
        manager={"rule": {"kind": "target_f", "f": 0.1}},
    )
    assert {"Stock", "Fleet", "Assessor", "Manager"} <= set(words(scenario.draw()))


def test_the_timeline_keeps_each_loop_together_and_leaves_out_the_sea():
    ax = fs.plots.timeline(shipped("mixed-fishery").begin(trace=True).step(1).messages)
    lanes = ", ".join(label.get_text() for label in ax.get_yticklabels())
    assert (
        lanes == "Cod, Cod assessor, Cod manager, Fleet, Haddock, Haddock assessor, Haddock manager"
    )
    kinds = {text.get_text() for text in ax.get_legend().get_texts()}
    assert "effort" in kinds and not {"effort_cod", "intent"} & kinds
