"""What other agents do to a stock, through its ports `mortality` and `recruitment`."""

from __future__ import annotations

import math
from typing import Any

from fishsim.agents.stock_settings import StockNow
from fishsim.engine import hooks
from fishsim.kernel.arrays import Array, Values, is_zero
from fishsim.populations.dynamics import Dynamics


def scaled(now: StockNow, recruits: Array) -> Array:
    """Recruits times every factor that has arrived."""
    if not now.inputs["recruitment"]:
        return recruits
    return math.prod(_arrived(now, "recruitment", hooks.amounts), start=recruits)


def mortality(now: StockNow) -> Values:
    """The sum of the annual rates that have arrived."""
    return sum(_arrived(now, "mortality", rates), 0.0) if now.inputs["mortality"] else 0.0


def under(model: Dynamics, extra_mortality: Values) -> Dynamics:
    return model if is_zero(extra_mortality) else model.with_mortality(extra_mortality)


def rates(answer: Any, now: StockNow, who: str) -> Array:
    ages = now.state.numbers.shape[1] if now.brief.model.has_recruits else None
    return hooks.amounts(answer, now, who, ages)


def recruits_or_surplus(answer: Any, now: StockNow, who: str) -> Array:
    """A surplus may be negative."""
    return (hooks.amounts if now.brief.model.has_recruits else hooks.numbers)(answer, now, who)


def _arrived(now: StockNow, port: str, check: hooks.Check) -> list[Array]:
    """The latest value from each link."""
    return [
        check(message.payload.value, now, f"{channel.link.source} sent")
        for channel in now.inputs[port]
        if (message := channel.mail.as_heard)
    ]
