"""Results as Parquet files, with a row group for each piece so that they reopen lazily."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from fishsim.errors import InputError
from fishsim.files.manifests import read_manifest
from fishsim.files.parquet_files import StoredFile, stored_files
from fishsim.files.scenario_writer import portable
from fishsim.files.spreadsheet import write_csv
from fishsim.running.base_result import EVENT_COLUMNS, SHARED_TABLES, BaseResult, Case, Later, Piece
from fishsim.running.records import BOUND_NAMES, Table, named_bounds

_INDEX = ("year", "season", "fleet", "gear", "region")


def write_tables(result: BaseResult, folder: Path, csv: bool = False) -> dict[str, Any]:
    """Write every table, and return what the manifest must say about them."""
    row_groups = {name: _write_table(result, name, folder, csv) for name in result.table_names}
    if len(events := result.events):
        events.to_parquet(folder / "events.parquet", index=False)
    return {
        "kind": "run",
        "seed": result._settings["seed"],
        "scenario": portable(result._settings),
        "cases": [asdict(case) for case in result._cases],
        "row_groups": row_groups,
    }


def read_tables(folder: Path) -> BaseResult:
    manifest = read_manifest(folder)
    if manifest.get("kind") != "run":
        raise InputError("holds no run. Name a folder that `fishsim run` wrote.", file=str(folder))
    cases = [Case(**case) for case in manifest["cases"]]
    names = [*manifest["row_groups"], *["events"] * ("events.parquet" in manifest["files"])]
    files = stored_files({name: folder / f"{name}.parquet" for name in names})
    if read_manifest(folder) != manifest:
        raise InputError("was replaced while it was being opened. Open it again.", file=str(folder))

    @cache
    def event_frame() -> pd.DataFrame:
        return files["events"].read()

    stored: dict[int, dict[str, list[tuple[int, dict[str, Any]]]]] = {}
    for name, entries in manifest["row_groups"].items():
        for number, entry in enumerate(entries):
            stored.setdefault(entry["case"], {}).setdefault(name, []).append((number, entry))
    first_of_group = {case.group: index for index, case in reversed(list(enumerate(cases)))}

    def pieces(index: int) -> Iterator[Piece]:
        first = stored[first_of_group[cases[index].group]]
        own = {n: v for n, v in first.items() if n.startswith(SHARED_TABLES)} | stored[index]
        rows = _events_of(event_frame(), cases[index]) if "events" in files else []
        for block in zip(*own.values(), strict=True):
            parts = zip(own, block, strict=True)
            yield Piece(
                {n: Later(partial(_read_piece, files[n], *part)) for n, part in parts}, rows
            )
            rows = []

    return BaseResult(manifest["scenario"], cases, pieces)


def _write_table(result: BaseResult, name: str, folder: Path, csv: bool) -> list[dict[str, Any]]:
    # Cases may differ in their columns: a rule that limits effort has no TAC.
    firsts = (next(iter(result._pieces(index))) for index in range(len(result._cases)))
    recorded = [list(piece.table(name).columns) for piece in firsts if name in piece.tables]
    every = list(dict.fromkeys(c for own in sorted(recorded, key=len, reverse=True) for c in own))
    entries: list[dict[str, Any]] = []
    writer = None
    try:
        for index, source, frame in result._frames(name):
            own = [column for column in every if column in frame]
            frame = frame.reindex(columns=[*frame.columns.drop(own), *every])
            if "bound" in every and "bound" not in own:
                frame["bound"] = named_bounds(frame["bound"].to_numpy())
            labels = list(frame.select_dtypes(exclude="float").columns)
            table = pa.Table.from_pandas(
                frame, writer.schema if writer else None, preserve_index=False
            )
            writer = writer or pq.ParquetWriter(
                folder / f"{name}.parquet", table.schema, use_dictionary=labels
            )
            writer.write_table(table, row_group_size=max(len(frame), 1))
            if csv:
                write_csv(frame, folder / f"{name}.csv", append=bool(entries))
            entries.append({"case": index, "columns": own})
            if frame.empty:
                # Every replicate was dropped, so no row is left to say which years were run.
                entries[-1]["index"] = {key: v.tolist() for key, v in source.index.items()}
    finally:
        if writer:
            writer.close()
    return entries


def _read_piece(file: StoredFile, number: int, entry: dict[str, Any]) -> Table:
    frame = file.read(number)
    if "bound" in frame:
        codes = pd.Categorical(frame["bound"], BOUND_NAMES).codes
        frame["bound"] = np.where(codes < 0, np.nan, codes)
    replicates = frame["replicate"].unique()
    if "index" in entry:
        index = {name: np.array(labels) for name, labels in entry["index"].items()}
        rows = len(index["year"])
    else:
        rows = len(frame) // len(replicates)
        index = {name: frame[name].to_numpy()[:rows] for name in frame.columns if name in _INDEX}
    columns = {n: frame[n].to_numpy().reshape(len(replicates), rows).T for n in entry["columns"]}
    return Table(replicates, index, columns)


def _events_of(events: pd.DataFrame, case: Case) -> list[tuple[Any, ...]]:
    own = np.logical_and.reduce([events[key] == label for key, label in case.labels.items()])
    return list(events.loc[own, list(EVENT_COLUMNS)].itertuples(index=False, name=None))
