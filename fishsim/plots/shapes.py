"""What each rule sets, against the state of the stock."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fishsim.agents.quantities import quantity
from fishsim.evaluation import shapes
from fishsim.plots.style import (
    DASHES,
    GREY,
    axes_grid,
    colour,
    figure_of,
    styled,
    tidy_axes,
)
from fishsim.scenario.base_scenario import BaseScenario


@styled
def rule_shapes(scenario: BaseScenario, *, ax: Any = None) -> Figure:
    """What each rule sets once the estimate, index or length has moved steadily for five years."""
    names, levels = scenario.rule_names, np.linspace(0.01, 2, 200)
    panels: dict[tuple[str, str, str], list[tuple[str, Any]]] = {}
    for name in names:
        family = re.sub(r"[\s_-]*\d+$", "", name) if len(names) > 7 else ""
        alone = scenario.only(name)
        for manager in alone.cast.managers:
            several = max(len(alone.cast.managers), len(alone.cast.stocks)) > 1
            title = alone.cast.label(manager) if several else ""
            for limit, values in shapes.rule_shape(alone, manager, levels).items():
                curve = name, np.where(np.isinf(values), np.nan, values)
                panels.setdefault((family, title, limit), []).append(curve)
    columns = max(min(len(panels), 3), 1)
    axes = axes_grid(ax, max(math.ceil(len(panels) / columns), 1), columns, (4.4, 3.3))
    for panel, ((family, title, limit), curves) in zip(axes.flat, panels.items(), strict=False):
        for place, (name, values) in enumerate(curves):
            # A rule keeps its colour from one Manager's panel to the next.
            index = names.index(name) if title and not family else place
            panel.plot(levels, values, color=colour(index), linestyle=DASHES[index % 4], label=name)
        panel.axvline(1, color=GREY, linewidth=0.8)
        panel.set(
            title=title,
            xlabel="Stock or index, relative to its start",
            ylabel=quantity(limit).title(scenario.units),
        )
        panel.set_ylim(bottom=0)
        # Named outright, as matplotlib would pass over a rule whose name starts with "_".
        panel.legend(panel.lines[: len(curves)], [name for name, _ in curves], fontsize=9)
        tidy_axes(panel)
    for panel in axes.flat[len(panels) :]:
        panel.set_visible(False)
    return figure_of(axes)
