"""The order of events within a step."""

from enum import IntEnum


class Phase(IntEnum):
    """Every agent finishes a phase before any agent starts the next."""

    ENVIRONMENT = 0
    OPEN = 1
    OBSERVE = 2
    ASSESS = 3
    DECIDE = 4
    FISH = 5
    CLOSE = 6
    RECORD = 7
