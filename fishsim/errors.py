"""The errors that fishsim raises on purpose."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class FishsimError(Exception):
    """A failure whose message is meant for the user, so it needs no traceback."""


class InputError(FishsimError, ValueError):
    """A setting or a file that cannot be used, and where it is."""

    def __init__(self, problem: str, key: str = "", file: str = "") -> None:
        super().__init__(problem, key, file)
        self.problem, self.key, self.file = problem, key, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)

    def under(self, parent: str) -> InputError:
        """The same error, seen from the table that holds its key."""
        key = ".".join(part for part in (parent, self.key) if part)
        return type(self)(self.problem, key, self.file)

    def in_file(self, file: object) -> InputError:
        return type(self)(self.problem, self.key, self.file or str(file))


class UnknownKeyError(InputError):
    """A key that its table does not declare."""


class RunError(FishsimError, RuntimeError):
    """A rule or an agent failed during a run."""


@contextmanager
def under(key: str) -> Iterator[None]:
    """Report any InputError from within as that of a key in the table `key`."""
    try:
        yield
    except InputError as error:
        raise error.under(key) from None


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.strip().casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else all of them."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f"Did you mean '{match}'?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none to choose from."
