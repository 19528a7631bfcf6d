"""Finding the table in a grid, and reading its numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.files.tables import cells
from fishsim.files.tables.grids import Cell, Grid, read_grids
from fishsim.files.tables.headings import plain_name, role_of
from fishsim.kernel.arrays import Array

T = TypeVar("T")
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sums?|means?|averages?|avg|median|(min|max)(imum)?|sd|合計|計|平均)\b",
    re.I,
)
_HEADER_WITHIN_ROWS = 200
_OPEN_MSE = ("year", "catch", "abundance index", "mean length")


class NotFound(InputError):
    """This reading of the file shows no such table. Another may."""


class _NoRows(NotFound):
    """The years or ages have a heading, but none follows it."""


@dataclass(frozen=True)
class Options:
    key: Literal["year", "age"] = "year"
    key_heading: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass
class Sheet:
    """A table that was found: its headings, and its rows by year or age, in order."""

    grid: Grid
    headings: list[str]
    key_column: int
    rows: list[int]
    keys: list[float]
    decimal: str | None
    notes: list[str] = field(default_factory=list)

    def with_role(self, role: str) -> list[int]:
        return [
            i for i, h in enumerate(self.headings) if i != self.key_column and role_of(h) == role
        ]

    def named(self, heading: str) -> int:
        """The column that the user means."""
        for same in (str.casefold, plain_name):
            found = [i for i, own in enumerate(self.headings) if own and same(own) == same(heading)]
            if len(found) > 1:
                raise InputError(f"two columns are headed '{heading}'. Rename one.")
            if found == [self.key_column]:
                raise InputError(f"'{heading}' labels the rows. Name a column of values.")
            if found:
                return found[0]
        raise NotFound(
            f"no column is headed '{heading}'. {suggest(heading, filter(None, self.headings))}"
        )

    def one(self, role: str, heading: str | None = None) -> int | None:
        """The one column in a role, if there is any."""
        found = [self.named(heading)] if heading else self.with_role(role)
        if len(found) > 1:
            choices = " or ".join(f"'{self.headings[i]}'" for i in found)
            option = role.replace("_", "-")
            raise InputError(
                f"the {role.replace('_', ' ')} could be {choices}. Name one, with --{option}."
            )
        return found[0] if found else None

    def numbers(self, columns: Sequence[int]) -> list[Array]:
        """Each column's values, with NaN for a gap."""

        def of(column: int) -> list[tuple[str, Cell]]:
            return [
                (self.grid.place(row, column), _cell(self.grid, row, column)) for row in self.rows
            ]

        if self.decimal is None:
            own = [cell for column in columns for cell in of(column)]
            try:
                self.decimal = cells.choose_decimal_mark(own, self.grid.delimiter)
            except InputError as doubt:
                # Columns that are not read may still hold the clue.
                others = set(range(len(self.headings))) - {*columns, self.key_column}
                try:
                    everything = own + [cell for column in sorted(others) for cell in of(column)]
                    self.decimal = cells.choose_decimal_mark(everything, self.grid.delimiter)
                except InputError:
                    raise doubt from None
        mark = self.decimal
        return [
            np.array([cells.as_number(cell, mark, place) for place, cell in of(c)]) for c in columns
        ]

    def refuse(self, bad: Array, column: int, problem: str) -> None:
        """Name the first row for which `bad` holds."""
        if bad.any():
            position = int(np.argmax(bad))
            place = self.grid.place(self.rows[position], column)
            raise InputError(problem.replace("{key}", f"{self.keys[position]:g}"), place)

    def refuse_repeats(self, within: Sequence[float] | None = None) -> None:
        seen: dict[tuple[float, float], int] = {}
        for row, key, part in zip(self.rows, self.keys, within or self.keys, strict=True):
            if seen.setdefault((key, part), row) != row:
                raise InputError(
                    f"{key:g} is also in {self.grid.place(seen[key, part])}. "
                    "Keep one, or add them up.",
                    self.grid.place(row),
                )

    @property
    def described(self) -> str:
        parts = [self.grid.described]
        if self.grid.across:
            parts.append(f"{plain_name(self.headings[self.key_column]) or 'year'}s across")
        if self.decimal == ",":
            parts.append("decimal commas")
        return ", ".join(parts)


def read_table(path: Path, options: Options, interpret: Callable[[Sheet], T]) -> T:
    """What `interpret` makes of the file's one table. It raises NotFound for one that is not it."""
    if options.decimal not in (None, ".", ","):
        raise InputError(f"must be . or , and not '{options.decimal}'.", "decimal")
    found: dict[str | None, T] = {}
    misses: list[NotFound] = []
    try:
        for grid in read_grids(path, options.sheet, options.encoding):
            if grid.sheet not in found:
                try:
                    found[grid.sheet] = _read_grid(grid, options, interpret)
                except NotFound as miss:
                    misses.append(miss)
                except InputError as error:
                    where = ", ".join(filter(None, [grid.sheet and grid.described, error.key]))
                    raise InputError(error.problem, where) from None
            if None in found:
                break
        if len(found) > 1:
            sheets = " and ".join(f"'{name}'" for name in found)
            raise InputError(f"the sheets {sheets} each hold such a table. Name one, with --sheet.")
        if not found:
            raise InputError(
                _most_telling(misses).problem
                or f"has no row or column headed '{options.key_heading or options.key}'. "
                f"Add that heading, or name yours with --{options.key}."
            )
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    return next(iter(found.values()))


def _read_grid(grid: Grid, options: Options, interpret: Callable[[Sheet], T]) -> T:
    misses = []
    for labelled in (True, False):
        for way in (grid, grid.turned()):
            try:
                return interpret(_find(way, options, labelled))
            except NotFound as miss:
                misses.append(miss)
    raise _most_telling(misses)


def _most_telling(misses: list[NotFound]) -> NotFound:
    """A table that lacks a column says more than bare headings, and they more than nothing."""
    telling = [miss for miss in misses if miss.problem]
    return min(telling, key=lambda miss: isinstance(miss, _NoRows), default=NotFound(""))


def _find(grid: Grid, options: Options, labelled: bool) -> Sheet:
    """`labelled` looks for the heading of the years; otherwise a run of years must show them."""
    as_key = cells.as_year if options.key == "year" else cells.as_age
    miss = NotFound("")
    for header, row in enumerate(grid.rows[:_HEADER_WITHIN_ROWS]):
        headings = [cell if isinstance(cell, str) else "" for cell in row]
        if labelled:
            columns = [i for i, heading in enumerate(headings) if _heads_keys(heading, options)]
            columns.sort(key=lambda i: plain_name(headings[i]) in ("date", "time"))
        else:
            columns = [i for i in range(min(len(row), 10)) if _starts_years(grid, header, i)][:1]
            columns = [] if options.key_heading or options.key != "year" else columns
        for column in columns:
            later_rows = range(header + 1, len(grid.rows))
            below = [r for r in later_rows if _cell(grid, r, column) != ""][:3]
            beside = [heading for i, heading in enumerate(headings) if heading and i != column]
            if beside and any(as_key(_cell(grid, r, column)) is not None for r in below):
                twins = [
                    i for i in columns if plain_name(headings[i]) == plain_name(headings[column])
                ]
                if len(twins) > 1:
                    raise InputError(
                        f"two columns are headed '{headings[column]}'. Merge the tables into one.",
                        grid.place(header),
                    )
                return _collect(
                    Sheet(grid, headings, column, [], [], options.decimal), header, options
                )
            if beside and not miss.problem and (not grid.across or any(map(role_of, beside))):
                miss = _no_rows(grid, header, column, below, options.key)
    raise miss


def _no_rows(grid: Grid, header: int, column: int, below: list[int], key: str) -> _NoRows:
    if not below:
        return _NoRows(
            f"has headings in {grid.place(header)}, but no data: no {key} follows "
            f"'{_cell(grid, header, column)}'. Add the {key}s and their values."
        )
    return _NoRows(
        f"'{_cell(grid, below[0], column)}' in {grid.place(below[0], column)} is no {key}. "
        f"Write each {key} as a plain number."
    )


def _heads_keys(heading: str, options: Options) -> bool:
    if options.key_heading:
        return bool(heading) and plain_name(heading) == plain_name(options.key_heading)
    return role_of(heading) == options.key


def _starts_years(grid: Grid, header: int, column: int) -> bool:
    years = [cells.as_year(_cell(grid, row, column)) or 0 for row in range(header, header + 4)]
    unheaded = _cell(grid, header, column) == "" or (column == 0 and not years[0])
    return (
        unheaded
        and 1800 < years[1] < 2200
        and years[2:] in ([years[1] + s, years[1] + 2 * s] for s in (1, -1))
    )


def _collect(sheet: Sheet, header: int, options: Options) -> Sheet:
    grid, column = sheet.grid, sheet.key_column
    as_key = cells.as_year if options.key == "year" else cells.as_age
    headed = [i for i, heading in enumerate(sheet.headings) if heading and i != column]
    # In a sheet of the openMSE kind, rows that are not read may be longer than the years.
    if grid.across and _is_open_mse(sheet):
        sheet.headings = [h if h.casefold() in _OPEN_MSE else "" for h in sheet.headings]
        headed = [i for i in headed if sheet.headings[i]]
    found, skipped = [], []
    for index, row in enumerate(grid.rows[header + 1 :], header + 1):
        label = _cell(grid, index, column)
        has_numbers = any(cells.decimal_marks(_cell(grid, index, i)) for i in headed)
        if (key := as_key(label)) is not None:
            _check_width(sheet, index, row)
            found.append((key, index))
        elif isinstance(label, str) and _heads_keys(label, options) and not has_numbers:
            if _filled(row) != _filled(grid.rows[header]):
                sheet.notes.append(
                    f"A second table begins in {grid.place(index)}, and was not read."
                )
                break
        elif has_numbers and not _is_remark(label, row):
            raise InputError(
                f"has numbers, but '{label}' is no {options.key}. Give it one, or remove it.",
                grid.place(index),
            )
        elif any(_cell(grid, index, i) != "" for i in (column, *headed)):
            skipped.append(grid.place(index))
    if skipped:
        sheet.notes.append(
            f"Skipped as notes or totals: {', '.join(skipped[:8])}{', ...' * (len(skipped) > 8)}."
        )
    found.sort()
    sheet.keys, sheet.rows = [key for key, _ in found], [index for _, index in found]
    return sheet


def _filled(row: list[Cell]) -> dict[int, Cell]:
    return {column: cell for column, cell in enumerate(row) if cell != ""}


def _is_open_mse(sheet: Sheet) -> bool:
    labels = {heading.casefold() for heading in sheet.headings}
    return {"name", "year"} <= labels or "lhyear" in labels


def _is_remark(label: Cell, row: list[Cell]) -> bool:
    first = next(str(cell) for cell in (label, *row) if cell != "")
    return bool(_SUMMARY.match(first)) or first.casefold().startswith(("#", "*", "note", "source"))


def _check_width(sheet: Sheet, index: int, row: list[Cell]) -> None:
    """In a row with too many or too few cells, numbers are under the wrong headings."""
    grid = sheet.grid
    if grid.across or not grid.delimiter:
        return
    width = (
        max(i for i, heading in enumerate(sheet.headings) if heading or i == sheet.key_column) + 1
    )
    extra = [cell for cell in row[width:] if cells.decimal_marks(cell)]
    if extra and (len(row) > len(sheet.headings) or grid.delimiter in ", "):
        raise InputError(
            "has more numbers than there are headings. "
            f"If '{grid.delimiter}' is also inside a number, "
            "remove it, or put the number in quotes.",
            grid.place(index),
        )
    if grid.delimiter == " " and len(row) < width:
        raise InputError(
            "has too few values to tell which is missing. Write NA for a gap.", grid.place(index)
        )


def _cell(grid: Grid, row: int, column: int) -> Cell:
    return grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else ""
