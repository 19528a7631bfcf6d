"""`fishsim fit` and `fishsim advise`."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from fishsim.cli import options
from fishsim.cli.output import print_findings, print_table, remark
from fishsim.errors import InputError

DataFile = Annotated[Path, Argument(metavar="DATA", help="A CSV, TSV or xlsx table by year.")]
YearColumn = Annotated[str | None, Option("--year", metavar="HEADING", help="The column of years.")]
CatchColumn = Annotated[str | None, Option(metavar="HEADING", help="The column of catches.")]
IndexColumns = Annotated[
    list[str] | None, Option(metavar="HEADING", help="A column of an index. Repeatable.")
]
LengthColumn = Annotated[str | None, Option(metavar="HEADING", help="The column of mean lengths.")]
SheetName = Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")]
Decimal = Annotated[str | None, Option(metavar=".|,", help="The decimal mark, if it is in doubt.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The encoding of a text file.")]
Prior = Annotated[str | None, Option(metavar="MEDIAN,LOGSD", help="A lognormal prior.")]


def fit(
    data: DataFile,
    model: Annotated[str, Option(help="schaefer, fox or pella_tomlinson.")] = "schaefer",
    initial_depletion: Annotated[float, Option(help="Biomass over K when the data begin.")] = 1.0,
    r_prior: Prior = None,
    k_prior: Prior = None,
    p: Annotated[float | None, Option("--p", help="Fix Pella and Tomlinson's shape.")] = None,
    scenario: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="Also write a scenario that starts where the data end."),
    ] = None,
    replicates: Annotated[
        int | None, Option(help="Draws in that scenario; by default 500.", min=1, max=20_000)
    ] = None,
    seed: Annotated[int, Option(help="Seed of the sampling.", min=0)] = 1,
    year: YearColumn = None,
    catch: CatchColumn = None,
    index: IndexColumns = None,
    sheet: SheetName = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
) -> None:
    """Fit a production model to catches and an index."""
    from fishsim import api_data
    from fishsim.files.fitted_scenario import PREAMBLE
    from fishsim.files.folders import choose_folder
    from fishsim.files.scenario_writer import scenario_text
    from fishsim.files.text import check_free, write_text
    from fishsim.report.document import as_json
    from fishsim.report.fitting import estimates, findings, fit_report

    if replicates and not scenario:
        raise InputError("has no effect without --scenario FILE.toml.", "--replicates")
    if scenario and scenario.suffix != ".toml":
        raise InputError(f"must name a .toml file to write, not '{scenario}'.", "--scenario")
    if scenario:
        check_free(scenario, force)
    folder = None if json and not out else choose_folder(out, f"{data.stem}-fit", force)
    observed = _read(
        data, year=year, catch=catch, index=index, sheet=sheet, decimal=decimal, encoding=encoding
    )
    priors: Any = {
        k: v and [*map(options.parse_value, options.names(v))]
        for k, v in (("r_prior", r_prior), ("K_prior", k_prior))
    }
    name: Any = model.lower().replace("-", "_")
    fitted = api_data.fit(
        observed, name, initial_depletion=initial_depletion, p=p, seed=seed, **priors
    )
    if json:
        print(as_json(fitted.to_dict()))
        for warning in fitted.warnings:
            remark(f"Warning: {warning}")
    else:
        print_findings(findings(fitted))
        print()
        print_table(estimates(fitted))
    if scenario:
        ready = fitted.scenario(replicates or 500).set({"name": scenario.stem})
        write_text(scenario, PREAMBLE + scenario_text(ready), force)
        remark(f"\nWrote {scenario}. Compare rules on it with: fishsim run {scenario}")
    if folder:
        typed = shlex.join(["fishsim", *sys.argv[1:]]) if sys.argv[1:2] == ["fit"] else None
        fit_report(fitted, typed).write(folder, force, "fit")
        remark(f"{'' if scenario else chr(10)}The figure and report.html are in {folder}")


def advise(
    data: DataFile,
    rule: Annotated[
        str,
        Option(metavar="NAME", help="A rule that `fishsim list` shows, or one of --scenario's."),
    ],
    scenario: Annotated[
        str | None, Option(metavar="FILE.toml", help="Apply the rule as this scenario has it.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Such as manager.rule.k=0.5. Repeatable."),
    ] = None,
    management_start: Annotated[
        int | None, Option(metavar="YEAR", help="The rule's first year.")
    ] = None,
    previous_tac: Annotated[float | None, Option(metavar="X", help="The TAC last set.")] = None,
    for_year: Annotated[
        int | None,
        Option(metavar="YEAR", help="The year to advise on; by default it follows from the lags."),
    ] = None,
    year: YearColumn = None,
    catch: CatchColumn = None,
    index: IndexColumns = None,
    mean_length: LengthColumn = None,
    sheet: SheetName = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    plugin: options.Plugins = None,
) -> None:
    """Apply a rule to real data, and show the working."""
    from fishsim.agents.manager import Manager
    from fishsim.api import load
    from fishsim.engine.settings import changed
    from fishsim.errors import under
    from fishsim.evaluation.advice import recommend
    from fishsim.report.document import as_json

    options.load_plugins(plugin)
    tested = load(scenario).only(rule) if scenario else None
    settings = tested.manager.settings() if tested else {"rule": {"kind": rule}}
    for key, text in (options.assignment(one, "--set") for one in changes or ()):
        settings = changed(settings, {_within_manager(key): options.parse_value(text)})
    with under("manager"):
        manager = Manager.build(settings)
    columns = {"year": year, "catch": catch, "index": index, "mean_length": mean_length}
    observed = _read(data, **columns, sheet=sheet, decimal=decimal, encoding=encoding)
    assessor = tested.assessor if tested else None
    advice = recommend(observed, manager, assessor, for_year, management_start, previous_tac)
    print(as_json({**vars(advice), "working": dict(advice.working)}) if json else advice)


def _within_manager(key: str) -> str:
    """The Manager's key that `--set` means. A bare name that is not one of those is the rule's."""
    from fishsim.agents.manager import Manager
    from fishsim.api import Scenario
    from fishsim.evaluation.advice_checks import NO_EFFECT, ONLY_IN_RUNS

    own = key.removeprefix("manager.")
    head = own.partition(".")[0]
    if own in ONLY_IN_RUNS or head in Scenario.model_fields:
        raise InputError(f"has no effect {NO_EFFECT}", key)
    if key.startswith("manager.") or head in Manager.model_fields:
        return own
    return f"rule.{own}"


def _read(path: Path, **given: Any) -> Any:
    from fishsim.files.tables.fishery_data import read_data

    observed = read_data(path, **given)
    remark(f"{observed}\n")
    return observed
