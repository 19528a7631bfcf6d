"""Reading a table of catches, indices and mean lengths by year."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from fishsim.errors import InputError
from fishsim.estimators.observations import Observations, span_of
from fishsim.files.tables.headings import unit_of
from fishsim.files.tables.reader import NotFound, Options, Sheet, read_table
from fishsim.files.text import shipped
from fishsim.kernel.arrays import Array

_LONGEST_GAP_YEARS = 50


def read_data(
    path: str | Path,
    *,
    year: str | None = None,
    catch: str | None = None,
    index: str | Sequence[str] | None = None,
    mean_length: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Observations:
    """Read a CSV, TSV or xlsx table. The options name what is not recognised by itself."""
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"the data must be the path of a file, not a {type(path).__name__}. "
            "Write a DataFrame to one with its to_csv."
        )
    headings = [index] if isinstance(index, str) else list(index or ())

    def interpret(table: Sheet) -> Observations:
        columns = {
            "catch": table.one("catch", catch),
            "mean length": table.one("mean_length", mean_length),
        }
        named = [
            column
            for column, heading in zip(columns.values(), (catch, mean_length), strict=True)
            if heading
        ]
        indices = [table.named(h) for h in headings] or [
            c for c in table.with_role("index") if c not in named
        ]
        if len(set(named + indices)) < len(named + indices):
            raise InputError("one column is named twice. Give each option a column of its own.")
        roles = {column: role for role, column in columns.items() if column is not None}
        roles |= dict.fromkeys(indices, "index")
        if not roles:
            listed = ", ".join(f"'{heading}'" for heading in table.headings if heading)
            raise NotFound(
                f"none of {listed} is known as a catch or an index. "
                "Name them, with --catch and --index."
            )
        return _observations(table, roles, str(path))

    file = Path(path) if Path(path).exists() else shipped(".csv").get(str(path), Path(path))
    return read_table(file, Options("year", year, sheet, decimal, encoding), interpret)


def unbroken_years(table: Sheet) -> Array:
    """Every year from the first to the last. One that the table leaves out is a gap."""
    table.refuse_repeats()
    jumps = np.diff(table.keys, prepend=table.keys[0]) > _LONGEST_GAP_YEARS
    table.refuse(
        jumps,
        table.key_column,
        "{key} is far from the other years. Write every year in full, with four digits.",
    )
    return np.arange(int(table.keys[0]), int(table.keys[-1]) + 1)


def _observations(table: Sheet, roles: dict[int, str], file: str) -> Observations:
    years = unbroken_years(table)
    read: dict[int, Array] = {}
    for (column, role), values in zip(roles.items(), table.numbers(list(roles)), strict=True):
        blank = "or leave the cell blank if there is no value."
        table.refuse(values < 0, column, f"the {role} of {{key}} is negative. Correct it, {blank}")
        if role != "catch":
            table.refuse(
                values == 0, column, f"the {role} of {{key}} is zero. Give a value above 0, {blank}"
            )
        if np.isfinite(values).any():
            read[column] = np.full(len(years), np.nan)
            read[column][np.array(table.keys, dtype=int) - years[0]] = values
    if not read:
        raise NotFound("has headings, but no numbers under them. Add the values.")
    # Years that are listed ahead of their data are not yet part of the record.
    known = np.flatnonzero(np.isfinite(list(read.values())).any(axis=0))
    kept = slice(known[0], known[-1] + 1)
    by_role = {roles[column]: values[kept] for column, values in read.items()}
    indices = {table.headings[c]: values[kept] for c, values in read.items() if roles[c] == "index"}
    if len(indices) < [roles[column] for column in read].count("index"):
        raise InputError("two indices have the same heading. Rename one.")
    account = [f"Read {file} ({table.described})."]
    account += [
        f"  {roles[c]}: '{table.headings[c]}', {span_of(years, values)}"
        for c, values in read.items()
    ]
    unused = [
        f"'{h}'" + " (empty)" * (c in roles)
        for c, h in enumerate(table.headings)
        if h and c not in (*read, table.key_column)
    ]
    if unused:
        account.append(f"  not used: {', '.join(unused)}")
    account += [f"  {note}" for note in table.notes]
    unit = next((unit_of(table.headings[c]) for c in read if roles[c] == "catch"), "")
    places = {
        int(key): table.grid.place(row) for key, row in zip(table.keys, table.rows, strict=True)
    }
    return Observations(
        file,
        years[kept],
        by_role.get("catch"),
        indices,
        by_role.get("mean length"),
        unit,
        account,
        places,
    )
