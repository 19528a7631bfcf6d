"""The results folder of a run."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from fishsim import plots
from fishsim.evaluation.summary import summarise
from fishsim.files.folders import writing
from fishsim.files.result_folders import write_tables
from fishsim.report.document import Listing, Picture, Report
from fishsim.report.scenarios import about
from fishsim.report.tables import readable_summary
from fishsim.result import ResultTables
from fishsim.scenario import ScenarioSpec


def write_run(
    result: ResultTables, scenario: ScenarioSpec, folder: Path, *, csv: bool, force: bool
) -> None:
    manifest: dict[str, Any] = {}
    with writing(folder, force, manifest) as draft:
        manifest.update(write_tables(result, draft, csv))
        run_report(result, scenario).write_into(draft)


def run_report(result: ResultTables, scenario: ScenarioSpec) -> Report:
    summary = summarise(result)
    return about(
        scenario,
        "run",
        title=scenario.name,
        findings=[],
        pictures=[
            Picture(
                "trajectories", "The spread of the replicates.", partial(plots.trajectories, result)
            ),
            Picture("loops", "The loops.", partial(plots.loop_diagram, scenario.graph())),
        ],
        listings=[
            Listing("Performance", readable_summary(summary, result._titles(), result.units))
        ],
        data={"summary.csv": summary},
    )
