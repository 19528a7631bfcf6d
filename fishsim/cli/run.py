"""`fishsim run`."""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Option

from fishsim.cli import options
from fishsim.cli.output import print_findings, print_table, remark


def run(
    scenario: options.ScenarioName,
    years: options.Years = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    changes: options.Changes = None,
    rules: Annotated[
        str | None, Option(metavar="A,B", help="The rules to compare, in place of the scenario's.")
    ] = None,
    vary: Annotated[
        list[str] | None, Option(metavar="KEY=A,B,C", help="Run each value. Repeat for a grid.")
    ] = None,
    keep: Annotated[
        Literal["all", "statistics"], Option(help="'statistics' keeps no time series.")
    ] = "all",
    out: options.Out = None,
    csv: Annotated[bool, Option("--csv", help="Write the tables as CSV too.")] = False,
    force: options.Force = False,
    plugin: options.Plugins = None,
) -> None:
    """Run a scenario, print the summary, and write a results folder."""
    from fishsim.files.folders import choose_folder
    from fishsim.report.tables import cautions

    chosen = options.scenario_from(
        scenario, changes, plugin, years=years, replicates=replicates, seed=seed
    )
    if rules is not None:
        chosen = chosen.with_rules(options.names(rules))
    if vary:
        chosen = chosen.set({"vary": options.lists(vary, "--vary")})
    folder = choose_folder(out, chosen.name, force)
    result = chosen.run(keep=keep)
    print(result._heading(), end="\n\n")
    print_table(result._readable())
    print()
    print_findings(cautions(result._comparison))
    result.save(folder, csv=csv, force=force)
    remark(f"\nTables, figures and report.html are in {folder}")
