"""Parquet files that are read when asked, and never kept open: Windows could not replace them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from fishsim.errors import InputError
from fishsim.running.memory_limits import memory_limit

MOST_HELD_BYTES = 100e6


class StoredFile:
    """If `held`, its bytes are in memory. If not, it is refused once it is no longer the same."""

    def __init__(self, path: Path, held: bool) -> None:
        self._named, self._path = str(path), path.absolute()
        with self._explained():
            self._stamp = _stamp(self._path)
            self._bytes = self._path.read_bytes() if held else None
            with self._source() as source:
                self._metadata = pq.read_metadata(source)

    def read(self, row_group: int | None = None) -> pd.DataFrame:
        with self._explained(), self._source() as source:
            file = pq.ParquetFile(source, metadata=self._metadata)
            return (
                file.read() if row_group is None else file.read_row_group(row_group)
            ).to_pandas()

    @contextmanager
    def _source(self) -> Iterator[pa.NativeFile]:
        if self._bytes is not None:
            yield pa.BufferReader(self._bytes)
            return
        with pa.OSFile(str(self._path)) as file:
            # Looked at once it is open, so that a later replacement cannot slip in.
            if _stamp(self._path) != self._stamp:
                raise InputError(
                    "has been replaced since this result was opened. "
                    "Open the folder again with fishsim.open_result.",
                    file=self._named,
                )
            yield file

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except (OSError, pa.ArrowException):
            raise InputError(
                "is missing or damaged. Run the scenario again.", file=self._named
            ) from None


def stored_files(paths: Mapping[str, Path]) -> dict[str, StoredFile]:
    """Small results are held whole, so they outlast their folder."""
    size = sum(path.stat().st_size for path in paths.values() if path.exists())
    held = size <= min(MOST_HELD_BYTES, memory_limit().size / 10)
    return {name: StoredFile(path, held) for name, path in paths.items()}


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
