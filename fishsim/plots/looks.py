"""A rule's colour and marker, which are the same in every figure."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fishsim.plots.style import MARKERS, PALETTE, colour
from fishsim.running.base_result import BaseResult


class Looks:
    """A look for each of `names`. When colours run out, those of a family share one."""

    def __init__(self, names: Sequence[str], known: Sequence[str] = ()) -> None:
        """The first looks are kept for those that are `known`, shown or not."""
        stems = [re.sub(r"[\s_-]*\d+$", "", name) or name for name in names]
        self.by_family = len(set(names)) > len(PALETTE)
        self.families = stems if self.by_family else list(names)
        in_order = dict.fromkeys([*known, *self.families])
        self._places = {family: place for place, family in enumerate(in_order)}
        self.colours = [colour(self._places[family]) for family in self.families]

    @classmethod
    def of(cls, result: BaseResult) -> Looks:
        """By rule, for one stock's cases. A few cases of a lone rule have a look each."""
        rules = [str(case.labels["rule"]) for case in result._cases]
        by_case = len(set(rules)) == 1 and len(rules) <= len(PALETTE)
        return cls(result._titles() if by_case else rules)

    def groups(self) -> list[tuple[list[int], dict[str, Any]]]:
        """Each family's members and its style."""
        members: dict[int, list[int]] = {}
        for member, family in enumerate(self.families):
            members.setdefault(self._places[family], []).append(member)
        return [
            (own, {"color": colour(place), "marker": MARKERS[place % len(MARKERS)]})
            for place, own in members.items()
        ]

    def add_key(self, ax: Axes) -> None:
        """Only where a look stands for more than one point."""
        if 1 < len(self._places) < len(self.families):
            handles = [Line2D([], [], ls="", **style) for _, style in self.groups()]
            ax.legend(handles, list(self._places), loc="upper left", bbox_to_anchor=(1, 1))
