"""What `Scenario.tune` gives."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.evaluation.statistics import Statistic
from fishsim.evaluation.tuning import Search

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_CONFIRMING_SEED = 1_000_003


class Tuning:
    """What `Scenario.tune` finds: `best`, `feasible`, `confirmed`, `pareto` and `evaluations`."""

    def __init__(self, search: Search) -> None:
        self.scenario = scenario = search.scenario
        self.objective, self.maximise = search.objective, search.maximise
        self.constraints, names = search.constraints, search.statistics
        self.ranges, self.choices = search.ranges, search.choices
        self.evaluations = search.explore()
        """A row for each point tried."""
        best = search.best_of(self.evaluations)
        self.best: dict[str, Any] = {key: _plain(best[key]) for key in search.keys}
        """The best values found, ready for `Scenario.set`."""
        self.feasible = bool(best["feasible"])
        """Whether they meet every limit."""
        self.tuned: dict[str, float] = {name: float(best[name]) for name in _with_errors(names)}
        """Their statistics and standard errors, on the draws that they were tuned on."""
        self.confirming_seed = scenario.seed + _CONFIRMING_SEED
        """The seed of the fresh draws."""
        fresh = search.evaluate([self.best], self.confirming_seed).iloc[0]
        self.fresh: dict[str, float] = {name: float(fresh[name]) for name in _with_errors(names)}
        """The same statistics on fresh draws."""
        self.confirmed = self.feasible and bool(fresh["feasible"])
        """Whether the limits hold on the fresh draws too."""

    def _title(self, statistic: str) -> str:
        return Statistic.of(statistic).title(self.scenario.units, self.scenario.performance)

    @property
    def pareto(self) -> pd.DataFrame:
        """The points evaluated that no other beats on the objective and every constraint."""
        table = self.evaluations
        costs = [table[self.objective] * (-1 if self.maximise else 1)]
        costs += [one.excess(table[one.statistic]) for one in self.constraints]
        points = np.nan_to_num(np.column_stack(costs), nan=np.inf)
        beaten = [
            ((points <= own).all(axis=1) & (points < own).any(axis=1)).any() for own in points
        ]
        return table[~np.array(beaten)].sort_values(self.objective, ignore_index=True)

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


def _with_errors(names: Mapping[str, object]) -> list[str]:
    return [column for name in names for column in (name, f"{name}_se")]


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
