"""What a link holds. On an unreliable one, replicates may hold different messages."""

from __future__ import annotations

import copy
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

import numpy as np

from fishsim.engine.trees import Fixed
from fishsim.kernel.arrays import Array

_NUMBERS = (np.ndarray, np.generic, int, float)


@dataclass
class Message:
    """A payload for every replicate, with the steps that it is about, was sent and arrives."""

    payload: Any
    about: int
    sent: int
    arrives: int
    reached: Array | None = None
    """The replicates that this delivery is for; None is all."""


@dataclass
class Mail:
    latest: Message | None = None
    """Of those that have come, the one sent last, whoever it reached."""
    in_flight: tuple[Message, ...] = ()
    held: tuple[Message, ...] = ()
    """Where replicates differ: each message, with those for which it is the latest."""
    arrivals: tuple[Message, ...] = ()
    """Where they differ: the last step's deliveries, with those that each was news to."""

    @property
    def last_sent(self) -> Message | None:
        return self.in_flight[-1] if self.in_flight else self.latest

    @property
    def as_heard(self) -> Message | None:
        """One message, in which each replicate has the values of its own latest."""
        if not self.held:
            return self.latest
        assert self.latest is not None
        first, *others = self.held
        payload = first.payload
        for message in others:
            payload = blend(message.reached, message.payload, payload)
        payload = blend(False, self.latest.payload, payload)
        return replace(self.latest, payload=payload, reached=None)

    def accept(self, message: Message, replicates: int) -> None:
        """Take in a delivery. A replicate that holds a newer message ignores it."""
        everyone = np.ones(replicates, dtype=bool)
        news = everyone if message.reached is None else message.reached
        held = self.held or (replace(self.latest or _nothing_like(message), reached=everyone),)
        for other in held:
            if other.sent > message.sent:
                news = news & ~other.reached  # type: ignore[operator]
        taken = replace(message, reached=news)
        left = [replace(other, reached=other.reached & ~news) for other in held]
        self.held = tuple(one for one in (*left, taken) if np.any(one.reached))
        self.arrivals = (*(one for one in self.arrivals if one.arrives == message.arrives), taken)
        if self.latest is None or message.sent >= self.latest.sent:
            self.latest = message


def repeated(last: Any, new: Any) -> Any:
    """The values of the last payload. A new one of a kindred class, as a review is, keeps that."""
    if type(new) is type(last) or not (is_dataclass(new) and is_dataclass(last)):
        return last
    both = copy.copy(new)
    vars(both).update(vars(last))
    return both


def can_be_awaited(payload: Any) -> bool:
    """Whether its class can say that nothing has come, which a link's first message needs."""
    return hasattr(payload, "nothing")


def _nothing_like(message: Message) -> Message:
    payload = message.payload.nothing() if message.reached is not None else message.payload
    return Message(payload, message.about, message.sent - 1, message.sent - 1)


def blend(where: Any, new: Any, old: Any) -> Any:
    """A payload of the class of `new`, with the numbers of `old` wherever `where` is false."""
    if new is old:
        return new
    if hasattr(new, "blended"):
        return new.blended(where, old)
    if isinstance(new, _NUMBERS) and isinstance(old, _NUMBERS):
        if where is False:
            return old
        return (
            new if np.ndim(new) == np.ndim(old) == 0 and new == old else np.where(where, new, old)
        )
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: blend(where, value, old.get(key)) for key, value in new.items()}
    if is_dataclass(new) and is_dataclass(old) and not isinstance(new, Fixed):
        both = copy.copy(new)
        vars(both).update(blend(where, vars(new), vars(old)))
        return both
    return new
