"""Tables that are too large are refused early."""

from pathlib import Path

import pytest

import fishsim as fs

OVERSIZED = {
    "100,000 rows": "year,catch\n" + "2000,1.5\n" * 100_001,
    "16,384 columns": "year" + ",2000" * 20_000 + "\ncatch" + ",1" * 20_000,
    "2,000,000 cells": "year,catch\n" + ("1," * 50 + "\n") * 50_000,
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_an_oversized_file_is_refused_before_a_cell_is_read(monkeypatch, limit):
    monkeypatch.delattr("fishsim.files.tables.grids._tidy")
    Path("big.csv").write_text(OVERSIZED[limit])
    with pytest.raises(fs.InputError, match=f"big.csv: has more than {limit}"):
        fs.read_data("big.csv")


def test_empty_rows_below_a_table_do_not_count():
    Path("padded.csv").write_text("year,catch\n2019,30\n2020,40\n" + ",\n" * 1_048_573)
    assert fs.advise("padded.csv", "latest_catch").tac == 40
