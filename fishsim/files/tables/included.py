"""Tables that a scenario points at with `file`. They become plain settings as it is loaded."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fishsim.engine.parameters import REQUIRED, Parameters, setting
from fishsim.engine.settings import changed
from fishsim.errors import InputError, under
from fishsim.files.tables.fishery_data import unbroken_years
from fishsim.files.tables.reader import NotFound, Options, Sheet, read_table
from fishsim.scenario import ScenarioSpec

Settings = dict[str, Any]
_BY_AGE = {
    "weights": "stock.weights",
    "maturity": "stock.maturity",
    "natural_mortality": "stock.natural_mortality",
    "selectivity": "fleet.selectivity",
}


class TableFile(Parameters):
    path: str = setting(REQUIRED, "The file, relative to the scenario's.")
    column: str | None = setting(None, "The column to read, where there is a choice.")
    sheet: str | None = setting(None, "The sheet of a workbook.")
    decimal: str | None = setting(None, "The decimal mark, where it is in doubt.")
    encoding: str | None = setting(None, "The encoding of a text file.")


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
        options = Options(
            "age" if key == "stock" else "year", None, file.sheet, file.decimal, file.encoding
        )

        def interpret(table: Sheet, key: str = key, file: TableFile = file) -> Settings:
            found = _READERS[key](table, file, settings)  # noqa: B023
            for note in table.notes:
                warnings.warn(f"{file.path}: {note}", stacklevel=2)
            return found

        found = read_table(Path(file.path), options, interpret)
        rest = {name: value for name, value in settings[key].items() if name != "file"}
        settings = changed({**settings, key: rest}, found)
    return settings


def _files(settings: Mapping[str, Any]) -> dict[str, TableFile]:
    files = {}
    for key in _READERS:
        if isinstance(settings.get(key), Mapping) and (given := settings[key].get("file")):
            with under(f"{key}.file"):
                files[key] = TableFile(
                    **(given if isinstance(given, Mapping) else {"path": str(given)})
                )
    return files


def _life_history(table: Sheet, file: TableFile, settings: Settings) -> Settings:
    file.refuse("column", because="on a life-history table, whose columns are known by name.")
    columns = {key: table.one(role) for role, key in _BY_AGE.items()}
    found = {key: column for key, column in columns.items() if column is not None}
    if not found:
        raise NotFound("has no column headed weight, maturity, selectivity or M. Add one.")
    table.refuse_repeats()
    steps = np.diff(table.keys)
    per_year = round(1 / steps.min()) if len(steps) and steps.min() <= 1 else 1
    uneven = np.append(False, np.abs(steps * per_year - 1) > 0.02)
    table.refuse(uneven, table.key_column, "an age is missing before {key}. Give every age.")
    changes: Settings = {"stock.first_age": table.keys[0], "stock.ages_per_year": per_year}
    for (key, column), values in zip(
        found.items(), table.numbers(list(found.values())), strict=True
    ):
        table.refuse(~(values >= 0), column, "age {key} needs a value of 0 or more here.")
        if key == "stock.maturity":
            table.refuse(
                values > 1, column, "maturity is a share from 0 to 1. Divide percentages by 100."
            )
        changes[key] = values.tolist()
    return changes


def _catches(table: Sheet, file: TableFile, settings: Settings) -> Settings:
    start, seasons = (
        settings.get(k) or ScenarioSpec.model_fields[k].default for k in ("start", "seasons")
    )
    fleets, season = list(settings.get("fleets") or ()), table.one("season")
    if fleets and not file.column and (season is not None or not table.with_role("catch")):
        columns = [table.named(name) for name in fleets]
    elif (column := table.one("catch", file.column)) is not None:
        columns, fleets = [column], []
    else:
        raise NotFound(
            "has no column headed catch. Name yours, as file = {path = ..., column = ...}."
        )
    catches = table.numbers(columns)
    for column, values in zip(columns, catches, strict=True):
        table.refuse(
            ~(values >= 0),
            column,
            "the catch of {key} must be 0 or more. A history can have no gaps.",
        )
    years, parts = np.array(table.keys), np.ones(len(table.keys))
    table.refuse(
        years >= start,
        table.key_column,
        f"{{key}} is not before start. Set start = {years[-1] + 1:g}.",
    )
    if season is not None:
        (parts,) = table.numbers([season])
        outside = ~np.isin(parts, np.arange(1, seasons + 1))
        table.refuse(
            outside,
            season,
            f"must be from 1 to {seasons}. Is the scenario's seasons = {seasons} right?",
        )
    table.refuse_repeats(parts.tolist())
    per_year = seasons if season is not None else 1
    steps = (years - years[0]) * per_year + parts - 1
    order = np.argsort(steps)
    missing = np.isin(np.arange(len(steps)), order[steps[order] != np.arange(len(steps))][:1])
    table.refuse(
        missing,
        table.key_column,
        "a row is missing before this one, of {key}. Add it, with 0 if nothing was caught.",
    )
    length = int(start - years[0])
    if not fleets and season is None:
        if len(years) < length:
            raise InputError(
                f"ends in {years[-1]:g}. Set start = {years[-1] + 1:g}, or add the later catches."
            )
        return {
            "history.catch": catches[0].tolist(),
            "history.years": None,
            "history.by_fleet": None,
        }
    if not fleets and settings.get("fleets"):
        raise InputError("has seasons but one catch. Give a column for each fleet.")
    if len(steps) < length * per_year:
        table.notes.append(f"It ends in {years[-1]:g}, so its last row is repeated until {start}.")
    by_step = [
        np.repeat(values[order], seasons // per_year) * per_year / seasons for values in catches
    ]
    by_fleet = {
        name: values.tolist() for name, values in zip(fleets or ["fleet"], by_step, strict=True)
    }
    return {"history.catch": None, "history.years": length, "history.by_fleet": by_fleet}


def _environment(table: Sheet, file: TableFile, settings: Settings) -> Settings:
    others = [i for i, heading in enumerate(table.headings) if heading and i != table.key_column]
    if len(others) > 1 and not file.column:
        choices = ", ".join(f"'{table.headings[i]}'" for i in others)
        raise InputError(
            f"has the columns {choices}. Name one, as file = {{path = ..., column = ...}}."
        )
    column = table.named(file.column) if file.column else others[0]
    (values,), years = table.numbers([column]), unbroken_years(table)
    environment = settings["environment"]
    if environment.get("resample"):
        values = values[np.isfinite(values)]
    else:
        cure = "Fill it in, or set resample = true."
        table.refuse(np.isnan(values), column, f"{{key}} has no value. {cure}")
        table.refuse(
            np.diff(table.keys, prepend=table.keys[0]) > 1,
            column,
            f"the year before {{key}} is missing. {cure}",
        )
    return {
        "environment.series": values.tolist(),
        "environment.first_year": None if environment.get("resample") else int(years[0]),
        "environment.mean": environment.get("mean", float(values.mean()) if len(values) else 0.0),
    }


_READERS: dict[str, Callable[[Sheet, TableFile, Settings], Settings]] = {
    "stock": _life_history,
    "history": _catches,
    "environment": _environment,
}
TABLE_KEYS = tuple(_READERS)
