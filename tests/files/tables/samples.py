"""A small invented fishery, and ways to write it down."""

import csv
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import fishsim as fs

YEARS = np.arange(2001, 2013)
CATCH = np.array([40, 90, 150, 190, 200, 160, 110, 70, 40, 40, 50, 60.0])
INDEX = np.array([10.3, 9.4, 9.1, 7.6, 6.7, 5.3, 5.1, 5.0, 5.8, 6.4, 7.5, 7.9])
SURVEY = np.array([310, 305, 250, 244, 190, 171, 140, 163, 160, 211, 204, 251.0])
CV = np.array([0.1, 0.2, 0.3] * 4)


def write(*columns, name="data.csv", above=(), below=()):
    """Columns are (heading, values), and may differ in length. `below` follows the headings."""
    body = pd.DataFrame(
        {place: pd.Series(own, dtype=object) for place, (_, own) in enumerate(columns)}
    )
    rows = [*above, [heading for heading, _ in columns], *below, *body.to_numpy().tolist()]
    rows = [[None if pd.isna(cell) else cell for cell in row] for row in rows]
    if name.endswith(".xlsx"):
        return workbook(name, Data=rows)
    with Path(name).open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return name


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(name)
    return name


def with_catch(*columns, **options):
    return write(("Year", YEARS), ("Catch", CATCH), *columns, **options)


def assert_reads(data, catch=CATCH, indices=(INDEX,), years=YEARS):
    np.testing.assert_array_equal(data.years, years)
    np.testing.assert_allclose(data.catch, catch)
    np.testing.assert_allclose(list(data.indices.values()), indices)


def history(file, **more):
    """The scenario that a `history.file` gives."""
    Path("s.toml").write_text(
        f'start = 2013\nmanager.rule = "CC1"\nhistory.file = {file}\n'
        'stock = { kind = "schaefer", r = 0.4, K = 1000 }\n'
        + "".join(f"{key} = {value}\n" for key, value in more.items())
    )
    return fs.load("s.toml")
