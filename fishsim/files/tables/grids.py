"""From a file to grids of cells: one for each sheet, or for each way of splitting the text."""

from __future__ import annotations

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from fishsim.errors import InputError, suggest
from fishsim.files.tables.headings import role_of
from fishsim.files.text import read_bytes, unicode_encoding, with_plain_newlines

MAX_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 2_000_000
MAX_ROWS, MAX_COLUMNS = 100_000, 16_384
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_PLAIN = re.compile(r"[\w.,+-]*", re.ASCII)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"

Cell = str | float | date


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cell]]
    """Row n of the file is at index n - 1. A blank cell is ""."""
    described: str
    sheet: str | None = None
    delimiter: str = ""
    across: bool = False

    def turned(self) -> Grid:
        width = max(map(len, self.rows), default=0)
        if width * len(self.rows) > MAX_CELLS:
            raise InputError(f"has more than {MAX_CELLS:,} cells. Is it the right file?")
        columns = [[row[i] if i < len(row) else "" for row in self.rows] for i in range(width)]
        return Grid(columns, self.described, self.sheet, self.delimiter, not self.across)

    def cell(self, row: int, column: int) -> Cell:
        inside = row < len(self.rows) and column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def place(self, row: int, column: int | None = None) -> str:
        """Where a cell is, as the user's spreadsheet shows it."""
        if self.across:
            return f"column {_letters(row)}" + ("" if column is None else f", row {column + 1}")
        return f"row {row + 1}" + ("" if column is None else f", column {_letters(column)}")


def read_grids(
    path: Path, sheets: Sequence[str] = (), encoding: str | None = None
) -> Iterator[Grid]:
    """The likeliest reading comes first. `sheets` bear on a workbook, and `encoding` on text."""
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(_OLD_WORKBOOK):
        raise InputError(
            "is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        yield from _sheets(content, sheets)
        return
    for name in [encoding] if encoding else _encodings(content):
        try:
            text = content.decode(name, errors="replace")
        except LookupError:
            raise InputError(
                f"'{name}' is not an encoding. Try cp1252 or cp932.", "encoding"
            ) from None
        yield from _splits(with_plain_newlines(text), name)


def _encodings(content: bytes) -> list[str]:
    marked = unicode_encoding(content)
    if marked != "utf-8" or _decodes(content, "utf-8"):
        return [marked]

    def recognised(encoding: str) -> int:
        top = content[:20_000].decode(encoding, errors="replace")
        return sum(role_of(cell) is not None for cell in re.split(r"[,;\t\r\n]", top))

    # Digits are the same in all of these, so the choice can affect only headings.
    japanese = re.search("[\u3040-\u30ff\u4e00-\u9fff]{2}", _decodes(content, "cp932") or "")
    likeliest = ["cp932", "cp1252"] if japanese else ["cp1252", "cp932"]
    return sorted([*likeliest, "cp1251", "gbk", "cp949"], key=recognised, reverse=True)


def _decodes(content: bytes, encoding: str) -> str | None:
    try:
        return codecs.decode(content, encoding)
    except UnicodeDecodeError:
        return None


def _splits(text: str, encoding: str) -> Iterator[Grid]:
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiters = [declared[1]] if declared else [d for d in _DELIMITERS if d in text] or [","]
    # A spreadsheet may save a million empty rows below its table.
    end = text.find("\n", len(text.rstrip("".join(delimiters) + "\n")))
    text = text if end < 0 else text[: end + 1]
    for delimiter in delimiters:
        _check_size(text, delimiter)
        if delimiter == " ":
            lines: Any = (re.findall(r'(?:"[^"]*"|\S)+', line) for line in text.split("\n"))
        else:
            lines = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows: list[list[Cell]] = [[_tidy(cell) for cell in line] for line in lines]
        except csv.Error:
            continue
        name = encoding.upper().removesuffix("-SIG")
        described = f"{name} text split at {_DELIMITERS.get(delimiter, delimiter)}"
        yield Grid(rows, described, delimiter=delimiter)


def _check_size(text: str, delimiter: str) -> None:
    """By counting alone, as reading the cells of a huge file would take a minute."""
    if (rows := text.count("\n")) + (delimiter != " ") * text.count(delimiter) > MAX_CELLS:
        excess = f"{MAX_CELLS:,} cells"
    elif rows > MAX_ROWS:
        excess = f"{MAX_ROWS:,} rows"
    elif any(line.count(delimiter) >= MAX_COLUMNS for line in text.split("\n")):
        excess = f"{MAX_COLUMNS:,} columns"
    else:
        return
    raise InputError(
        f"has more than {excess}. Is it the right file? If so, save the part you need."
    )


def _sheets(content: bytes, wanted: Sequence[str]) -> Iterator[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"unpacks to over {MAX_UNPACKED_BYTES / 1e6:g} MB. Save the one table as CSV."
                )
        with warnings.catch_warnings():
            # About styles and extensions, none of which bear on the values.
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)
                for only in (True, False)
            )
            names = [sheet.title for sheet in values.worksheets]
            folded = [name.casefold() for name in wanted]
            chosen = [name for name in names if not wanted or name.casefold() in folded]
            if not chosen:
                raise InputError(
                    f"there is no sheet '{wanted[0]}'. {suggest(wanted[0], names)}", "sheet"
                )
            grids = [Grid(_cells(values[n], formulas[n]), f"sheet '{n}'", sheet=n) for n in chosen]
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"is not a readable .xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from None
    yield from grids


def _cells(values: Any, formulas: Any) -> list[list[Cell]]:
    rows, count = [], 0
    for sheet in (values, formulas):
        # Some programs record a sheet's size wrongly.
        sheet.reset_dimensions()
    for shown, written in zip(values.values, formulas.values, strict=True):
        # A formula that was never calculated has no value. Its text then shows that it is no gap.
        rows.append([_tidy(w if v is None else v) for v, w in zip(shown, written, strict=True)])
        if (count := count + len(shown) + 1) > MAX_CELLS:
            raise InputError(f"has more than {MAX_CELLS:,} cells. Save the one table as CSV.")
    return rows


def _tidy(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    # A superscript is a footnote mark, and must not be turned into one more digit.
    text = re.sub("(?<=\\d)[\u00b9\u00b2\u00b3\u2070-\u2079]", "*", str(value))
    text = unicodedata.normalize("NFKC", text).translate(
        dict.fromkeys(map(ord, "\u200b\ufeff\u200e\u200f"))
    )
    return re.sub(r'^="(.*)"$', r"\1", text.strip()).strip("'\" ")


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
