"""Redraws the picture of the floors and the agents: python docs/draw_architecture.py"""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fishsim.plots.style import BLUE, GREEN, GREY, INK, ORANGE, house_style, save

AGENTS_FLOOR, ITS_HEIGHT = 2, 6.5
FLOORS = [
    ("kernel, engine", "arithmetic; clock, links and random streams"),
    ("populations, rules, estimators", "the parts that agents are given"),
    ("agents", ""),
    ("scenario, running", "declare a fishery, wire it and run it"),
    ("evaluation, feedback, advice, files", "statistics, stability, real data, files"),
    ("plots, report", "figures and pages"),
    ("api, studies", "the objects that you hold; published experiments"),
    ("cli, lab", "front ends"),
]
AGENTS = {
    "Stock": (2.6, "a population model"),
    "Assessor": (5.0, "sources, estimator"),
    "Manager": (7.4, "a rule, its beliefs"),
    "Fleet": (9.8, "gears, accounts"),
}
MIDDLE, HALF_WIDTH, HALF_HEIGHT = 5.3, 0.72, 0.75


def architecture() -> Figure:
    figure = Figure(figsize=(11, 6), layout="constrained")
    ax = figure.add_subplot(xlim=(0, 11.8), ylim=(0, len(FLOORS) + ITS_HEIGHT - 1))
    ax.set_axis_off()
    bottom = 0.0
    for floor, (packages, job) in enumerate(FLOORS):
        height = ITS_HEIGHT if floor == AGENTS_FLOOR else 1
        ax.add_patch(Rectangle((0, bottom + 0.06), 11.8, height - 0.12, color="0.95"))
        ax.text(0.15, bottom + height - 0.5, f"{floor}   {packages}", va="center", weight="bold")
        ax.text(11.65, bottom + 0.5, job, va="center", ha="right", color="0.3")
        bottom += height
    for name, (x, parts) in AGENTS.items():
        corner, size = (x - HALF_WIDTH, MIDDLE - HALF_HEIGHT), (2 * HALF_WIDTH, 2 * HALF_HEIGHT)
        ax.add_patch(Rectangle(corner, *size, facecolor="white", edgecolor=INK, linewidth=1.5))
        ax.text(x, MIDDLE + 0.25, name, ha="center", va="center", size=13, weight="bold")
        ax.text(x, MIDDLE - 0.35, parts, ha="center", va="center", size=8.5)
    _messages(ax)
    return figure


def _messages(ax: Axes) -> None:
    stock, assessor, manager, fleet = (x for x, _ in AGENTS.values())
    top, low = MIDDLE + HALF_HEIGHT, MIDDLE - HALF_HEIGHT
    across = {"status": stock, "assessment": assessor, "regulation": manager}
    for name, x in across.items():
        _arrow(ax, name, BLUE, (x + HALF_WIDTH, MIDDLE), (x + 2.4 - HALF_WIDTH, MIDDLE))
    for name, tint, start, end, edge, level in [
        ("effort", BLUE, fleet + 0.3, stock - 0.3, low, low - 1.9),
        ("landings", GREY, stock + 0.3, fleet - 0.3, low, low - 1.0),
        ("logbook", GREY, fleet, assessor, top, top + 1.1),
    ]:
        _arrow(ax, name, tint, (start, edge), (start, level), (end, level), (end, edge))
    for name, tint, x, way in [("spawners", GREEN, stock, -1), ("capacity", ORANGE, fleet, 1)]:
        near, far = x + way * HALF_WIDTH, x + way * (HALF_WIDTH + 0.9)
        up, down = MIDDLE + 0.4, MIDDLE - 0.4
        _arrow(ax, name, tint, (near, up), (far, up), (far, down), (near, down), labelled=0)


def _arrow(ax: Axes, name: str, tint: str, *points: tuple[float, float], labelled: int = 1) -> None:
    """A line through the points, with its name above one of its stretches."""
    ax.plot(*zip(*points[:-1], strict=True), color=tint, linewidth=2)
    head = {"arrowstyle": "-|>", "color": tint, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", points[-1], points[-2], arrowprops=head)
    (left, y), (right, _) = points[min(labelled, len(points) - 2) :][:2]
    ax.text((left + right) / 2, y + 0.15, name, ha="center", va="bottom", size=9)


if __name__ == "__main__":
    with house_style():
        save(architecture(), Path(__file__).parent / "figures" / "architecture.png")
