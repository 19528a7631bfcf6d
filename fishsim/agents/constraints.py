"""What stopped a fleet in a step, and how much of its quota that left."""

from __future__ import annotations

import numpy as np

from fishsim.agents.messages import Trip
from fishsim.agents.quantities import Bound
from fishsim.kernel.arrays import Values, all_true, reached, where
from fishsim.populations.fishing import Demand, Take

# numpy takes several times as long over an enum as over a plain number.
_TAC, _F, _STOCK, _CHOKE = map(float, (Bound.TAC, Bound.F, Bound.STOCK, Bound.CHOKE))


def constraint(
    demand: Demand, limit: Values, take: Take, trip: Trip | None, stock: str
) -> dict[str, Values]:
    """`limit` is the `Bound` behind the demand's pressure. Only a mixed fleet has a `trip`."""
    met = reached(take.catch, demand.quota)
    if met is not False and all_true(met):
        return {"bound": _TAC, "shortfall": 0.0}
    bound: Values = _STOCK
    at_f = False if take.at_f is None else take.at_f
    if trip and trip.stop:
        # Where this stock took all the effort that came and had more to give, another held it back.
        took_all = reached(take.pressure, trip.efforts[stock].pressure)
        bound = where(took_all & ~trip.stop.done[stock], _CHOKE, bound)
        at_f = reached(take.pressure, trip.stop.under_f[stock])
    bound = where(reached(take.pressure, demand.pressure), limit, bound)
    bound = where(at_f, _F, bound)
    if met is False:
        return {"bound": bound, "shortfall": 0.0}
    short = where(met | np.isinf(demand.quota), 0.0, demand.quota - take.catch)
    return {"bound": where(met, _TAC, bound), "shortfall": short}
