"""A grid of line plots from a tidy table, which is what several papers' figures are."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fishsim.plots.style import DASHES, MARKERS, axes_grid, colour, figure_of, styled, tidy_axes


@styled
def profiles(
    table: pd.DataFrame,
    x: str,
    rows: Mapping[str, str],
    columns: str,
    lines: str,
    share_y: bool = True,
) -> Any:
    """A row for each labelled statistic in `rows`, and a column for each level of `columns`."""
    groups = list(table.groupby(columns, sort=False, observed=True))
    width = 4.6 if len(groups) < 3 else 3.8
    axes = axes_grid(
        None, len(rows), len(groups), (width, 2.5), sharex=True, sharey="row" if share_y else False
    )
    for panels, (statistic, label) in zip(axes, rows.items(), strict=True):
        for panel, (title, group) in zip(panels, groups, strict=True):
            for index, (name, line) in enumerate(group.groupby(lines, sort=False, observed=True)):
                style: dict[str, Any] = {"color": colour(index), "linestyle": DASHES[index % 4]}
                marker = MARKERS[index] if len(line) < 10 else ""
                panel.plot(
                    line[x], line[statistic], marker=marker, markersize=4, label=name, **style
                )
            panel.set_title(str(title) if statistic == next(iter(rows)) else "")
            tidy_axes(panel)
        panels[0].set_ylabel(label)
    for panel in axes[-1]:
        panel.set_xlabel(x)
    figure = figure_of(axes)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure
