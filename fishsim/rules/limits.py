"""Limits that apply to any rule's TAC."""

from __future__ import annotations

import numpy as np

from fishsim.engine.numbers import NonNegative, Share
from fishsim.engine.parameters import Parameters, setting
from fishsim.kernel.arrays import Array, Values


class TacLimits(Parameters):
    max_increase: NonNegative | None = setting(None, "Largest rise of the TAC: 0.15 is 15%.")
    max_decrease: Share | None = setting(None, "Largest cut of the TAC. A closure overrides it.")
    min_tac: NonNegative | None = setting(None, "A floor on the TAC, even in a closure.", "biomass")
    max_tac: NonNegative | None = setting(None, "A ceiling on the TAC.", "biomass")
    banking: Share = setting(0.0, "Share of the TAC that the fleet may save for next year.")
    borrowing: Share = setting(0.0, "Share of the TAC that the fleet may take from next year's.")

    def check(self) -> None:
        super().check()
        self.check_order("min_tac", "max_tac")

    def limited(self, tac: Values, previous: Array) -> Values:
        """Change limits, then the floor and the ceiling.

        A change to or from zero is free: a share of zero would keep a fishery shut for ever.
        """
        if self.max_increase is not None or self.max_decrease is not None:
            held = tac
            if self.max_increase is not None:
                held = np.minimum(held, previous * (1 + self.max_increase))
            if self.max_decrease is not None:
                held = np.maximum(held, previous * (1 - self.max_decrease))
            tac = np.where((previous > 0) & (tac > 0) & np.isfinite(tac), held, tac)
        if self.min_tac is not None:
            tac = np.maximum(tac, self.min_tac)
        if self.max_tac is not None:
            tac = np.minimum(tac, self.max_tac)
        return tac
