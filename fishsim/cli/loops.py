"""`fishsim loops`."""

from __future__ import annotations

from typing import Annotated

from typer import Option

from fishsim.cli import options
from fishsim.cli.destination import destination
from fishsim.cli.output import print_findings, print_table, remark, show


def loops(
    scenario: options.ScenarioName,
    rule: options.OneRule = None,
    changes: options.Changes = None,
    grid: Annotated[
        list[str] | None,
        Option("--map", metavar="KEY=A,B,C", help="An axis of a stability map. Give two."),
    ] = None,
    sensitivity: Annotated[
        str | None, Option(metavar="KEY,KEY", help="Parameters to raise by 10%, one at a time.")
    ] = None,
    json: options.Json = False,
    out: options.Out = None,
    no_report: options.NoReport = False,
    force: options.Force = False,
    plugin: options.Plugins = None,
) -> None:
    """Say whether a fishery settles, cycles or collapses, why, and how much delay it can bear."""
    from fishsim import feedback
    from fishsim.feedback.quiet_runs import has_fits
    from fishsim.feedback.verdict import findings
    from fishsim.report.document import as_json
    from fishsim.report.loops import doubts_of_other_rules, every_rule, loops_report
    from fishsim.report.loops_tables import listings

    chosen = options.scenario_from(scenario, changes, plugin)
    saving = destination(out, f"{chosen.name}-loops", json, force, no_report)
    if has_fits(chosen.only(rule)):
        remark("The assessment is refitted in every year of every run, so this may take minutes.")
    analysis = chosen.loops(rule)
    extra = {}
    if grid:
        extra["map"] = feedback.stability_map(chosen, options.lists(grid, "--map"), rule=rule)
    if sensitivity:
        extra["sensitivity"] = feedback.sensitivity(chosen, options.names(sensitivity), rule=rule)
    if not json:
        show(f"{chosen.name}, rule {analysis.rule}\n")
        print_findings(findings(analysis))
    rules = every_rule(chosen, analysis) if rule is None and len(chosen.rules) > 1 else {}
    if json:
        tables = {name: table.to_dict("records") for name, table in extra.items()}
        show(as_json({**analysis.to_dict(), **tables, **({"rules": rules} if rules else {})}))
    else:
        print_findings(doubts_of_other_rules(analysis, rules))
        for listing in listings(analysis, extra, rules):
            show(f"\n{listing.caption}:")
            print_table(listing.shown, left=None)
    if saving:
        saving.write(loops_report(analysis, extra, rules), "loops", "Figures")
