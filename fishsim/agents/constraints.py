"""What stopped a fleet in a step, and how much of its quota that left."""

from __future__ import annotations

import numpy as np

from fishsim.agents.messages import Trip
from fishsim.agents.quantities import Bound
from fishsim.kernel.arrays import NEARLY, Values, all_true, is_set
from fishsim.populations.dynamics import Demand, Take


def constraint(
    demand: Demand, limit: Values, take: Take, trip: Trip | None, stock: str
) -> dict[str, Values]:
    """`limit` is the `Bound` behind the demand's pressure. Only a mixed fleet has a `trip`."""
    met = is_set(demand.quota) and take.catch >= demand.quota * NEARLY
    if met is not False and all_true(met):
        return {"bound": Bound.TAC, "shortfall": 0.0}
    unmet: Values = Bound.STOCK
    at_f = take.at_f
    if trip is not None:
        # Where this stock took all the effort that came, it was another that held the fleet back.
        unmet = np.where(take.pressure >= trip.efforts[stock].pressure * NEARLY, Bound.CHOKE, unmet)
        at_f = take.pressure >= trip.under_f[stock] * NEARLY
    unmet = np.where(take.pressure >= demand.pressure * NEARLY, limit, unmet)
    if at_f is not None:
        unmet = np.where(at_f, Bound.F, unmet)
    if not is_set(demand.quota):
        return {"bound": unmet, "shortfall": 0.0}
    short = np.where(met | np.isinf(demand.quota), 0.0, demand.quota - take.catch)
    return {"bound": np.where(met, Bound.TAC, unmet), "shortfall": short}
