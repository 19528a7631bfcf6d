"""Poles, Bode, Nyquist and impulse response. python-control computes the responses."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishsim.errors import InputError
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.linear_model import LinearModel
from fishsim.feedback.steady import per_stock
from fishsim.kernel.arrays import Array
from fishsim.plots.by_stock import output_label
from fishsim.plots.style import (
    BLUE,
    DASHES,
    GREY,
    INK,
    PALETTE,
    VERMILION,
    axes_grid,
    colour,
    figure_of,
    log_axis,
    new_figure,
    one_axes,
    styled,
    tidy_axes,
)

_FEW_STOCKS = 3
_CIRCLE = np.exp(np.linspace(0, 2j * np.pi, 200))


@styled
def poles(analysis: BaseFeedback, *, ax: Axes | None = None) -> Axes:
    """The poles, per year. One outside the unit circle is a disturbance that grows."""
    ax = one_axes(ax, (5.5, 5.5))
    ax.fill(_CIRCLE.real, _CIRCLE.imag, facecolor="0.95", edgecolor=GREY)
    values = analysis.poles
    for growing, label, style in (
        (False, "dies away", ("x", BLUE)),
        (True, "grows", ("D", VERMILION)),
    ):
        chosen = values[(np.abs(values) >= 1) == growing]
        if len(chosen):
            ax.plot(chosen.real, chosen.imag, style[0], color=style[1], ms=8, mew=2, label=label)
    title = "No poles: there is no linear answer"
    if analysis.growth_per_year is not None:
        swing = f", period {analysis.period_years:.1f} years" if analysis.period_years else ""
        title = f"Poles\ngrowth {analysis.growth_per_year:.3f} a year{swing}"
    if len(values):
        ax.legend(loc="lower left", fontsize=9, frameon=True, framealpha=0.9)
    reach = 1.15 * max(1, analysis.growth_per_year or 0)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    _complex_plane(ax)
    return ax


@styled
def bode(analysis: BaseFeedback, *, ax: Any = None) -> Figure:
    """Gain and phase of the loop cut at the TAC link. `ax` is two axes.

    With several Managers, every TAC link is cut, and the curves are the loop's eigenvalues.
    """
    frequency, loop = _loop_response(analysis)
    gain, phase = axes_grid(ax, 2, 1, (6.5, 2.4), sharex=True).ravel()
    gain.loglog(frequency, np.abs(loop), color=BLUE)
    gain.axhline(1, color=GREY, linewidth=0.8)
    gain.set(ylabel="Gain", title=f"Bode: {_margins(analysis)}")
    degrees = np.unwrap(np.angle(loop, deg=True), period=360, axis=0)
    phase.semilogx(frequency, degrees, color=BLUE)
    for level in range(-900, 901, 360):
        if degrees.min() - 30 < level < degrees.max() + 30:
            phase.axhline(level, color=GREY, linewidth=0.8)
    phase.set(xlabel="Frequency (cycles per year)", ylabel="Phase (degrees)")
    for axis in (gain.yaxis, gain.xaxis, phase.xaxis):
        log_axis(axis)
    return figure_of(gain)


@styled
def nyquist(analysis: BaseFeedback, *, ax: Axes | None = None) -> Axes:
    """The loop's gain in the complex plane. Stability changes when the curve crosses -1.

    With several Managers, every TAC link is cut, and the curves are the loop's eigenvalues.
    """
    _, loop = _loop_response(analysis)
    ax = one_axes(ax, (5.5, 5.5))
    ax.plot(_CIRCLE.real, _CIRCLE.imag, color=GREY, linewidth=0.8, linestyle=":")
    ax.plot(loop.real, loop.imag, color=BLUE)[0].set_label("positive frequencies")
    mirrored = ax.plot(loop.real, -loop.imag, color=BLUE, linewidth=0.8, linestyle="--")
    mirrored[0].set_label("negative")
    ax.plot(-1, 0, "+", color=VERMILION, ms=13, mew=2.5, label="\u22121")
    # Far from -1 the curve says nothing about margins, so a tall resonance is cut off.
    reach = float(np.clip(1.1 * np.abs(loop).max(), 1.3, 3))
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title="Nyquist")
    ax.legend(loc="lower left", fontsize=9, frameon=True, framealpha=0.9)
    _complex_plane(ax)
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
    everywhere = len(_first_draws(analysis._model.between([source], []))) > 1
    ax.set_title(f"Impulse response: {'every ' * everywhere}{source} 10% high once")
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
    import control

    model = analysis._model.between([source], [output])
    if not (steady := (analysis.equilibrium or {}).get(output)):
        raise InputError(f"'{output}' is zero at equilibrium, so it has no change in per cent.")
    times = np.arange(-(-years // model.years) + 1) * model.years
    kick = np.zeros((len(model.inputs), len(times)))
    kick[_first_draws(model), 0] = 0.1
    by_cycle = control.forced_response(model.state_space(), times, kick, squeeze=False).outputs
    return 100 * by_cycle.T.ravel()[:years] / abs(steady)


@styled
def control_view(analysis: BaseFeedback, *, ax: Any = None) -> Figure:
    """Poles, impulse response, Nyquist and Bode together. `ax` is five axes."""
    margins = analysis._loop is not None and _decides_once(analysis, len(analysis._loop.inputs))
    if ax is None:
        layout: Any = [["poles", "impulse"]] * 2 + [
            ["nyquist", "gain"],
            ["nyquist", "phase"],
        ] * margins
        named = new_figure((11.5, 4.6 * (1 + margins))).subplot_mosaic(
            layout, width_ratios=[1, 1.3]
        )
        ax = [named.get(name) for name in ("poles", "impulse", "nyquist", "gain", "phase")]
    poles(analysis, ax=ax[0])
    if analysis.stable is not None:
        steady = analysis.equilibrium or {}
        usual = ("ssb", "catch") if len(analysis.scenario.cast.stocks) <= _FEW_STOCKS else ("ssb",)
        outputs = [name for name in usual if steady.get(_each(analysis, name)[0])]
        impulse(analysis, outputs=outputs, ax=ax[1])
    if margins:
        nyquist(analysis, ax=ax[2])
        bode(analysis, ax=ax[3:])
    return figure_of(ax[0])


def _decides_once(analysis: BaseFeedback, decisions: int) -> bool:
    """Several Managers make several decisions in any case, and the eigenvalues stand for them."""
    return decisions == 1 or len(analysis.scenario.cast.managers) > 1


def _loop_response(analysis: BaseFeedback) -> tuple[Array, Array]:
    """The frequencies, and the gain at each as (frequencies, curves)."""
    import control

    system = analysis.open_loop()
    if not _decides_once(analysis, system.ninputs):
        raise InputError(
            "Bode and Nyquist plots need one decision in each cycle. "
            "Make manager.lock_years a multiple of assessor.interval."
        )
    frequency = np.geomspace(0.002, 0.4999, 900) / system.dt
    gains = control.frequency_response(system, 2 * np.pi * frequency, squeeze=False).complex
    return frequency, _loci(np.moveaxis(gains, -1, 0))


def _loci(matrices: Array) -> Array:
    """Each eigenvalue, followed from one frequency to the next, but for any that stay at zero."""
    from scipy.optimize import linear_sum_assignment

    loci: Array = np.linalg.eigvals(matrices)
    loci = np.take_along_axis(loci, np.argsort(-np.abs(loci), axis=1), axis=1)
    sizes = np.abs(loci).max(axis=0)
    loci = loci[:, sizes >= 1e-6 * sizes[0]]
    for before, now in pairwise(loci):
        now[:] = now[linear_sum_assignment(np.abs(before[:, None] - now) ** 2)[1]]
    return loci


def _margins(analysis: BaseFeedback) -> str:
    gain, phase = analysis.gain_margin, analysis.phase_margin
    parts = [
        f"gain margin {gain:.3g}" if gain else "",
        f"phase margin {phase:.0f}°" if phase else "",
    ]
    return ", ".join(part for part in parts if part) or "no finite margins"


def _complex_plane(ax: Axes) -> None:
    ax.axhline(0, color="0.8", linewidth=0.8, zorder=1)
    ax.axvline(0, color="0.8", linewidth=0.8, zorder=1)
    ax.set(xlabel="Real part", ylabel="Imaginary part")
