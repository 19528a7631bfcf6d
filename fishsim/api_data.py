"""`fit` and `advise`, for a user's own data."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fishsim.agents.manager import Manager
from fishsim.api import Scenario
from fishsim.estimators.estimator import ProductionFit
from fishsim.estimators.fitting import Fitting
from fishsim.estimators.observations import Observations
from fishsim.evaluation.advice import Recommendation, recommend
from fishsim.files.fitted_scenario import fitted_settings
from fishsim.files.tables.fishery_data import Paths, read_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit(Fitting):
    """What `fishsim.fit` finds: `estimates`, `intervals`, `table` and `warnings`."""

    def scenario(self, replicates: int = 500) -> Scenario:
        """A scenario that starts where the data end, with a joint draw in each replicate."""
        return Scenario(**fitted_settings(self, replicates))

    def plot(self, *, ax: Any = None) -> Figure:
        """The fit, the residuals, biomass and status."""
        from fishsim.plots.fits import fit_view

        return fit_view(self, ax=ax)

    def save(self, folder: str | Path, *, force: bool = False) -> Path:
        """Write the estimates, the figure and report.html."""
        from fishsim.report.fitting import fit_report

        fit_report(self).write(Path(folder), force, "fit")
        return Path(folder)

    def __repr__(self) -> str:
        from fishsim.report.fitting import estimates, findings

        return "\n".join([*findings(self), estimates(self).to_string(index=False)])


def fit(
    data: Observations | Paths,
    model: Literal["schaefer", "fox", "pella_tomlinson"] = "schaefer",
    *,
    initial_depletion: float = 1.0,
    r_prior: Sequence[float] | None = None,
    K_prior: Sequence[float] | None = None,
    p: float | None = None,
    seed: int = 1,
) -> Fit:
    """Fit a production model to catches and indices. A prior is (median, log-sd).

    `data` is a file, a list of files to join by year, or what `read_data` gives.
    `p` fixes Pella and Tomlinson's shape. `seed` fixes the sampling behind the intervals.
    """
    given: dict[str, Any] = {"r_prior": r_prior, "K_prior": K_prior, "p": p}
    estimator = ProductionFit(model=model, initial_depletion=initial_depletion, **given)
    return Fit(data if isinstance(data, Observations) else read_data(data), estimator, seed)


def advise(
    data: Observations | Paths,
    rule: Any,
    *,
    scenario: Scenario | None = None,
    year: int | None = None,
    management_start: int | None = None,
    previous_tac: float | None = None,
    model: Literal["schaefer", "fox", "pella_tomlinson"] | None = None,
    initial_depletion: float | None = None,
    r_prior: Sequence[float] | None = None,
    K_prior: Sequence[float] | None = None,
    p: float | None = None,
    seed: int | None = None,
) -> Recommendation:
    """Apply a rule to real data, and show the working.

    `rule` is a name, a function, a table with `kind`, or a `Manager` with its limits. With a
    `scenario`, it names one of that scenario's rules, which is applied as it was tested there.
    `data` and the arguments from `model` on are as for `fit`, if the rule needs one.
    """
    observed = data if isinstance(data, Observations) else read_data(data)
    if scenario is None:
        manager, assessor = rule if isinstance(rule, Manager) else Manager(rule=rule), None
    else:
        tested = scenario.only(rule)
        manager, assessor = tested.manager, tested.assessor
    options = {"model": model, "initial_depletion": initial_depletion, "p": p, "seed": seed}
    given = {**options, "r_prior": r_prior, "K_prior": K_prior}
    return recommend(observed, manager, assessor, year, management_start, previous_tac, given)
