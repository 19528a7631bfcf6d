"""What other agents do to a stock, through its ports `mortality` and `recruitment`."""

from __future__ import annotations

import math

import numpy as np

from fishsim.agents.stock_settings import StockNow
from fishsim.errors import RunError
from fishsim.kernel.arrays import Array, Values, is_zero
from fishsim.populations.dynamics import Dynamics

# The feedback analysis may nudge a zero this far below.
_NUDGE = 1e-4


def scaled(now: StockNow, recruits: Array) -> Array:
    """Recruits times every factor that has arrived."""
    if not now.inputs["recruitment"]:
        return recruits
    return math.prod(_arrived(now, "recruitment", (now.replicates,)), start=recruits)


def mortality(now: StockNow) -> Values:
    """The sum of the annual rates that have arrived."""
    if not now.inputs["mortality"]:
        return 0.0
    return sum(_arrived(now, "mortality", now.state.numbers.shape[1:]), 0.0)


def under(model: Dynamics, extra_mortality: Values) -> Dynamics:
    return model if is_zero(extra_mortality) else model.with_mortality(extra_mortality)


def _arrived(now: StockNow, port: str, shape: tuple[int, ...]) -> list[Array]:
    """The latest value from each link. None acts in the steady past, where nothing varies."""
    found = []
    for channel in now.inputs[port] if now.real else ():
        if message := channel.mail.latest:
            value, source = np.asarray(message.payload.value, dtype=float), channel.link.source
            if value.shape not in ((), (1,), shape[-1:], shape, (*shape[:-1], 1)):
                by_age = f", or the shape ({shape[0]}, 1) to go by age" * (len(shape) > 1)
                raise RunError(
                    f"{source} sent the shape {value.shape}. "
                    f"Send one value for each replicate{by_age}."
                )
            if not (sound := (value >= -_NUDGE) & (value < np.inf)).all():
                raise RunError(f"{source} sent {value[~sound][0]:g}. Send a number from 0 up.")
            found.append(np.maximum(value, 0))
    return found
