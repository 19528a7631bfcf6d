"""The message timeline: a lane for each agent, and an arrow for each message."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from fishsim.agents.phases import Phase
from fishsim.plots.style import DASHES, PALETTE, colour, one_axes, styled

if TYPE_CHECKING:
    import pandas as pd

_LANE_ORDER = ("environment", "stock", "assessor", "manager")


@styled
def timeline(messages: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw `Fishery.messages`. Each arrow runs from the sending of a message to its reading.

    What a mixed fleet works out with the helper `sea` is left out.
    """
    messages = _without_the_sea(messages)
    lanes = _lanes(messages)
    dates = sorted(set(messages["sent"]))
    step = min((b - a for a, b in pairwise(dates)), default=1)
    first, last = messages["applies"].min(), dates[-1] + step
    ax = one_axes(ax, (12, 2.6 + 0.62 * len(lanes)))

    def moment(date: float, phase: str, nudge: float) -> float:
        return date + step * (Phase[phase.upper()] + 0.5 + nudge) / len(Phase)

    kinds = list(dict.fromkeys(messages["message"]))
    styles: dict[str, dict[str, Any]] = {
        k: {"color": colour(i), "linestyle": DASHES[i // len(PALETTE) % 4]}
        for i, k in enumerate(kinds)
    }
    for row in messages.to_dict("records"):
        start = (moment(row["sent"], row["sent_in"], -0.1), lanes.index(row["sender"]))
        end: tuple[float, float] = (
            moment(row["applies"], row["read_in"], 0.1),
            lanes.index(row["receiver"]),
        )
        if row.get("fate") == "lost":
            end = start[0] + step * 0.15, start[1] + 0.55 * (end[1] - start[1] or 0.5)
        if row.get("fate"):
            _mark(
                ax,
                row["fate"],
                end if row["fate"] == "lost" else tuple(np.mean([start, end], axis=0)),
                styles[row["message"]]["color"],
            )
        # A message to oneself arcs outward, away from the other lanes.
        bend = 0 if start[1] != end[1] else 0.16 if start[1] > len(lanes) / 2 else -0.16
        arrow = FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=12,
            linewidth=1.4,
            **styles[row["message"]],
        )
        ax.add_patch(arrow)
    for lane in range(len(lanes)):
        ax.axhline(lane, color="0.85", linewidth=5, zorder=0)
    ax.set(xlim=(first, last), ylim=(len(lanes) - 0.4, -0.6), xlabel="Year (each tick opens one)")
    ax.set_yticks(range(len(lanes)), [_title(name) for name in lanes])
    ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    ax.grid(axis="x", color="0.8")
    ax.spines["left"].set_visible(False)
    key = [Line2D([], [], linewidth=2, label=kind, **style) for kind, style in styles.items()]
    ax.legend(handles=key, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=min(len(key), 8))
    return ax


def _mark(ax: Axes, fate: str, place: tuple[float, ...], tint: str) -> None:
    ax.plot(*place, marker="X" if fate == "lost" else "o", markersize=9, color=tint, zorder=4)
    ax.annotate(fate, (place[0], place[1]), (7, 2), textcoords="offset points", weight="bold")


def _without_the_sea(messages: pd.DataFrame) -> pd.DataFrame:
    """A mixed fleet's "effort_cod" becomes plain "effort", as the lanes show the stock."""
    to_sea, from_sea = messages["receiver"] == "sea", messages["sender"] == "sea"
    mixed = messages["sender"].isin(
        messages.loc[to_sea & (messages["message"] == "intent"), "sender"]
    )
    if not mixed.any():
        return messages
    kinds = messages["message"].mask(mixed, messages["message"].str.partition("_")[0])
    return messages.assign(message=kinds)[~(to_sea | from_sea)]


def _lanes(messages: pd.DataFrame) -> list[str]:
    """With several of a role, each management loop's agents lie together, in the loop's order."""
    agents = list(dict.fromkeys([*messages["sender"], *messages["receiver"]]))
    routes = messages[["sender", "message", "receiver"]].drop_duplicates().to_numpy().tolist()
    assessors = [name for name in agents if name == "assessor" or name.endswith("_assessor")]

    def downstream(agent: str) -> Iterator[str]:
        yield agent
        for sender, kind, receiver in routes:
            if sender == agent and kind == "assessment":
                yield receiver
                yield from (to for by, what, to in routes if (by, what) == (receiver, "regulation"))

    lanes = [name for name in _LANE_ORDER if name in agents]
    if any(name.endswith(("_assessor", "_manager")) for name in agents):
        lanes = [name for name in lanes if name == "environment"]
        for stock in (sender for sender, kind, _ in routes if kind == "spawners"):
            told = [to for sender, _, to in routes if sender == stock and to in assessors]
            lanes += [stock, *(name for assessor in told for name in downstream(assessor))]
        lanes += [name for assessor in assessors for name in downstream(assessor)]
    return list(dict.fromkeys([*lanes, *agents]))


def _title(agent: str) -> str:
    return re.sub(r"_(?=assessor$|manager$)", " ", agent[0].upper() + agent[1:])
