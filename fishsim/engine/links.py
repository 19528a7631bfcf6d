"""Links between ports, and the messages that travel on them."""

from __future__ import annotations

from itertools import accumulate
from typing import Annotated

from pydantic import AfterValidator

from fishsim.engine.numbers import MAX_DURATION_YEARS, Chance, Duration, Shares
from fishsim.engine.parameters import REQUIRED, Parameters, setting
from fishsim.errors import InputError


def _adding_up(chances: tuple[float, ...]) -> tuple[float, ...]:
    if abs((total := sum(chances)) - 1) > 0.0011:
        raise InputError(
            f"the chances add up to {total:g}. Make them add up to 1, with that of no delay first."
        )
    if len(chances) > MAX_DURATION_YEARS:
        raise InputError(f"lists over {MAX_DURATION_YEARS} years. List fewer.")
    return chances


Lateness = Annotated[Shares, AfterValidator(_adding_up)]


class Link(Parameters):
    """Carries what one port sends to a port that reads it, after a delay."""

    source: str = setting(REQUIRED, "The port that sends, as 'agent.port'.")
    target: str = setting(REQUIRED, "The port that reads, as 'agent.port'.")
    delay: Duration = setting(
        0, "Time from the start of the period that a message describes to its arrival.", "years"
    )
    loop: str | None = setting(None, "Names the loops through this link, which open here.")

    lost: Chance = setting(0.0, "The chance that a message never arrives.")
    late: Lateness | None = setting(None, "The chances of 0, 1, 2... further years of delay.")

    def check(self) -> None:
        for key, port in (("source", self.source), ("target", self.target)):
            if not all(port.partition(".")):
                raise InputError(f"must name a port as 'agent.port', not '{port}'.", key)

    @property
    def sender(self) -> str:
        return self.source.partition(".")[0]

    @property
    def receiver(self) -> str:
        return self.target.partition(".")[0]

    @property
    def signal(self) -> str:
        return self.source.partition(".")[2]

    @property
    def port(self) -> str:
        return self.target.partition(".")[2]

    @property
    def label(self) -> str:
        return f"{self.source} -> {self.target}"

    @property
    def is_unreliable(self) -> bool:
        return bool(self.lost or self.late)

    @property
    def fate(self) -> str:
        """Names the draws that lose or delay its messages."""
        return self.label

    @property
    def median_lateness(self) -> int:
        return sum(chance < 0.5 for chance in accumulate(self.late or (1,)))


class SideLink(Link):
    """Carries a question or its answer within one step. No loop runs through it."""


class Broadcast(Link):
    """One of several from a port, on all of which a message meets the same fate."""

    @property
    def fate(self) -> str:
        return self.source


def split_lateness(late: tuple[float, ...] | None) -> tuple[int, tuple[float, ...] | None]:
    """The years of delay that are certain, and the chances of more, if there are any."""
    possible = [years for years, chance in enumerate(late or (1,)) if chance]
    rest = (late or ())[possible[0] : possible[-1] + 1]
    return possible[0], rest if len(rest) > 1 else None
