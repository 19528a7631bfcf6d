"""Forms whose fields depend on the scenario, and the answers that come back from them.

Shiny keeps an input's last value after its field is gone, so a new scenario would first be run
with the old one's sliders. Each form here has a serial number that its answers must quote.
"""

from __future__ import annotations

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from htmltools import Tag, TagAttrs, TagChild, tags
from shiny import Inputs

from fishsim.errors import FishsimError
from fishsim.lab.controls import Groups, values_of
from fishsim.lab.widgets import fields

T = TypeVar("T")


@dataclass(frozen=True)
class Form:
    name: str
    groups: Groups
    serial: str = field(default_factory=lambda: secrets.token_hex(4))

    def tag(self, *more: TagChild, send_on: str = "change") -> Tag:
        data: TagAttrs = {
            "data-input": self.name,
            "data-serial": self.serial,
            "data-send-on": send_on,
        }
        return tags.form(data, *fields(self.groups), *more, novalidate=True, autocomplete="off")

    def answers(self, inputs: Inputs) -> dict[str, Any]:
        """The fields that the visitor has touched."""
        sent = inputs[self.name]() if inputs[self.name].is_set() else None
        fresh = isinstance(sent, dict) and sent.get("serial") == self.serial
        return dict(sent["answers"]) if sent and fresh else {}

    def values(self, inputs: Inputs) -> dict[str, Any]:
        return values_of(self.groups, self.answers(inputs))


def attempt(work: Callable[[], T]) -> T | FishsimError:
    """The outcome, or else the refusal to show in its place."""
    try:
        return work()
    except FishsimError as error:
        return error


def heed(inputs: Inputs, action: str) -> None:
    """Run the caller again whenever this button is pressed, without waiting for a first press."""
    if inputs[action].is_set():
        inputs[action]()
