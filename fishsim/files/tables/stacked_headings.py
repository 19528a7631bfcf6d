"""Headings that take more than one row: groups over their members, and units under them."""

from __future__ import annotations

from collections import Counter

from fishsim.files.tables import cells
from fishsim.files.tables.grids import Grid
from fishsim.files.tables.headings import Match, is_unit, meaning_of
from fishsim.files.tables.sheet import NOTE_MARKS

Parts = list[tuple[str, ...]]
_MOST_ROWS_BELOW = 3
_MOST_WORDS_IN_A_GROUP = 4


def stacked(grid: Grid, header: int, key: int) -> tuple[Parts, int]:
    """The parts of each column's heading from the top down, and the first row below them."""
    rows = range(max(header - 1, 0), header + _MOST_ROWS_BELOW + 1)
    width = max(len(grid.rows[row]) for row in rows if row < len(grid.rows))
    own = _texts(grid, header, width)
    parts: Parts = [(text,) if text else () for text in own]
    if header and _holds_groups(above := _texts(grid, header - 1, width), own, key):
        parts = _under_groups(above, own, key)
    row = header + 1
    while row <= header + _MOST_ROWS_BELOW and _holds_members(grid, row, key, width):
        parts = _with_members(parts, _texts(grid, row, width), key)
        row += 1
    return parts, row


def joined(parts: tuple[str, ...]) -> str:
    shown = [
        f"({part})" if place and is_unit(part) and part.isascii() and part[0] not in "([" else part
        for place, part in enumerate(parts)
    ]
    return " ".join(shown)


def _texts(grid: Grid, row: int, width: int) -> list[str]:
    found = (grid.cell(row, column) for column in range(width))
    return [cell if isinstance(cell, str) else "" for cell in found]


def _holds_members(grid: Grid, row: int, key: int, width: int) -> bool:
    label = grid.cell(row, key)
    others = [grid.cell(row, column) for column in range(width) if column != key]
    filled = [cell for cell in others if not cells.is_gap(cell)]
    words = [cell for cell in filled if isinstance(cell, str) and not cells.decimal_marks(cell)]
    is_note = any(word.casefold().startswith(NOTE_MARKS) for word in words[:1])
    unlabelled = isinstance(label, str) and not any(map(str.isdigit, label)) and is_unit(label)
    return unlabelled and bool(words) and len(words) == len(filled) and not is_note


def _with_members(parts: Parts, members: list[str], key: int) -> Parts:
    """A merged cell is saved in its first column, so a heading reaches over the blanks after it."""
    found: Parts = []
    group: tuple[str, ...] = ()
    for column, (own, member) in enumerate(zip(parts, members, strict=True)):
        if column == key or cells.is_gap(member):
            found.append(own)
            group = ()
        else:
            group = own or group
            found.append((*group, member) if member not in group else group)
    return found


def _holds_groups(above: list[str], own: list[str], key: int) -> bool:
    """Whether the row above is more than a title."""
    groups = [text for column, text in enumerate(above) if text and column != key]
    if not groups or any(len(text.split()) > _MOST_WORDS_IN_A_GROUP for text in groups):
        return False
    if any(map(cells.decimal_marks, groups)):
        return False
    repeats = max(Counter(filter(None, own)).values(), default=0) > 1
    speaks = any(meaning_of(text).topic or meaning_of(text).about for text in groups)
    return (repeats and len(groups) > 1) or (speaks and not above[key])


def _under_groups(above: list[str], own: list[str], key: int) -> Parts:
    found: Parts = []
    group, counts = "", Counter(own)
    for column, (top, text) in enumerate(zip(above, own, strict=True)):
        group = "" if column == key else top or (group if text else "")
        meaning, over = meaning_of(text), meaning_of(group)
        clear = meaning.role and meaning.match == Match.EXACT and counts[text] == 1
        # "Catch" under "Advice" is no catch, but "CPUE" after the members of "Catch" is its own.
        alone = clear and not over.about
        found.append(tuple(filter(None, [text] if alone else [group, text])))
    return found
