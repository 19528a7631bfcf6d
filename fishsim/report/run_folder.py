"""The results folder of a run."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from fishsim.evaluation.summary import summarise
from fishsim.files.folders import writing
from fishsim.files.result_folders import write_tables
from fishsim.files.scenario_writer import scenario_text
from fishsim.files.spreadsheet import write_csv
from fishsim.plots.diagram import loop_diagram
from fishsim.plots.ribbons import trajectories
from fishsim.plots.style import save
from fishsim.result import ResultTables
from fishsim.scenario import ScenarioSpec


def write_run(
    result: ResultTables, scenario: ScenarioSpec, folder: Path, *, csv: bool, force: bool
) -> None:
    manifest: dict[str, Any] = {}
    with writing(folder, force, manifest) as draft:
        manifest.update(write_tables(result, draft, csv))
        write_csv(summarise(result), draft / "summary.csv")
        (draft / "scenario.toml").write_text(scenario_text(scenario), encoding="utf-8")
        save(trajectories(result), draft / "trajectories.png")
        save(loop_diagram(scenario.graph()), draft / "loops.png")
