"""Poles and the impulse response, and the view that sets them beside Nyquist and Bode."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishsim.errors import InputError
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.linear_model import LinearModel
from fishsim.feedback.lines import ON_THE_CIRCLE
from fishsim.feedback.steady import NotLinear, per_stock
from fishsim.kernel.arrays import Array
from fishsim.plots.bode_plot import bode
from fishsim.plots.by_stock import output_label
from fishsim.plots.complex_plane import CIRCLE, complex_plane
from fishsim.plots.nyquist_plot import nyquist
from fishsim.plots.style import (
    BLUE,
    DASHES,
    GREY,
    INK,
    PALETTE,
    VERMILION,
    colour,
    figure_of,
    new_figure,
    one_axes,
    styled,
    tidy_axes,
)

_FEW_STOCKS = 3


@styled
def poles(analysis: BaseFeedback, *, ax: Axes | None = None) -> Axes:
    """The poles, per year. One outside the unit circle is a disturbance that grows."""
    ax = one_axes(ax, (5.5, 5.5))
    ax.fill(CIRCLE.real, CIRCLE.imag, facecolor="0.95", edgecolor=GREY)
    values = analysis.poles
    for growing, label, style in (
        (False, "dies away", ("x", BLUE)),
        (
            True,
            "grows" if np.abs(values).max(initial=0) > 1 + ON_THE_CIRCLE else "stays",
            ("D", VERMILION),
        ),
    ):
        chosen = values[(np.abs(values) >= 1 - ON_THE_CIRCLE) == growing]
        if len(chosen):
            ax.plot(chosen.real, chosen.imag, style[0], color=style[1], ms=8, mew=2, label=label)
    title = "No poles: there is no linear answer"
    if analysis.growth_per_year is not None:
        swing = f", period {analysis.period_years:.1f} years" if analysis.period_years else ""
        heading = "Poles\n" if len(values) else "No poles to show\n"
        title = f"{heading}growth {analysis.growth_per_year:.3f} a year{swing}"
    if len(values):
        ax.legend(loc="lower left", fontsize=9, frameon=True, framealpha=0.9)
    reach = 1.15 * np.abs(values).max(initial=1)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    complex_plane(ax)
    return ax


@styled
def impulse(
    analysis: BaseFeedback,
    source: str = "recruitment",
    outputs: Sequence[str] = ("ssb", "catch"),
    *,
    years: int = 60,
    ax: Axes | None = None,
) -> Axes:
    """The linear response to one year in which `source` is 10% high.

    With several stocks, a plain name stands for each stock's, and "ssb.cod" for one.
    """
    everywhere = len(_first_draws(analysis._model.between([source], []))) > 1
    ax, cast = one_axes(ax), analysis.scenario.cast
    asked = [outputs] if isinstance(outputs, str) else outputs
    curves = [(name, place) for place, one in enumerate(asked) for name in _each(analysis, one)]
    for name, place in curves:
        change, tint = _impulse_response(analysis, source, name, years), place
        if stock := name.partition(".")[2] if len(cast.stocks) > 1 else "":
            tint = [*map(cast.label, cast.stocks)].index(stock)
            place += len(asked) * (tint // len(PALETTE))
        ax.plot(change, color=colour(tint), linestyle=DASHES[place % 4], label=output_label(name))
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set(xlabel="Years after", ylabel="Change (% of equilibrium)")
    # The error of a stock without ages multiplies all of it.
    is_pool = source == "recruitment" and not any(hasattr(s, "ages") for s in cast.stocks.values())
    what = "stock" if is_pool else source
    ax.set_title(f"Impulse response: {'every ' * everywhere}{what} 10% high once")
    ax.legend(**({"ncols": 2, "fontsize": 8} if len(curves) > 6 else {}))
    tidy_axes(ax)
    return ax


def _each(analysis: BaseFeedback, output: str) -> list[str]:
    """An output's name on each stock where it is not zero; failing that, as it was given."""
    cast, steady = analysis.scenario.cast, analysis.equilibrium or {}
    names = (per_stock(output, stock, cast) for stock in cast.stocks)
    return [name for name in names if steady.get(name)] or [output]


def _first_draws(model: LinearModel) -> list[int]:
    """The place of each input's first entry in the cycle."""
    names = [name for name, _ in model.inputs]
    return [names.index(name) for name in dict.fromkeys(names)]


def _impulse_response(analysis: BaseFeedback, source: str, output: str, years: int) -> Array:
    """In per cent of the equilibrium."""
    model = analysis._model.between([source], [output])
    if not (steady := (analysis.equilibrium or {}).get(output)):
        raise InputError(f"'{output}' is zero at equilibrium, so it has no change in per cent.")
    kick = np.zeros(len(model.inputs))
    kick[_first_draws(model)] = 0.1
    return 100 * model.after_a_kick(kick, -(-years // model.years)).ravel()[:years] / abs(steady)


@styled
def control_view(analysis: BaseFeedback, *, ax: Any = None) -> Figure:
    """Poles, impulse response, Nyquist and Bode together. `ax` is five axes."""
    has_loop = analysis._loop is not None
    if ax is None:
        layout: Any = [["poles", "impulse"]] + [
            ["nyquist", "gain"],
            ["nyquist", "phase"],
        ] * has_loop
        named = new_figure((11.5, 4.6 + 5.4 * has_loop)).subplot_mosaic(
            layout, width_ratios=[1, 1.15], height_ratios=[1.5, 1, 1][: len(layout)]
        )
        # A square panel is never quite where the layout expects it, so its title needs room.
        figure_of(named["poles"]).set_layout_engine("constrained", h_pad=0.12)
        ax = [named.get(name) for name in ("poles", "impulse", "nyquist", "gain", "phase")]
    poles(analysis, ax=ax[0])
    steady = analysis.equilibrium or {}
    usual = ("ssb", "catch") if len(analysis.scenario.cast.stocks) <= _FEW_STOCKS else ("ssb",)
    outputs = [name for name in usual if steady.get(_each(analysis, name)[0])]
    try:
        impulse(analysis, outputs=outputs, ax=ax[1])
    except NotLinear as refusal:
        _left_empty(ax[1:2], f"No impulse response. {refusal}")
    if has_loop:
        nyquist(analysis, ax=ax[2])
        bode(analysis, ax=ax[3:])
    else:
        _left_empty(ax[2:], "No Nyquist or Bode plot, as there is no linear loop to cut.")
    return figure_of(ax[0])


def _left_empty(panels: Sequence[Axes | None], reason: str) -> None:
    for place, panel in enumerate(one for one in panels if one is not None):
        panel.axis("off")
        if place == 0:
            words = textwrap.fill(reason, 48)
            panel.text(0.5, 0.5, words, ha="center", va="center", transform=panel.transAxes)
