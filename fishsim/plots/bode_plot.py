"""The Bode plot: the loop's gain and phase by frequency."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishsim.agents.schedules import build_schedule
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.nyquist import followed
from fishsim.kernel.arrays import Array
from fishsim.plots.diagram_parts import listed
from fishsim.plots.style import DASHES, GREY, axes_grid, colour, figure_of, log_axis, styled
from fishsim.scenario.base_scenario import BaseScenario


@styled
def bode(analysis: BaseFeedback, *, ax: Any = None) -> Figure:
    """Gain and phase of the loop cut at the TAC link. `ax` is two axes.

    With several decisions in a cycle, all are cut, and the curves are the loop's eigenvalues.
    """
    loop = analysis._open_loop()
    frequency = np.geomspace(0.002, 0.4999, 900) / loop.years
    matrices = loop.response(frequency)
    loci = followed(np.linalg.eigvals(matrices))
    names = _names(loci, matrices, _deciders(analysis.scenario, loop.years))
    degrees = np.unwrap(np.angle(loci, deg=True), period=360, axis=0)
    gain, phase = axes_grid(ax, 2, 1, (6.5, 2.4), sharex=True).ravel()
    for index in range(len(names)):
        style = {"color": colour(index), "linestyle": DASHES[index % 4]}
        gain.loglog(frequency, np.abs(loci[:, index]), **style)
        phase.semilogx(frequency, degrees[:, index], **style)
    if several := len(loop.inputs) > 1:
        _key(gain, names)
    gain.axhline(1, color=GREY, linewidth=0.8)
    gain.set(ylabel="Gain", title=f"Bode{' (eigenvalues)' * several}: {_margins(analysis)}")
    low, high = degrees.min() - 30, degrees.max() + 30
    for level in np.arange(360 * np.ceil((low - 180) / 360) + 180, high, 360):
        phase.axhline(level, color=GREY, linewidth=0.8)
    phase.set(xlabel="Frequency (cycles per year)", ylabel="Phase (degrees)")
    for axis in (gain.yaxis, gain.xaxis, phase.xaxis):
        log_axis(axis)
    return figure_of(gain)


def _key(ax: Axes, names: list[str]) -> None:
    """In a strip of its own, beneath the curves."""
    columns = 1 if len(names) == 1 else 2 if max(map(len, names)) > 14 else 4
    strip = min(0.05 + 0.1 * np.ceil(len(names) / columns), 0.6)
    low, high = ax.get_ylim()
    ax.set_ylim(low * (low / high) ** (strip / (1 - strip)), high)
    ax.legend(ax.lines[-len(names) :], names, loc="lower left", fontsize=8, ncols=columns)


def _deciders(scenario: BaseScenario, years: int) -> list[str]:
    """Whose each scheduled decision of a cycle is, in the order in which they are taken."""
    cast = scenario.cast
    schedules = {
        task.agent: build_schedule(cast.clock, cast.managers[task.agent], "lock_years")
        for task in scenario.wiring().order
        if task.agent in cast.managers and task.activity.name == "decide"
    }
    return [
        cast.label(name)
        for step in range(years * scenario.seasons)
        for name, schedule in schedules.items()
        if (step - schedule.first) % schedule.period == 0
    ]


def _names(loci: Array, matrices: Array, deciders: list[str]) -> list[str]:
    """A curve is one Manager's if that Manager's decisions alone give it."""
    managers = tuple(dict.fromkeys(deciders))
    if len(managers) < 2 or len(deciders) != matrices.shape[1]:
        return [f"eigenvalue {number + 1}" for number in range(loci.shape[1])]
    owners = np.array(deciders)
    alone = {
        name: np.linalg.eigvals(matrices[:, owners == name][:, :, owners == name])
        for name in managers
    }
    names: list[str] = []
    for locus in loci.T[:, :, None]:
        fits = [
            name
            for name, own in alone.items()
            if np.abs(own - locus).min(axis=1).max() < 1e-5 * np.abs(locus).max()
        ]
        # Identical loops fit each other's curves, and get one each.
        unused = [name for name in fits if name not in names]
        names.append([*unused, *fits, ""][0])
    coupled = tuple(name for name in managers if name not in names) or managers
    names = [name or f"{listed(coupled)} together" for name in names]
    return [
        name if names.count(name) == 1 else f"{name} ({names[: place + 1].count(name)})"
        for place, name in enumerate(names)
    ]


def _margins(analysis: BaseFeedback) -> str:
    gain, phase = analysis.gain_margin, analysis.phase_margin
    parts = [
        f"gain margin {gain:.3g}" if gain else "",
        f"phase margin {phase:.0f}°" if phase else "",
    ]
    return ", ".join(part for part in parts if part) or "no finite margins"
