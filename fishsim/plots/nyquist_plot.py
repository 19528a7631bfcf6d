"""The Nyquist plot: the whole curve, its direction, its turns round -1, and a close-up there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.nyquist import NyquistCurve, nyquist_curve
from fishsim.kernel.arrays import Array
from fishsim.plots.complex_plane import CIRCLE, complex_plane
from fishsim.plots.style import BLUE, GREY, INK, VERMILION, one_axes, styled

Corner = tuple[float, float, float, float]
"""Left, bottom, width and height, as shares of the axes."""
_CLOSE_UP: Corner = (0.025, 0.655, 0.33, 0.33)
_BESIDE_THE_CURVE: tuple[Corner, ...] = ((0, 0.6, 0.38, 0.4), (0, 0, 0.5, 0.17), (0, 0.9, 1, 0.1))
"""Room for the close-up, the key and the count."""
_SQUARE = CIRCLE / np.maximum(np.abs(CIRCLE.real), np.abs(CIRCLE.imag))
_LINEAR_TO, _LARGE_GAIN = 3, 10
_POSITIVE: dict[str, Any] = {"color": BLUE, "linewidth": 1.6}
_NEGATIVE: dict[str, Any] = {"color": BLUE, "linewidth": 0.9, "linestyle": "--"}
_DETOUR: dict[str, Any] = {"color": GREY, "linewidth": 1.4, "linestyle": (0, (1, 1))}


@styled
def nyquist(analysis: BaseFeedback, *, ax: Axes | None = None) -> Axes:
    """The loop's gain in the complex plane. Closed, the loop has Z = N + P unstable poles.

    N counts the curve's clockwise turns round -1, and P the unstable poles of the open loop.
    With several decisions in a cycle, all are cut, and the curves are the loop's eigenvalues.
    If the gain passes 10, the scale is logarithmic beyond a gain of 3.
    """
    loop = analysis._open_loop()
    curve = nyquist_curve(loop)
    ax = one_axes(ax, (6.2, 6.4))
    largest = np.abs(curve.loci).max(initial=0)
    shown = _compressed(curve.loci) if largest > _LARGE_GAIN else curve.loci
    _curves(ax, shown, curve.on_detour)
    everything = np.concatenate([shown.ravel(), shown.conj().ravel()])
    reach = _reach(curve)
    box = reach * _SQUARE - 1
    _frame(ax, np.concatenate([everything, CIRCLE, box]))
    for locus in shown.T:
        _arrows(ax, locus, _spaced(locus, np.ptp(ax.get_xlim())))
    complex_plane(ax)
    if largest > _LARGE_GAIN:
        _rings(ax, largest)
    _key(ax, bool(curve.on_detour.any()))
    _count(ax, curve)
    ax.set_title(_title(len(loop.inputs), loop.years))
    close_up = _close_up(ax, curve, reach)
    (outline,) = ax.plot(box.real, box.imag, color=GREY, linewidth=0.7)

    def make_way(_: Axes) -> None:
        close_up.set_visible(_is_free(_CLOSE_UP, everything, ax.get_xlim(), ax.get_ylim()))
        outline.set_visible(close_up.get_visible())

    # Limits of the user's own may bring the curve under the close-up.
    for event in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(event, make_way)
    return ax


def _compressed(gains: Array) -> Array:
    """Far points are drawn nearer, in the same direction, which changes no turn round -1."""
    size = np.maximum(np.abs(gains), _LINEAR_TO)
    return gains * (_LINEAR_TO + np.log1p(size - _LINEAR_TO)) / size


def _curves(ax: Axes, loci: Array, on_detour: Array) -> None:
    ax.plot(CIRCLE.real, CIRCLE.imag, color="0.65", linewidth=0.8)
    regular, detour = np.where(on_detour[:, None], np.nan, loci), loci.copy()
    # A detour takes in the point at each of its ends, so that the curve has no gap.
    detour[np.convolve(on_detour, np.ones(3), "same") == 0] = np.nan
    parts = [(regular, _POSITIVE), (regular.conj(), _NEGATIVE)]
    for part, style in parts + [(detour, _DETOUR), (detour.conj(), _DETOUR)] * any(on_detour):
        ax.plot(part.real, part.imag, **style)
    ax.plot(-1, 0, "+", color=VERMILION, ms=11, mew=2, label="\u22121")


def _frame(ax: Axes, points: Array) -> None:
    """The least square that holds the points and leaves its corners free."""
    low, high = points.real.min(), points.real.max()
    width = 1.1 * max(high - low, np.ptp(points.imag))
    while True:
        up = (-width / 2, width / 2)
        for right in np.linspace((low + high + width) / 2, high + 0.04 * width, 6):
            across = (right - width, right)
            if all(_is_free(corner, points, across, up) for corner in _BESIDE_THE_CURVE):
                ax.set(xlim=across, ylim=up, aspect="equal")
                return
        width *= 1.03


def _is_free(corner: Corner, points: Array, across: Sequence[float], up: Sequence[float]) -> bool:
    left, bottom, width, height = corner
    x = (points.real - across[0]) / (across[1] - across[0]) - left
    y = (points.imag - up[0]) / (up[1] - up[0]) - bottom
    return not ((x >= 0) & (x <= width) & (y >= 0) & (y <= height)).any()


def _spaced(locus: Array, width: float) -> Array:
    """Places for arrows: evenly along the curve, and more of them on a longer one."""
    along = np.cumsum(np.abs(np.diff(locus)))
    count = int(np.clip(3 * along[-1] / width, 1, 5))
    return np.searchsorted(along, along[-1] * (np.arange(count) + 0.5) / count)


def _arrows(ax: Axes, locus: Array, places: Array, size: float = 17) -> None:
    """They point the way that frequency rises, which on the mirror image is backward."""
    for start, end in zip(locus[places], locus[places + 1], strict=True):
        for tail, tip in ((start, end), (end.conjugate(), start.conjugate())):
            ends = (tail.real, tail.imag), (tip.real, tip.imag)
            head = FancyArrowPatch(*ends, arrowstyle="-|>", shrinkA=0, shrinkB=0)
            head.set(mutation_scale=size, color=BLUE, linewidth=0, zorder=3, in_layout=False)
            ax.add_artist(head)


def _rings(ax: Axes, largest: float) -> None:
    """Circles of equal gain, and ticks that give the true gain where they cross the axes."""
    decades = int(np.log10(largest))
    gains = np.array([1, _LINEAR_TO, *10.0 ** np.arange(1, decades + 1, 1 + decades // 4)])
    for radius in _compressed(gains[1:]):
        ax.add_artist(Circle((0, 0), radius, fill=False, color="0.88", lw=0.8, in_layout=False))
    ticks = np.concatenate([-gains[::-1], gains])
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        kept = ticks[(_compressed(ticks) >= low) & (_compressed(ticks) <= high)]
        labels = [f"{tick:.0e}" if abs(tick) > 1e3 else f"{tick:g}" for tick in kept]
        labels = [label.replace("-", "\u2212").replace("e+0", "e") for label in labels]
        axis.set_ticks(_compressed(kept), labels, fontsize=8.5)
    ax.set_xlabel(f"Real part (log scale beyond {_LINEAR_TO})")


def _key(ax: Axes, has_detour: bool) -> None:
    styles = {"positive frequencies": _POSITIVE, "negative frequencies": _NEGATIVE}
    styles |= {"round a pole on the circle": _DETOUR} if has_detour else {}
    key = [Line2D([], [], label=label, **style) for label, style in styles.items()]
    ax.legend(handles=key, loc="lower left", fontsize=8.5, labelspacing=0.2, borderaxespad=0.2)


def _count(ax: Axes, curve: NyquistCurve) -> None:
    turns, opened, closed = curve.encirclements, curve.unstable_open, curve.unstable_closed
    words = f"N = {turns}, P = {opened}\nZ = N + P = {closed}".replace("-", "\u2212")
    place: dict[str, Any] = {"transform": ax.transAxes, "ha": "right", "va": "top"}
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    tint = VERMILION if closed else INK
    ax.text(0.99, 0.99, words, size=9.5, weight="bold", color=tint, bbox=backing, **place)


def _title(decisions: int, years: int) -> str:
    """A cycle's negative pole is a pair of yearly ones, so the title says which are counted."""
    curves = " (eigenvalues)" * (decisions > 1)
    poles = "unstable poles" + f" of the {years}-year cycle" * (years > 1)
    return f"Nyquist{curves}: N clockwise turns round \u22121\n{poles}: P open, Z closed"


def _reach(curve: NyquistCurve) -> float:
    """The close-up is just wide enough to show on which side of -1 the curve passes."""
    nearest = np.abs(1 + curve.loci).min(initial=1)
    return float(max(min(4 * nearest, 0.5), 1.4 * nearest, 1e-3))


def _close_up(ax: Axes, curve: NyquistCurve, reach: float) -> Axes:
    inset = ax.inset_axes(_CLOSE_UP, xlim=(-1 - reach, -1 + reach), ylim=(-reach, reach))
    _curves(inset, curve.loci, curve.on_detour)
    for locus in curve.loci.T:
        # Away from the axis, where an arrow would meet its mirror image.
        inside = np.maximum(np.abs(1 + locus.real), np.abs(locus.imag))[:-1] < 0.85 * reach
        if inside.any():
            miss = np.abs(np.abs(locus.imag) - 0.4 * reach) + 0.2 * np.abs(1 + locus)
            _arrows(inset, locus, np.where(inside, miss[:-1], np.inf).argmin(0, keepdims=True), 13)
    inset.axhline(0, color="0.8", linewidth=0.8, zorder=1)
    inset.spines[:].set(visible=True, color=GREY)
    inset.xaxis.set_major_locator(MaxNLocator(3, prune="lower"))
    inset.tick_params(labelsize=8, length=2, pad=1.5, left=False, labelleft=False)
    return inset
