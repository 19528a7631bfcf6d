"""`Scenario` and what its methods return, as users meet them.

The classes beneath hold the data. These add the methods that reach into higher layers, and
import those layers only when called.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fishsim.assembly import wiring_and_world
from fishsim.conditioning import conditioned_streams
from fishsim.errors import InputError
from fishsim.evaluation import runner
from fishsim.evaluation.executors import Executor
from fishsim.evaluation.memory import check_batch_fits
from fishsim.evaluation.tuning import Search
from fishsim.feedback.analysis import Analysis
from fishsim.feedback.verdict import findings
from fishsim.files.scenario_files import load_scenario
from fishsim.files.tables.included import with_tables
from fishsim.fishery import Fishery
from fishsim.formatting import counted
from fishsim.result import ResultTables
from fishsim.scenario import ScenarioSpec

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fishsim.evaluation.summary import Comparison


class Scenario(ScenarioSpec):
    """A fishery and the rules to try on it. It is immutable: `set` makes a changed copy."""

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**with_tables(values))

    def run(
        self,
        *,
        replicates: int | None = None,
        years: int | None = None,
        seed: int | None = None,
        rules: Any = None,
        vary: Mapping[str, Iterable[Any]] | None = None,
        variants: Mapping[str, Mapping[str, Any]] | None = None,
        keep: runner.Keep = "all",
        workers: int = 1,
        scheduler: Any = None,
        out: str | Path | None = None,
        resume: bool = False,
        force: bool = False,
        progress: bool = True,
    ) -> Result:
        """Run every rule, variant and combination of varied values on the same random draws.

        `rules` replaces the scenario's own: a list of names or functions, or a dict of them.
        `vary` and `variants` replace the scenario's too. `keep="statistics"` keeps only each
        replicate's scores on `performance.statistics`, for runs too large to hold.

        `workers` counts local processes. `scheduler` is a Dask address or client.
        `out` streams the run to a results folder, which `resume` completes if it was cut short,
        and `force` replaces.
        """
        scenario = self._with(replicates=replicates, years=years, seed=seed)
        if rules is not None:
            scenario = scenario.with_rules(rules)
        for key, table in (("vary", vary), ("variants", variants)):
            if table is not None:
                scenario = type(self)(**{**scenario.settings(), key: table})
        running: dict[str, Any] = {
            "keep": keep,
            "progress": progress,
            "executor": Executor(workers, scheduler),
        }
        if out is not None:
            return scenario._run_into(Path(out), resume=resume, csv=False, force=force, **running)
        if resume or force:
            raise InputError("resume and force have no effect without out, the folder to write.")
        return Result._of(runner.run(scenario, **running), scenario)

    def tune(
        self,
        parameters: Mapping[str, Any],
        *,
        maximise: str | None = None,
        minimise: str | None = None,
        subject_to: str | Sequence[str] = (),
        rule: str | None = None,
        workers: int = 1,
        scheduler: Any = None,
    ) -> Tuning:
        """The values that do best on one statistic (by default the mean catch) within limits.

        Each key of `parameters` has a tuple (low, high) to search, or a list of values to try.
        A limit reads like "risk2 <= 0.05".
        """
        if maximise and minimise:
            raise InputError("give either maximise or minimise.")
        limits = [subject_to] if isinstance(subject_to, str) else subject_to
        objective = minimise or maximise or "mean_catch"
        if rule is None and len(self.rule_names) > 1:
            warnings.warn(
                f"tuning '{self.rule_names[0]}', the first of the scenario's rules. "
                "Name one to choose.",
                stacklevel=2,
            )
        return Tuning(
            self.only(rule),
            parameters,
            objective,
            not minimise,
            limits,
            executor=Executor(workers, scheduler),
        )

    def begin(
        self,
        rule: str | None = None,
        *,
        replicates: int | Sequence[int] | None = None,
        seed: int | None = None,
        trace: bool = False,
    ) -> Fishery:
        """A fishery at the opening of `start`, to step, copy and shock by hand.

        `replicates` is a count, or a list of the replicates wanted. `trace` keeps the messages.
        """
        if replicates is None or isinstance(replicates, int | np.integer):
            scenario = self._with(replicates=replicates, seed=seed)
            check_batch_fits(scenario, scenario.replicates)
            numbers = np.arange(scenario.replicates)
        else:
            scenario, numbers = self._with(seed=seed), np.array(replicates)
            if numbers.ndim != 1 or numbers.dtype.kind != "i" or numbers.min() < 0:
                raise InputError("must be a count, or whole numbers from 0 up.", "replicates")
        return Fishery(scenario.only(rule), numbers, trace)

    def loops(self, rule: str | None = None) -> Feedback:
        """Whether the fishery is stable, why, and how much delay it can bear."""
        return Feedback(self, rule)

    def reference_points(self) -> pd.DataFrame:
        """Unfished, MSY and per-recruit points: one row, or one per replicate if they differ."""
        import pandas as pd

        alone = self.only()
        _, world = wiring_and_world(alone, conditioned_streams(alone, np.arange(self.replicates)))
        points = world.dynamics.reference_points()
        return pd.DataFrame(dict(zip(points, np.broadcast_arrays(*points.values()), strict=True)))

    def draw(self, rule: str | None = None, *, ax: Axes | None = None) -> Axes:
        """The loop diagram."""
        from fishsim.plots.diagram import loop_diagram

        return loop_diagram(self.graph(rule), ax=ax)

    def save(self, path: str | Path, *, force: bool = False) -> Path:
        """Write a commented TOML file that loads to the same scenario."""
        from fishsim.files.scenario_writer import scenario_text
        from fishsim.files.text import write_text

        return write_text(Path(path), scenario_text(self), force)

    def __repr__(self) -> str:
        lines = [
            f"Scenario {self.name!r}: {self.start} to {self.start + self.years - 1}, "
            f"{counted(self.replicates, 'replicate')}, seed {self.seed}"
        ]
        lines += [f"  {self.description}"] * bool(self.description)
        lines += [f"  stock: {self.stock.kind}; data lag {self.assessor.data_lag:g}"]
        if len(self.rule_names) > 5:
            return "\n".join([*lines, f"  rules: {', '.join(self.rule_names)}"])
        lines += [f"  {name}: {self.only(name).manager!r}" for name in self.rule_names]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        from fishsim.files.scenario_writer import scenario_text

        settings = f"<summary>Settings</summary><pre>{escape(scenario_text(self))}</pre>"
        return f"<pre>{escape(repr(self))}</pre><details>{settings}</details>"

    def _run_into(self, folder: Path, **options: Any) -> Result:
        from fishsim.report.run_folder import run_into

        result = Result._of(run_into(self, folder, **options), self)
        # The folder has only the names of the user's statistics.
        result._settings = self.settings(complete=True)
        return result

    def _with(self, **given: Any) -> Self:
        changes = {key: value for key, value in given.items() if value is not None}
        return self.set(changes) if changes else self


class Result(ResultTables):
    """What a run gave: `timeseries`, `events`, `summary()` and `plot()`."""

    @classmethod
    def _of(cls, tables: ResultTables, scenario: Scenario | None = None) -> Result:
        result = cls(tables._settings, tables._cases, tables._pieces)
        if scenario is not None:
            vars(result)["scenario"] = scenario
        return result

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario exactly as run, so `result.scenario.run()` gives the same numbers."""
        return Scenario(**self._settings)

    def summary(
        self, statistics: Sequence[Any] | None = None, *, window: tuple[int, int] | None = None
    ) -> pd.DataFrame:
        """A row for each case, with each statistic and its Monte Carlo standard error.

        `statistics` are names or functions, and `window` is the first and last year to count.
        """
        return self._judged(statistics, window).summary.copy()

    def differences(
        self,
        baseline: Any = None,
        *,
        by: str | None = None,
        statistics: Sequence[Any] | None = None,
        window: tuple[int, int] | None = None,
    ) -> pd.DataFrame:
        """Each case minus the baseline, replicate by replicate.

        `by` is the label that differs, such as "rule" or a varied key, and `baseline` its value.
        """
        return self._judged(statistics, window).differences(baseline, by)

    def precision(
        self,
        statistics: Sequence[Any] | None = None,
        *,
        relative: float = 0.05,
        share: float = 0.02,
    ) -> pd.DataFrame:
        """Whether the replicates fix each statistic to `relative`, or a chance to `share`."""
        return self._judged(statistics, None).precision(relative, share)

    def plot(
        self, quantities: str | Sequence[str] | None = None, *, examples: int = 2, ax: Any = None
    ) -> Figure:
        """Ribbons of the chosen `timeseries` columns, with `examples` single replicates."""
        from fishsim.plots.ribbons import trajectories

        return trajectories(self, quantities, examples=examples, ax=ax)

    def save(self, folder: str | Path, *, csv: bool = False, force: bool = False) -> Path:
        """Write a results folder, which `fishsim.open_result` reads."""
        from fishsim.report.run_folder import write_run

        write_run(self._comparison, self.scenario, Path(folder), csv=csv, force=force)
        return Path(folder)

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self._readable().to_string(index=False)}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._heading())}</p>{self._readable().to_html(index=False)}"

    def _heading(self) -> str:
        settings = self._settings
        last = settings["start"] + settings["years"] - 1
        count = counted(settings["replicates"], "replicate")
        return f"{self.name}: {settings['start']} to {last}, {count}, seed {settings['seed']}"

    def _readable(self) -> pd.DataFrame:
        from fishsim.report.tables import readable_summary

        return readable_summary(self._comparison)

    @cached_property
    def _comparison(self) -> Comparison:
        from fishsim.evaluation.summary import Comparison

        return Comparison(self)

    def _judged(
        self, statistics: Sequence[Any] | None, window: tuple[int, int] | None
    ) -> Comparison:
        if statistics is None and window is None:
            return self._comparison
        from fishsim.evaluation.summary import Comparison

        return Comparison(self, statistics=statistics, window=window)


class Feedback(Analysis):
    """What `Scenario.loops` finds. Printing it gives the verdict in words."""

    @property
    def verdict(self) -> str:
        """Stable or not, how fast, and with what period, in words."""
        return "\n".join(findings(self))

    def plot(self, *, ax: Any = None) -> Figure:
        """Poles, impulse response, Nyquist and Bode plots."""
        from fishsim.plots.linear import control_view

        return control_view(self, ax=ax)

    def save(self, folder: str | Path, *, force: bool = False) -> Path:
        """Write the figures and report.html."""
        from fishsim.report.loops import loops_report

        loops_report(self).write(Path(folder), force, "loops")
        return Path(folder)

    def __repr__(self) -> str:
        return self.verdict

    def _repr_html_(self) -> str:
        sentences = "".join(f"<p>{escape(sentence)}</p>" for sentence in findings(self))
        return sentences + self.loops.to_html(index=False)


class Tuning(Search):
    """What `Scenario.tune` finds: `best`, `feasible`, `confirmed`, `pareto` and `evaluations`."""

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """The points tried, the Pareto front and the answer."""
        from fishsim.plots.comparison import tuning

        return tuning(self, ax=ax)

    def save(self, folder: str | Path, *, force: bool = False) -> Path:
        """Write the evaluations, the figure and report.html."""
        from fishsim.report.tuning import tuning_report

        tuning_report(self).write(Path(folder), force, "tune")
        return Path(folder)

    def __repr__(self) -> str:
        from fishsim.report import tuning

        return "\n".join([*tuning.findings(self), tuning.confirmation(self).to_string(index=False)])


def load(scenario: str | Path) -> Scenario:
    """A shipped scenario by name, or a TOML file by path."""
    return load_scenario(scenario, Scenario)


def open_result(folder: str | Path) -> Result:
    """Reopen a results folder. Its tables are read when they are asked for."""
    from fishsim.files.result_folders import read_tables

    return Result._of(read_tables(Path(folder)))
