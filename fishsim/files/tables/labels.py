"""Columns that say what each row is of, such as a stock, a fleet or a quarter."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from fishsim.engine.cures import cure
from fishsim.errors import suggest
from fishsim.files.tables import cells
from fishsim.files.tables import vocabulary as known
from fishsim.files.tables.headings import meaning_of, plain_name
from fishsim.files.tables.sheet import Sheet, listed


def labels_of(sheet: Sheet, column: int) -> dict[int, str]:
    """By row, in the file's order. A label that is written once, atop its rows, is of them all."""
    found = {row: cells.as_label(sheet.grid.cell(row, column)) for row in sorted(sheet.rows)}
    written = [label for label in found.values() if label]
    if len(set(written)) == len(written) and next(iter(found.values()), ""):
        last = ""
        for row, label in found.items():
            last = found[row] = label or last
    return found


def holds_text(sheet: Sheet, column: int) -> bool:
    """Words, and not numbers that are badly written."""
    filled = [cell for cell in sheet.column(column) if not cells.is_gap(cell)]
    return bool(filled) and all(isinstance(c, str) and re.match(r"[^\W\d]", c) for c in filled)


def selected(sheet: Sheet) -> Sheet:
    """The rows that `where` asks for."""
    for heading, wanted in sheet.options.where.items():
        same = [i for i, own in enumerate(sheet.headings) if plain_name(own) == plain_name(heading)]
        if not same:
            continue
        sheet.reading.filtered_by[heading] = column = same[0]
        own, labels = sheet.headings[column], labels_of(sheet, column)
        folded = [value.casefold() for value in wanted]
        present = {label.casefold(): label for label in labels.values()}
        for value in wanted:
            if value.casefold() not in present:
                choices = suggest(value, list(filter(None, present.values()))[:30])
                raise sheet.problem(f"no row has '{value}' under '{own}'. {choices}")
        if "" in present and "" not in wanted:
            sheet.reading.warn(f"Rows with nothing under '{own}' were left out. Fill it in.")
        for row in sheet.other_rows:
            labels[row] = cells.as_label(sheet.grid.cell(row, column)) or wanted[0]
        sheet = replace(sheet, body=[r for r in sheet.body if labels[r].casefold() in folded])
        sheet.reading.notes.append(f"Only the rows whose '{own}' is {listed(wanted, 'or')}.")
    return sheet


def refuse_several_stocks(sheet: Sheet, read: Sequence[int]) -> None:
    """Rows of different stocks make no series, even where their years do not overlap."""
    for column in _free_columns(sheet, read):
        heading, labels = sheet.headings[column], list(labels_of(sheet, column).values())
        distinct = list({label.casefold(): label for label in labels if label}.values())
        words, text = meaning_of(heading).words, holds_text(sheet, column)
        runs = [len(list(run)) for _, run in groupby(labels)]
        in_blocks = all(labels) and len(runs) > 1 and min(runs) > 1
        # An area in square miles is a measure, and changes from year to year.
        is_label = text or 2 * len(distinct) <= len(labels)
        if words & known.STOCKS and words <= known.STOCKS | known.BESIDE_STOCK and is_label:
            if len(distinct) > 1:
                raise sheet.problem(
                    f"'{heading}' holds {listed(distinct)}, whose rows are not one series. "
                    + _choose(heading, distinct[0])
                )
            if distinct and heading not in sheet.reading.stocks:
                sheet.reading.stocks[heading] = distinct[0]
                sheet.reading.notes.append(f"'{heading}' is '{distinct[0]}' throughout.")
        elif text and in_blocks and not words & known.REMARKS:
            sheet.reading.warn(
                f"'{heading}' holds {listed(distinct)}, whose rows were read as one series.",
                _choose(heading, distinct[0], "If they are not, choose one"),
            )


def refuse_repeats(sheet: Sheet, read: Sequence[int], within: Sequence[float] = ()) -> None:
    """`within` is each row's season. The message names any column that tells the rows apart."""
    steps = list(zip(sheet.keys, within or sheet.keys, strict=True))
    seen: dict[tuple[float, float], int] = {}
    for row, step in zip(sheet.rows, steps, strict=True):
        if (first := seen.setdefault(step, row)) == row:
            continue
        advice = "Keep one, or add them up."
        if (column := _telling_apart(sheet, read, first, row)) is not None:
            heading, label = sheet.headings[column], labels_of(sheet, column)[first]
            advice = f"They differ in '{heading}'. " + _choose(
                heading, label, f"Make one row for each {sheet.options.key}, or choose"
            )
        raise sheet.problem(
            f"{step[0]:g} is also in {sheet.grid.place(first)}. {advice}", sheet.grid.place(row)
        )


def series_labels(sheet: Sheet) -> int | None:
    """In a long table, the column that says which series each row is of."""
    if len(set(sheet.keys)) < len(sheet.keys):
        for column, heading in enumerate(sheet.headings):
            words, meaning = meaning_of(heading).words, meaning_of(heading)
            names_series = words & known.SERIES_LABELS and not words & known.STOCKS
            if names_series and (not meaning.topic or holds_text(sheet, column)):
                labels = labels_of(sheet, column)
                pairs = {(k, labels[row]) for k, row in zip(sheet.keys, sheet.rows, strict=True)}
                distinct = set(labels.values())
                few = 2 * len(distinct) <= len(labels)
                if all(distinct) and few and len(pairs) > len(set(sheet.keys)):
                    return column
    return None


def _free_columns(sheet: Sheet, read: Sequence[int]) -> list[int]:
    taken = {sheet.key_column, *read, *sheet.reading.filtered_by.values()}
    return [i for i, heading in enumerate(sheet.headings) if heading and i not in taken]


def _telling_apart(sheet: Sheet, read: Sequence[int], one: int, other: int) -> int | None:
    counts = {}
    for column in _free_columns(sheet, read):
        labels = labels_of(sheet, column)
        if labels[one] and labels[one] != labels[other]:
            count, topic = len(set(labels.values())), meaning_of(sheet.headings[column]).topic
            if 2 * count <= len(labels) or topic in ("season", "age", "year"):
                counts[column] = count
    return min(counts, key=counts.__getitem__, default=None)


def _choose(heading: str, label: str, action: str = "Choose one") -> str:
    return cure(action, "where", pair=(heading, label))
