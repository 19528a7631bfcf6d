"""What loop diagrams are made of: boxes, arrows, their words and the key."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, PathPatch
from matplotlib.path import Path

from fishsim.kernel.arrays import Array
from fishsim.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
)

if TYPE_CHECKING:
    import networkx as nx

Edge = dict[str, Any]
"""A link, as the graph's attributes describe it."""
_LOOP_STYLES = {
    "biological": (GREEN, "-"),
    "economic": (ORANGE, (0, (4, 1.2))),
    "management": (BLUE, "-"),
}
_LONGEST_NAME = 12
_OTHER_COLOURS = (PURPLE, VERMILION, SKY)


def loop_style(family: str, families: list[str]) -> tuple[str, Any]:
    others = [name for name in families if name not in _LOOP_STYLES]
    if family in others:
        return _OTHER_COLOURS[others.index(family) % 3], (0, (1.2, 1))
    return _LOOP_STYLES.get(family, (GREY, "-"))


def roles_in(graph: nx.MultiDiGraph[str]) -> dict[str, str]:
    return {name: data["role"] for name, data in graph.nodes.items()}


def outline(ax: Axes, low: Array, high: Array, dashes: str = "-") -> None:
    (left, bottom), (width, height) = low + 0.1, high - low - 0.2
    box = FancyBboxPatch((left, bottom), width, height, "round,pad=0.1", linewidth=1.5)
    box.set(facecolor="0.96", edgecolor=INK, zorder=3, linestyle=dashes)
    ax.add_patch(box)


def arrow(
    ax: Axes, points: Array, tint: str, dashes: Any, opacity: float, curved: bool = True
) -> None:
    """A line through the points, with a solid head. Four make a curve, if it is `curved`."""
    stroke = Path.CURVE4 if curved and len(points) == 4 else Path.LINETO
    codes = [Path.MOVETO, *[stroke] * (len(points) - 1)]
    shaft = PathPatch(Path(points, codes), fill=False, linewidth=2.6, linestyle=dashes)
    towards = points[-1] - points[-2]
    neck = points[-1] - 0.25 * towards / np.hypot(*towards)
    head = FancyArrowPatch(
        tuple(neck), tuple(points[-1]), arrowstyle="-|>", mutation_scale=22, shrinkA=0, shrinkB=0
    )
    for patch in (shaft, head):
        patch.set(color=tint, alpha=opacity)
        ax.add_patch(patch)


def link_words(links: Iterable[Edge]) -> list[str]:
    lines = (
        link["port"]
        + (f", {_years(link['delay'])}" if link["delay"] else "")
        + (f", {link['lost']:.0%} lost" if link.get("lost") else "")
        + (", at times late" if link.get("late") else "")
        + (" (open)" if link["open"] else "")
        for link in links
    )
    return list(dict.fromkeys(lines))


def delay_of(graph: nx.MultiDiGraph[str], family: str, notes: Mapping[str, str]) -> str:
    words = [f"delay {_years(graph.graph['loops'][family].delay)}", notes.get(family)]
    return ", ".join(word for word in words if word)


def loop_key(ax: Axes, remarks: Mapping[str, str], size: float) -> None:
    """An entry for each family of loops, with its remark beneath."""
    key = []
    for family, remark in remarks.items():
        tint, dashes = loop_style(family, list(remarks))
        label = f"{family} loop\n{remark}".strip()
        key.append(Line2D([], [], color=tint, linestyle=dashes, linewidth=3, label=label))
    ax.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, fontsize=size)


def _years(delay: float) -> str:
    return f"{delay:.3g} year{'' if delay == 1 else 's'}"


def listed(names: tuple[str, ...]) -> str:
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more"


def wrapped(name: str) -> list[str]:
    """A long name on two lines, cut at the gap that is nearest to its middle."""
    gaps = [gap.end() for gap in re.finditer(r"[-_ ](?=.)", name)]
    if len(name) <= _LONGEST_NAME or not gaps:
        return [name]
    cut = min(gaps, key=lambda gap: abs(gap - len(name) / 2))
    return [name[:cut].rstrip(), name[cut:]]
