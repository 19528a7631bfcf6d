"""A fleet's running totals for the year on one stock, and the logbook that they make."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.agents.messages import Logbook
from fishsim.kernel.arrays import Array


@dataclass
class Tally:
    catch: Array
    reported: Array
    intended: Array
    """The landings, without the implementation error."""
    effort: Array
    number: Array | None = None
    length: Array | None = None
    """The sum of the fishes' lengths."""

    def plus(self, more: Tally) -> Tally:
        pairs = zip(vars(self).values(), vars(more).values(), strict=True)
        sums: list[Any] = [own if own is None else own + added for own, added in pairs]
        return Tally(*sums)

    def logbook(self) -> Logbook:
        logbook = Logbook(self.reported, self.effort, _ratio(self.catch, self.effort))
        if self.number is not None and self.length is not None:
            logbook.number, logbook.mean_length = self.number, _ratio(self.length, self.number)
        return logbook


def _ratio(top: Array, bottom: Array) -> Array:
    return top / np.where(bottom > 0, bottom, np.nan)
