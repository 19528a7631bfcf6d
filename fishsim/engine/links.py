"""Links between ports, and the messages that travel on them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fishsim.engine.numbers import Duration
from fishsim.engine.parameters import REQUIRED, Parameters, setting
from fishsim.errors import InputError


class Link(Parameters):
    """Carries what one port sends to a port that reads it, after a delay."""

    source: str = setting(REQUIRED, "The port that sends, as 'agent.port'.")
    target: str = setting(REQUIRED, "The port that reads, as 'agent.port'.")
    delay: Duration = setting(
        0, "Time from the start of the period that a message describes to its arrival.", "years"
    )
    loop: str | None = setting(None, "Names the loops through this link, which open here.")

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


class SideLink(Link):
    """Carries a question or its answer within one step. No loop runs through it."""


@dataclass
class Message:
    """A payload for every replicate, with the steps that it is about, was sent and arrives."""

    payload: Any
    about: int
    sent: int
    arrives: int


@dataclass
class Mail:
    """What one link holds: the message that came last, and those still on their way."""

    latest: Message | None = None
    in_flight: tuple[Message, ...] = ()

    @property
    def last_sent(self) -> Message | None:
        return self.in_flight[-1] if self.in_flight else self.latest
