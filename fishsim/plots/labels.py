"""Labelling crowded points without overlaps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from fishsim.kernel.arrays import Array
from fishsim.plots.style import GREY, figure_of

_SIZE = 8.5
_DIRECTIONS = np.exp(
    2j * np.pi * np.array([0, 8, 2, 6, 14, 10, 4, 12, 1, 7, 9, 15, 3, 5, 11, 13]) / 16
)
_DISTANCES = (7, 16, 28, 42, 60, 80)


def label_points(
    ax: Axes, xs: Array, ys: Array, labels: Sequence[str], laid_out: bool = False
) -> None:
    """Each label takes the nearest free place. One that is far off gets a line to its point."""
    figure = figure_of(ax)
    if not laid_out:
        figure.draw_without_rendering()
    to_points = 72 / figure.dpi
    places = ax.transData.transform(np.column_stack([xs, ys])) * to_points
    low, high = ax.bbox.get_points() * to_points
    # Boxes as centre and half-size, starting with the markers themselves.
    taken = [np.array([*place, 4, 4]) for place in places]
    crowding = (np.linalg.norm(places[:, None] - places, axis=2) < 40).sum(axis=1)
    for index in np.argsort(-crowding, kind="stable"):
        if not ((places[index] >= low - 1) & (places[index] <= high + 1)).all():
            continue
        half = np.array([0.31 * _SIZE * len(labels[index]), 0.6 * _SIZE])
        boxes = np.array(taken)
        options: list[tuple[int, int, int, Array]] = []
        for distance in _DISTANCES:
            for direction in _DIRECTIONS:
                unit = np.array([direction.real, direction.imag])
                offset = unit * distance + np.clip(2 * unit, -1, 1) * half
                centre = places[index] + offset
                clashes = (np.abs(boxes[:, :2] - centre) < boxes[:, 2:] + half).all(axis=1).sum()
                outside = (centre - half < low).any() or (centre + half > high).any()
                options.append((clashes + 2 * outside, distance, len(options), offset))
        _, distance, _, offset = min(options)
        taken.append(np.array([*(places[index] + offset), *half]))
        line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3}
        ax.annotate(
            labels[index],
            (xs[index], ys[index]),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            size=_SIZE,
            arrowprops=line if distance > _DISTANCES[0] else None,
            bbox={"pad": 0.5, "facecolor": "white", "edgecolor": "none", "alpha": 0.75},
        ).set_in_layout(False)
