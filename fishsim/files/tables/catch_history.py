"""A scenario's past catches from a table: in all or by fleet, and by year or by season."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.engine.cures import cure
from fishsim.errors import InputError
from fishsim.files.tables import cells
from fishsim.files.tables.choosing import account_for_the_rest, check_sum, choose, warn_of_discards
from fishsim.files.tables.columns import Column, matching, named, numbers
from fishsim.files.tables.headings import Match
from fishsim.files.tables.labels import refuse_repeats
from fishsim.files.tables.reader import Table
from fishsim.files.tables.sheet import NotFound
from fishsim.kernel.arrays import Array
from fishsim.scenario.base_scenario import BaseScenario

Settings = dict[str, Any]


def catch_columns(table: Table, headings: list[str], settings: Settings) -> list[Column]:
    if wanted := headings or _fleets_with_columns(table, headings, settings):
        found = [named(table, heading) for heading in wanted]
        if len(set(found)) < len(found):
            raise InputError("one column is named twice. Name each once.")
        check_sum(found)
    elif found := choose(table, "catch"):
        warn_of_discards(table, found[0])
    elif empty := [c for c in table if c.meaning.role == "catch" and c.is_empty]:
        raise NotFound(f"has no catches under '{empty[0].heading}'. Add them.")
    else:
        raise NotFound(f"has no column headed catch. {cure('Name yours', 'catch')}")
    return found


def catch_settings(
    table: Table, read: list[Column], headings: list[str], settings: Settings
) -> Settings:
    start, seasons = (
        settings.get(k) or BaseScenario.model_fields[k].default for k in ("start", "seasons")
    )
    fleets, season = _fleets_with_columns(table, headings, settings), choose(table, "season")
    account_for_the_rest(table, read + season)
    read = _without_rows_to_come(read, start)
    catches = [
        _in_order(column, values, season, start, seasons)
        for column, values in zip(read, numbers(read), strict=True)
    ]
    years = read[0].sheet.keys
    for column in read:
        if column.sheet.keys != years:
            raise InputError(
                f"'{column.heading}' has other years than '{read[0].heading}'. "
                "Add the rows that are missing, with 0 if nothing was caught."
            )
    catches, length = catches if fleets else [np.sum(catches, axis=0)], int(start - years[0])
    if not fleets and not season:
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
    per_year = seasons if season else 1
    if len(years) < length * per_year:
        read[0].warn(f"It ends in {years[-1]:g}, so its last row is repeated until {start}.")
    by_step = [np.repeat(values, seasons // per_year) * per_year / seasons for values in catches]
    by_fleet = {
        name: values.tolist() for name, values in zip(fleets or ["fleet"], by_step, strict=True)
    }
    return {"history.catch": None, "history.years": length, "history.by_fleet": by_fleet}


def _fleets_with_columns(table: Table, headings: list[str], settings: Settings) -> list[str]:
    """The scenario's fleets, unless one catch is to be read for them all."""
    fleets = [] if headings else list(settings.get("fleets") or ())
    catches = [column.meaning.match for column in table if column.meaning.role == "catch"]
    seasonal = any(column.meaning.role == "season" for column in table)
    each = Match.EXACT not in catches and all(matching(table, name) for name in fleets)
    return fleets if seasonal or each or not catches else []


def _without_rows_to_come(read: list[Column], start: int) -> list[Column]:
    """A row may be there for its TAC before its catch is known."""
    kept = []
    for column in read:
        sheet = column.sheet
        blank = {
            row
            for row, year in zip(sheet.rows, sheet.keys, strict=True)
            if year >= start and cells.is_gap(sheet.grid.cell(row, column.position))
        }
        if len(blank) == len(sheet.rows):
            raise InputError(f"has no catches under '{column.heading}'. Add them.")
        body = [row for row in sheet.body if row not in blank]
        kept.append(replace(column, sheet=replace(sheet, body=body)))
    return kept


def _in_order(
    column: Column, values: Array, season: list[Column], start: int, seasons: int
) -> Array:
    """The catches, once every step from the first is known to have exactly one."""
    sheet = column.sheet
    column.refuse(
        ~(values >= 0), "the catch of {key} must be 0 or more. A history can have no gaps."
    )
    years, parts = np.array(sheet.keys), np.ones(len(sheet.keys))
    late = f"{{key}} is not before start. Set start = {years[-1] + 1:g}."
    sheet.refuse(years >= start, sheet.key_column, late)
    if season:
        own = replace(season[0], sheet=sheet)
        (parts,) = numbers([own])
        own.refuse(
            ~np.isin(parts, np.arange(1, seasons + 1)),
            f"must be from 1 to {seasons}. Is the scenario's seasons = {seasons} right?",
        )
    refuse_repeats(sheet, [column.position], parts.tolist())
    steps = (years - years[0]) * (seasons if season else 1) + parts - 1
    order = np.argsort(steps)
    missing = np.isin(np.arange(len(steps)), order[steps[order] != np.arange(len(steps))][:1])
    sheet.refuse(
        missing,
        sheet.key_column,
        "a row is missing before this one, of {key}. Add it, with 0 if nothing was caught.",
    )
    return values[order]
