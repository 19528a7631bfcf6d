"""Random draws that depend only on the seed, the source's name, the date and the replicate."""

from __future__ import annotations

import hashlib
import math
from typing import Any

import numpy as np

from fishsim.engine.clock import Clock
from fishsim.kernel.arrays import Array, Values

# Replicates are drawn in fixed pages, each from its own Philox counter, so a replicate's draw
# does not depend on which others are in its batch. Changing this size changes every result.
_PAGE = 1024
_YEAR_OFFSET = 1 << 32


class Streams:
    """Standard normal draws for one batch of replicates."""

    def __init__(self, seed: int, replicates: Array, clock: Clock) -> None:
        self.seed, self.replicates, self.clock = seed, replicates, clock
        self._keys: dict[str, list[int]] = {}
        self._bits = np.random.Philox(0)
        # As a list, because numpy reads a state from lists faster than from arrays.
        self._state: Any = {**self._bits.state, "buffer": [0] * 4}
        self._generator = np.random.Generator(self._bits)
        self._pages, self._positions = _paginate(replicates)
        self._count = sum(count for _, count in self._pages)

    def normal(self, source: str, step: int | None = None) -> Values:
        """One draw for each replicate. With no `step`, the draw belongs to the whole run."""
        self._state["state"]["key"] = self._key(source)
        year, part = self._date(step)
        draws = np.empty(self._count)
        filled = 0
        for page, count in self._pages:
            self._state["state"]["counter"] = [0, page, year, part]
            self._bits.state = self._state
            self._generator.standard_normal(out=draws[filled : filled + count])
            filled += count
        return draws[self._positions]

    def _key(self, source: str) -> list[int]:
        if source not in self._keys:
            digest = hashlib.blake2b(f"{self.seed}/{source}".encode(), digest_size=16).digest()
            self._keys[source] = [int.from_bytes(digest[i : i + 8], "little") for i in (0, 8)]
        return self._keys[source]

    def _date(self, step: int | None) -> tuple[int, int]:
        """The year and the fraction of it in lowest terms, so that `seasons` moves no draw."""
        if step is None:
            return 0, 0
        seasons = self.clock.seasons
        common = math.gcd(step % seasons, seasons)
        fraction = (step % seasons // common) << 16 | seasons // common
        return self.clock.year(step) + _YEAR_OFFSET, fraction


class QuietStreams(Streams):
    """Every draw is zero: the run without noise."""

    def normal(self, source: str, step: int | None = None) -> Values:
        return 0.0

    def factor(self, source: str, step: int, sigma: Values, correlation: Values) -> Values:
        """What stands in for a lognormal error of the given size."""
        return 1.0


def _paginate(replicates: Array) -> tuple[list[tuple[int, int]], Array | slice]:
    """How many draws to take from which pages, and where each replicate's draw then lies."""
    pages, page_of = np.unique(replicates // _PAGE, return_inverse=True)
    counts = np.zeros(len(pages), dtype=int)
    np.maximum.at(counts, page_of, replicates % _PAGE + 1)
    positions = (np.cumsum(counts) - counts)[page_of] + replicates % _PAGE
    plan = list(zip(pages.tolist(), counts.tolist(), strict=True))
    if np.all(np.diff(positions) == 1):
        return plan, slice(int(positions[0]), int(positions[-1]) + 1)
    return plan, positions
