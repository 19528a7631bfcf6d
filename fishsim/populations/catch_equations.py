"""How fishing and natural death share one step in one region."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import is_

import numpy as np

from fishsim.kernel.arrays import Array, Values, is_set, rows
from fishsim.kernel.baranov import Baranov, Fished
from fishsim.populations.dynamics import Demand, Take

# Beyond any stock, so it stands in for "no quota" and keeps the arithmetic finite.
_NO_QUOTA = 1e200


@dataclass(eq=False)
class CatchEquation:
    """Baranov's: fishing and natural death compete all through the step."""

    mortality: Array
    """Natural mortality over one step, by age."""
    _kernels: dict[int, tuple[list[Array], Baranov]] = field(default_factory=dict)

    def pressure(self, fishing_mortality: Values) -> Values:
        return fishing_mortality

    def mortality_of(self, pressure: Array) -> Array:
        return pressure

    def fish(
        self, numbers: Array, weights: Array, demands: Sequence[Demand], max_pressure: Values
    ) -> tuple[Array, list[Take], Array | bool]:
        """Survival by age, each fleet's take, and whether the solution converged."""
        if not demands:
            return self._natural_survival, [], True
        limit = np.minimum(rows([demand.pressure for demand in demands]), max_pressure)
        kernel = self._kernel(weights, demands)
        if not any(is_set(demand.quota) for demand in demands):
            fished: Fished = kernel.at_pressure(numbers, limit)
        else:
            quota = np.minimum(rows([demand.quota for demand in demands]), _NO_QUOTA)
            fished = kernel.for_quota(numbers, quota, limit)
        pressure, vulnerable = fished.pressure, fished.vulnerable
        if pressure.shape != vulnerable.shape:
            pressure = np.repeat(pressure, vulnerable.shape[1], axis=1)
        catch = pressure * vulnerable
        takes = [Take(catch[i], pressure[i], vulnerable[i]) for i in range(len(demands))]
        return fished.survival, takes, fished.converged

    def _kernel(self, weights: Array, demands: Sequence[Demand]) -> Baranov:
        """The region's last kernel, for as long as weights and selectivities stay the same."""
        inputs = [weights, *(d.gear.selectivity for d in demands if d.gear.selectivity is not None)]
        last_inputs, kernel = self._kernels.get(demands[0].gear.region, ((), None))
        if (
            kernel is None
            or len(inputs) != len(last_inputs)
            or not all(map(is_, inputs, last_inputs))
        ):
            kernel = Baranov(weights, self.mortality, np.array(np.broadcast_arrays(*inputs[1:])))
            self._kernels[demands[0].gear.region] = inputs, kernel
        return kernel

    @cached_property
    def _natural_survival(self) -> Array:
        survival: Array = np.exp(-self.mortality)
        return survival
