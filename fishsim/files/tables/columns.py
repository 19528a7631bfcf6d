"""A table as series, each with its own heading, years and rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fishsim.errors import InputError, suggest
from fishsim.files.tables import cells
from fishsim.files.tables import vocabulary as known
from fishsim.files.tables.dates import year_columns
from fishsim.files.tables.grids import Cell
from fishsim.files.tables.headings import Meaning, meaning_of, plain_name
from fishsim.files.tables.labels import holds_text, labels_of, series_labels
from fishsim.files.tables.sheet import NotFound, Sheet, listed
from fishsim.kernel.arrays import Array


@dataclass(eq=False)
class Column:
    sheet: Sheet
    """Keyed by this column's own years, and narrowed to its own rows."""
    position: int
    heading: str
    meaning: Meaning
    short_names: tuple[str, ...] = ()
    """The parts of its heading, by which it may also be named."""

    @cached_property
    def rough(self) -> Array:
        """The values as far as they can be made out, for judging what they are."""
        return np.array([cells.rough_number(cell) for cell in self.sheet.column(self.position)])

    @cached_property
    def is_empty(self) -> bool:
        return all(cells.is_gap(self.sheet.grid.cell(r, self.position)) for r in self.sheet.rows)

    @property
    def origin(self) -> str:
        return self.sheet.grid.sheet or Path(self.sheet.reading.file).name

    def name_among(self, columns: Sequence[Column]) -> str:
        """With its file or sheet, if another has the same heading."""
        twins = (c for c in columns if c.heading.casefold() == self.heading.casefold())
        elsewhere = any(twin.sheet.reading is not self.sheet.reading for twin in twins)
        return f"{self.origin}:{self.heading}" if elsewhere else self.heading

    def refuse(self, bad: Array, problem: str) -> None:
        self.sheet.refuse(bad, self.position, problem)

    def warn(self, *sentences: str) -> None:
        self.sheet.reading.warn(*sentences)


def columns_of(sheet: Sheet) -> list[Column]:
    """Every headed column but those of the years. A long table is spread into its series."""
    years = year_columns(sheet)
    keyed = {own: replace(sheet, key_column=own) for own in set(years.values())}
    taken = {sheet.key_column, *keyed, *sheet.reading.filtered_by.values()}
    found = [
        Column(keyed[years[i]] if i in years else sheet, i, heading, meaning_of(heading), parts)
        for i, (heading, parts) in enumerate(zip(sheet.headings, sheet.heading_parts, strict=True))
        if heading and i not in taken
    ]
    if years or (by := series_labels(sheet)) is None:
        return found
    labels, rows = labels_of(sheet, by), dict[str, list[int]]()
    for row, label in labels.items():
        rows.setdefault(label, []).append(row)
    parts_of = {label: replace(sheet, body=own + sheet.other_rows) for label, own in rows.items()}
    whole = [c for c in found if holds_text(sheet, c.position) or c.meaning.role == "season"]
    spread = [
        _part(column, part, sheet.headings[by], label)
        for label, part in parts_of.items()
        for column in found
        if column not in whole and column.position != by
    ]
    return [*spread, *(column for column in whole if column.position != by)]


def _part(column: Column, rows: Sheet, by: str, label: str) -> Column:
    if column.meaning.words <= known.VALUES:
        return Column(rows, column.position, label, meaning_of(label))
    heading, meaning = f"{column.heading} of {by} {label}", meaning_of(f"{column.heading} {label}")
    names = (label,) if column.meaning.role else ()
    return Column(rows, column.position, heading, meaning, names)


def matching(columns: Sequence[Column], heading: str) -> list[Column]:
    """The columns that a user could mean. FILE:HEADING and SHEET:HEADING tell twins apart."""

    def names(column: Column) -> list[list[str]]:
        origins = (column.origin, column.sheet.reading.file)
        return [
            [column.heading, *(f"{origin}:{column.heading}" for origin in origins)],
            list(column.short_names),
        ]

    for level in (0, 1):
        for same in (str.casefold, plain_name):
            if found := [c for c in columns if same(heading) in map(same, names(c)[level])]:
                return found
    return []


def named(columns: Sequence[Column], heading: str) -> Column:
    found = matching(columns, heading)
    # A file of standard errors repeats the headings of its indices.
    found = [column for column in found if column.meaning.about != "error"] or found
    if len(found) == 1:
        return found[0]
    choices = list(dict.fromkeys(column.name_among(columns) for column in found or columns))
    if len(choices) < len(found):
        raise found[0].sheet.problem(f"two columns are headed '{heading}'. Rename one.")
    if found:
        raise found[0].sheet.problem(f"'{heading}' could be {listed(choices, 'or')}. Name one.")
    for sheet in {column.sheet for column in columns}:
        if plain_name(heading) == plain_name(sheet.headings[sheet.key_column]):
            raise sheet.problem(f"'{heading}' labels the rows. Name a column of values.")
    raise NotFound(f"no column is headed '{heading}'. {suggest(heading, choices)}")


def numbers(columns: Sequence[Column]) -> list[Array]:
    """Each column's values, with NaN for a gap. A table has one decimal mark throughout."""
    found = []
    for column in columns:
        sheet, reading = column.sheet, column.sheet.reading
        sheet.refuse_strays(column.position)
        try:
            if reading.decimal is None:
                reading.decimal = _decimal_mark([c for c in columns if c.sheet.reading is reading])
            placed = _placed(sheet, column.position)
            found.append(np.array([cells.as_number(c, reading.decimal, at) for at, c in placed]))
        except InputError as error:
            raise sheet.problem(error.problem, error.key) from None
    return found


def _decimal_mark(read: list[Column]) -> str:
    sheet = read[0].sheet
    own = [cell for column in read for cell in _placed(column.sheet, column.position)]
    try:
        return cells.choose_decimal_mark(own, sheet.grid.delimiter)
    except InputError as doubt:
        # Columns that are not read may still hold the clue.
        taken = {*(column.position for column in read), sheet.key_column}
        others = [i for i in range(len(sheet.headings)) if i not in taken]
        try:
            everything = own + [cell for i in others for cell in _placed(sheet, i)]
            return cells.choose_decimal_mark(everything, sheet.grid.delimiter)
        except InputError:
            raise doubt from None


def _placed(sheet: Sheet, position: int) -> list[tuple[str, Cell]]:
    return [(sheet.grid.place(row, position), sheet.grid.cell(row, position)) for row in sheet.rows]
