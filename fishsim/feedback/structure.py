"""Which states matter, read from the pattern of a cycle's derivatives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.feedback.cycle_map import Response, is_standard
from fishsim.kernel.arrays import Array

# Rounding leaves about 1e-11 in a slope.
_NEGLIGIBLE = 1e-9
# A smooth curve's two slopes differ by about the nudge, 1e-5.
_KINK = 3e-3
# These may be zero at equilibrium, and so have no size of their own.
_JUDGED_AGAINST = {"profit": "revenue", "shortfall": "catch", "discards": "catch"}


@dataclass(frozen=True)
class Structure:
    """Masks over the states. Any that is neither `live` nor `frozen` is book-keeping."""

    live: Array
    frozen: Array
    """States that affect the fishery but never change, such as a fixed capacity."""
    reads_old_data: bool
    row_scale: Array

    def kinked(self, response: Response) -> Array:
        """The states and inputs whose rise and fall have unlike effects on the fishery."""
        rows = np.concatenate([self.live, [is_standard(key) for key in response.outputs]])
        scale = self.row_scale[rows, None]
        slopes, bends = np.abs(response.slopes[rows]) / scale, np.abs(response.bends[rows]) / scale
        kinked: Array = (bends > _KINK * np.maximum(slopes, 0.1)).any(axis=0)
        kinked[: len(self.live)] &= self.live
        return kinked


def structure_of(response: Response, every_output: bool = False) -> Structure:
    states = len(response.scale)
    names = np.array([name for name, _ in response.outputs])
    sizes = np.nan_to_num(np.abs(response.values[states:]), posinf=0)
    for name in set(names):
        quantity, dot, stock = name.partition(".")
        like = _JUDGED_AGAINST.get(quantity, quantity) + dot + stock
        sizes[names == name] = sizes[names == like].max() or 1.0
    row_scale = np.concatenate([np.ones(states), sizes])
    affects = np.abs(response.slopes[:, :states]) > _NEGLIGIBLE * row_scale[:, None]
    watched = np.array([every_output or is_standard(output) for output in response.outputs])
    transition = response.slopes[:states, :states]
    unchanging = (np.abs(transition - np.eye(states)) < _NEGLIGIBLE).all(axis=1)
    unchanging &= np.abs(response.slopes[:states, states:]).sum(axis=1) < _NEGLIGIBLE
    # A slope of 1 at the top of a curve, as at MSY, is no frozen state.
    unchanging &= (np.abs(response.bends[:states]) < _NEGLIGIBLE).all(axis=1) & ~response.moved
    matters = affects[states:][watched].any(axis=0)
    while (wider := matters | affects[:states][matters].any(axis=0)).sum() > matters.sum():
        matters = wider
    old_effect = np.abs(response.old_data_effect) > _NEGLIGIBLE * row_scale
    reads_old_data = bool((old_effect & np.concatenate([matters, watched])).any())
    return Structure(matters & ~unchanging, matters & unchanging, reads_old_data, row_scale)
