"""Tables that a scenario points at with `file`. They become plain settings as it is loaded."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fishsim.engine.cures import cure, in_scenario, spelled
from fishsim.engine.parameters import REQUIRED, Parameters, plain, setting
from fishsim.engine.settings import changed
from fishsim.errors import InputError, under
from fishsim.files.tables.catch_history import catch_columns, catch_settings
from fishsim.files.tables.choosing import account_for_the_rest, choose
from fishsim.files.tables.columns import Column, named, numbers
from fishsim.files.tables.fishery_data import as_texts, conditions
from fishsim.files.tables.labels import holds_text, refuse_repeats
from fishsim.files.tables.reader import Table, read_table
from fishsim.files.tables.sheet import NotFound, Options, listed
from fishsim.files.tables.yearly import unbroken_years

Settings = dict[str, Any]
_BY_AGE = {
    "weights": "stock.weights",
    "maturity": "stock.maturity",
    "natural_mortality": "stock.natural_mortality",
    "selectivity": "fleet.selectivity",
}
_KEYS = {"catch": "column", **{k: k for k in ("column", "where", "sheet", "decimal", "encoding")}}


class TableFile(Parameters):
    path: str = setting(REQUIRED, "The file, relative to the scenario's.")
    column: Any = setting(None, "The column to read, or a list of catches to add up.")
    where: dict[str, Any] | None = setting(None, "Keep only the rows with these values.")
    sheet: str | None = setting(None, "The sheet of a workbook.")
    decimal: str | None = setting(None, "The decimal mark, where it is in doubt.")
    encoding: str | None = setting(None, "The encoding of a text file.")


@dataclass(frozen=True)
class _Reader:
    pick: Callable[[Table, list[str], Settings], list[Column]]
    """The columns to read, given the headings that the user named."""
    convert: Callable[[Table, list[Column], list[str], Settings], Settings]


def anchored(settings: Settings, folder: Path) -> Settings:
    """The settings with each table's path taken from `folder`."""
    files = _files(settings)
    paths = {
        f"{key}.file": {**file.settings(), "path": str(folder / file.path)}
        for key, file in files.items()
    }
    return changed(changed(settings, dict.fromkeys(paths)), paths) if paths else settings


def with_tables(settings: Settings) -> Settings:
    """The settings with each `file` replaced by what it holds."""
    for key, file in _files(settings).items():
        try:
            with spelled(in_scenario(_KEYS)):
                found = _read(key, file, settings)
        except InputError as error:
            raise InputError(error.problem, error.key, error.file or file.path) from None
        settings = plain(settings, complete=False)
        del table_at(settings, key)["file"]
        settings = changed(settings, found)
    return settings


def _read(key: str, file: TableFile, settings: Settings) -> Settings:
    kind = key.partition(".")[0].removesuffix("s")
    reader, headings = _READERS[kind], as_texts(file.column)
    rows: Any = "age" if kind == "stock" else "year"
    options = Options(
        rows, None, as_texts(file.sheet), file.decimal, file.encoding, conditions(file.where)
    )
    table = read_table(Path(file.path), options, lambda one: reader.pick(one, headings, settings))
    found = reader.convert(table, reader.pick(table, headings, settings), headings, settings)
    for warning in table[0].sheet.reading.warnings:
        warnings.warn(f"{file.path}: {warning}", stacklevel=3)
    if key != kind and found.pop("fleet.selectivity", None):
        stock = key.rpartition(".")[2]
        cure_for_it = f"Give it as fleet.on.{stock}.selectivity."
        warnings.warn(f"{file.path}: the selectivity was not read. {cure_for_it}", stacklevel=3)
    return {
        key + name.removeprefix(kind) if name.startswith(f"{kind}.") else name: v
        for name, v in found.items()
    }


def table_keys(settings: Mapping[str, Any]) -> list[str]:
    """The tables of these settings that have a `file`."""
    plurals = {key: table_at(settings, key) for key in ("stocks", "history.stocks")}
    keys = [*_READERS, *(f"{key}.{name}" for key, named in plurals.items() for name in named)]
    return [key for key in keys if table_at(settings, key).get("file")]


def table_at(settings: Mapping[str, Any], key: str) -> Any:
    """The table under a dotted key; an empty one if there is none."""
    for name in key.split("."):
        settings = inner if isinstance(inner := settings.get(name), Mapping) else {}
    return settings


def _files(settings: Mapping[str, Any]) -> dict[str, TableFile]:
    files = {}
    for key in table_keys(settings):
        given = table_at(settings, key)["file"]
        with under(f"{key}.file"):
            files[key] = TableFile(
                **(given if isinstance(given, Mapping) else {"path": str(given)})
            )
    return files


def _life_history_columns(table: Table, headings: list[str], _: Settings) -> list[Column]:
    if headings:
        raise InputError(
            "has no effect on a life-history table, whose columns are known by name.", "column"
        )
    found = [column for role in _BY_AGE for column in choose(table, role)]
    if not found:
        raise NotFound("has no column headed weight, maturity, selectivity or M. Add one.")
    return found


def _life_history(table: Table, read: list[Column], *_: Any) -> Settings:
    sheet = read[0].sheet
    account_for_the_rest(table, read)
    for column in read:
        refuse_repeats(column.sheet, [one.position for one in read])
        if column.sheet.keys != sheet.keys:
            raise sheet.problem(f"'{column.heading}' has other ages. Give every age.")
    values = numbers(read)
    steps = np.diff(sheet.keys)
    per_year = round(1 / steps.min()) if len(steps) and steps.min() <= 1 else 1
    uneven = np.append(False, np.abs(steps * per_year - 1) > 0.02)
    sheet.refuse(uneven, sheet.key_column, "an age is missing before {key}. Give every age.")
    changes: Settings = {"stock.first_age": sheet.keys[0], "stock.ages_per_year": per_year}
    for column, own in zip(read, values, strict=True):
        column.refuse(~(own >= 0), "age {key} needs a value of 0 or more here.")
        if column.meaning.role == "maturity":
            column.refuse(own > 1, "maturity is a share from 0 to 1. Divide percentages by 100.")
        changes[_BY_AGE[column.meaning.role or ""]] = own.tolist()
    return changes


def _environment_column(table: Table, headings: list[str], _: Settings) -> list[Column]:
    if len(headings) > 1:
        raise InputError("takes one heading here. Keep one.", "column")
    if headings:
        return [named(table, headings[0])]
    found = [c for c in table if not c.is_empty and not holds_text(c.sheet, c.position)] or table
    if len(found) > 1:
        choices = listed(column.heading for column in found)
        raise InputError(f"has the columns {choices}. {cure('Name one', 'column')}")
    return found


def _environment(table: Table, read: list[Column], _: list[str], settings: Settings) -> Settings:
    (column,), environment = read, settings["environment"]
    # The column was named or is the only one of numbers, so no other can have been meant.
    account_for_the_rest(read, read)
    refuse_repeats(column.sheet, [column.position])
    (values,), years, keys = numbers(read), unbroken_years([column.sheet]), column.sheet.keys
    if environment.get("resample"):
        values = values[np.isfinite(values)]
    else:
        mend = "Fill it in, or set resample = true."
        column.refuse(np.isnan(values), f"{{key}} has no value. {mend}")
        skips = np.diff(keys, prepend=keys[0]) > 1
        column.refuse(skips, f"the year before {{key}} is missing. {mend}")
    return {
        "environment.series": values.tolist(),
        "environment.first_year": None if environment.get("resample") else int(years[0]),
        "environment.mean": environment.get("mean", float(values.mean()) if len(values) else 0.0),
    }


_READERS = {
    "stock": _Reader(_life_history_columns, _life_history),
    "history": _Reader(catch_columns, catch_settings),
    "environment": _Reader(_environment_column, _environment),
}
