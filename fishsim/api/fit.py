"""A production model fitted to a user's own data."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fishsim.advice.base_fit import BaseFit
from fishsim.api.scenario import Scenario
from fishsim.estimators.estimator import ProductionFit
from fishsim.estimators.observations import Observations
from fishsim.files.fitted_scenario import fitted_settings
from fishsim.files.tables.fishery_data import Paths, read_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit(BaseFit):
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
