"""The charts of Explore and Compare."""

from __future__ import annotations

import io
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from fishsim import plots
from fishsim.agents.quantities import quantity
from fishsim.api.result import Result
from fishsim.api.scenario import Scenario
from fishsim.evaluation.by_stock import comparisons_by_stock, results_by_stock
from fishsim.evaluation.summary import Z_95, Comparison
from fishsim.kernel.arrays import Array
from fishsim.lab.charts import DASHES, SYMBOLS, Chart, Look, Strip
from fishsim.lab.workbench.trial import Trial
from fishsim.plots.by_stock import joined
from fishsim.plots.cast_diagram import inches_for
from fishsim.plots.diagram import needs_rows
from fishsim.plots.ribbons import INTERVALS, has_discards, percentiles, with_history
from fishsim.plots.style import BLUE, GREY, INK, VERMILION, colour, styled, write_svg
from fishsim.running.records import Table

_QUANTITIES = ("ssb", "catch", "f")
_YEARS_OF_PAST = 10
NOW, PINNED = Look("Now", BLUE), Look("Pinned", VERMILION, "dash")
_MEDIAN = Look("median, with 50, 80 and 90% of replicates", BLUE)
_EXAMPLE = Look("one replicate", INK, width=0.8)
_PINNED_MEDIAN = Look("pinned: median and 90%", VERMILION, "dash")
_PINNED_EDGE = Look("pinned: 90%", VERMILION, "dot", 1)


def trajectories(trial: Trial, pinned: Trial | None) -> Strip:
    tables = _first_cases(trial.result)
    befores = _first_cases(pinned.result) if pinned else {}
    capacities = [one.columns["capacity"] for one in tables.values() if "capacity" in one.columns]
    invests = any(np.nanstd(capacity) > 1e-9 for capacity in capacities)
    discards = has_discards([*tables.values(), *befores.values()])
    names = [*_QUANTITIES, *["capacity"] * invests, *["discards"] * discards]
    charts = []
    for stock, name, chart in _panels(trial.scenario, tables, names):
        for years, values in _recent(tables[stock], name, trial.scenario):
            for width, alpha in INTERVALS.items():
                low, high = percentiles(values, [50 - width / 2, 50 + width / 2])
                chart.band(years, low, high, BLUE, alpha)
            chart.line(years, percentiles(values, [50])[0], Look("median", BLUE))
            chart.line(years, values[:, 0], _EXAMPLE)
        for years, values in _recent(befores.get(stock), name, trial.scenario):
            lines = percentiles(values, [5, 50, 95])
            for line, look in zip(lines, (_PINNED_EDGE, PINNED, _PINNED_EDGE), strict=True):
                chart.line(years, line, look)
        charts += [chart] * bool(chart.traces)
    return Strip(charts, [_MEDIAN, _EXAMPLE, *[_PINNED_MEDIAN] * bool(pinned)])


def poles(trial: Trial, pinned: Trial | None) -> Chart:
    chart, reach = Chart("Poles (stable inside the circle)", from_zero=False), 1.0
    for one, look in (
        (pinned, Look("pinned", VERMILION, width=0, symbol="circle-open")),
        (trial, Look("now", BLUE, width=0, symbol="x")),
    ):
        if one and len(values := one.analysis.poles):
            chart.points(values.real, values.imag, look)
            reach = max(reach, float(np.abs(values).max()))
    circle = {"type": "circle", "x0": -1, "x1": 1, "y0": -1, "y1": 1, "layer": "below"}
    chart.layout["shapes"].append(circle | {"fillcolor": "#f2f2f2", "line": {"color": GREY}})
    square = {"range": [-1.15 * reach, 1.15 * reach], "constrain": "domain", "nticks": 5}
    chart.layout |= {"xaxis": square, "yaxis": square | {"scaleanchor": "x"}}
    chart.name_axes("Real part", "Imaginary part")
    return chart


@styled
def loop_diagram(trial: Trial) -> bytes:
    """As SVG, and not through pyplot, which would keep every figure."""
    figure, graph, content = Figure((7.6, 3.9)), trial.scenario.graph(), io.BytesIO()
    signs = trial.analysis._signs
    ax = plots.loop_diagram(graph, notes=signs, ax=figure.add_axes((0, 0.16, 1, 0.84)))
    if needs_rows(graph):
        ax.set_position((0, 0, 1, 1))
        figure.set_size_inches(inches_for(ax))
    else:
        # Further agents add rows, and the lettering fits only if the scale stays the same.
        figure.set_figheight(3.9 * np.ptp(ax.get_ylim()) / 6.2)
    # Its ids are otherwise random, and an unchanged page would be drawn again.
    with rc_context({"svg.hashsalt": "lab"}):
        write_svg(figure, content, bbox_inches="tight")
    return content.getvalue()


def looks_of(titles: Sequence[str]) -> list[Look]:
    return [Look(title, colour(i), DASHES[i % len(DASHES)]) for i, title in enumerate(titles)]


def medians(result: Result, looks: list[Look]) -> Strip:
    """Each rule's median, and the band that holds 80% of its replicates."""
    tables = {
        stock: [with_history(part, case) for case in range(len(looks))]
        for stock, part in results_by_stock(result).items()
    }
    discards = has_discards(table for own in tables.values() for table in own)
    scenario, charts = result.scenario, []
    for stock, name, chart in _panels(scenario, tables, [*_QUANTITIES, *["discards"] * discards]):
        for table, look in zip(tables[stock], looks, strict=True):
            for years, values in _recent(table, name, scenario):
                low, median, high = percentiles(values, [10, 50, 90])
                chart.band(years, low, high, look.colour, 0.1)
                chart.line(years, median, look)
        charts += [chart] * bool(chart.traces)
    return Strip(charts, looks, "Medians, with 80% of replicates")


def tradeoff(result: Result, x: str, y: str, looks: list[Look]) -> Strip:
    """A point for each rule, with its 95% Monte Carlo error."""
    whole = Comparison(result, statistics=[x, y])
    (across, *_, up), parts = whole.statistics * 2, comparisons_by_stock(whole)
    values = np.array(
        [
            parts.get(one.stock or "", whole).summary[[one.name, f"{one.name}_se"]].to_numpy(float)
            for one in (across, up)
        ]
    )
    chart = Chart("The trade-off", from_zero=False)
    marks = [
        Look(one.name, one.colour, width=0, symbol=s)
        for one, s in zip(looks, SYMBOLS, strict=False)
    ]
    for case, mark in enumerate(marks):
        (at_x, at_y), errors = values[:, case].T
        chart.points([at_x], [at_y], mark, Z_95 * errors)
    chart.name_axes(whole.title(across), whole.title(up))
    return Strip([chart], marks)


def _first_cases(result: Result) -> dict[str, Table]:
    return {stock: with_history(part, 0) for stock, part in results_by_stock(result).items()}


def _panels(
    scenario: Scenario, stocks: Collection[str], names: Sequence[str]
) -> Iterator[tuple[str, str, Chart]]:
    past = min(scenario.history.length, _YEARS_OF_PAST) if scenario.history else 0
    for stock in stocks:
        for name in names:
            chart = Chart(joined(stock, quantity(name).title(scenario.units), by=": "))
            chart.span(scenario.start - past, scenario.start + max(scenario.years - 1, 1))
            if past:
                chart.date(scenario.start)
            yield stock, name, chart


def _recent(table: Table | None, name: str, scenario: Scenario) -> Iterator[tuple[Array, Array]]:
    """A long history would squeeze the managed years, which are what the controls move."""
    if table and name in table.columns and table.columns[name].size:
        shown = table.index["year"] >= scenario.start - _YEARS_OF_PAST
        yield table.index["year"][shown], table.columns[name][shown]
