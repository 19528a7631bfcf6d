"""`fishsim timing`."""

from __future__ import annotations

from typing import Annotated

from typer import Option

from fishsim.cli import options
from fishsim.cli.destination import choose_folder
from fishsim.cli.output import print_findings, print_table, remark


def timing(
    scenario: options.ScenarioName,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=A,B,C",
            help="Timings to try, one key at a time. Repeatable. By default, the usual delays.",
        ),
    ] = None,
    parameter: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=LOW:HIGH",
            help="What to tune, as in tune. Repeatable. By default, the rule's main parameter.",
        ),
    ] = None,
    maximise: options.Maximise = None,
    minimise: options.Minimise = None,
    subject_to: Annotated[
        list[str] | None, Option(metavar="LIMIT", help='By default "risk2<=0.05". Repeatable.')
    ] = None,
    rule: options.OneRule = None,
    years: options.Years = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    changes: options.Changes = None,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugin: options.Plugins = None,
) -> None:
    """Find what lags, locks and missed assessments do to a rule's risk and catch."""
    from fishsim.report.document import as_json
    from fishsim.report.timing_findings import findings
    from fishsim.report.timing_tables import as_data, overview

    chosen = options.scenario_from(
        scenario, changes, plugin, years=years, replicates=replicates, seed=seed
    )
    folder = None if json and not out else choose_folder(out, f"{chosen.name}-timing", force)
    found = chosen.timing(
        options.parameters(parameter) if parameter else None,
        vary=options.lists(vary, "--vary") if vary else None,
        maximise=maximise,
        minimise=minimise,
        subject_to=subject_to or (),
        rule=rule,
        workers=workers,
        scheduler=scheduler,
    )
    parts = found._costs, found._stabilities
    if json:
        print(as_json(as_data(*parts)))
    else:
        print_findings(findings(*parts))
        print()
        print_table(overview(*parts))
    if folder:
        found.save(folder, force=force)
        remark(f"\nThe figure, timing.csv and report.html are in {folder}")
