"""S. Ohshimo and M. Naya (2014): a management strategy evaluation on a production model."""

from __future__ import annotations

from typing import Any

import pandas as pd

from fishsim.evaluation.runner import run as run_scenario
from fishsim.evaluation.summary import summarise
from fishsim.report.document import Picture
from fishsim.studies.ohshimo_naya.claims import claims
from fishsim.studies.profiles import profiles
from fishsim.studies.study import Effort, Findings, figure

OPTIONS: dict[str, dict[str, Any]] = {
    "straight-history": {"history.straight": True, "history.solve_with_noise": True},
    "terciles": {"manager.rule.cuts": "terciles"},
    "level-once": {"manager.rule.level_once": True},
}
ASSUMPTIONS = (
    "The paper leaves three points open. The defaults were picked as the closest of about thirty "
    "readings, so their agreement with the paper is no validation.",
    "Each history is the constant catch that takes the noise-free "
    "stock from its first level to its "
    "last (option straight-history: a straight path of biomass).",
    "Levels are thirds of the range of the historical index (option "
    "terciles), and are judged every "
    "year (option level-once). The first decision sees 19 of the 20 historical values.",
    "Where the paper gives no tolerance, the criterion beside each claim is ours.",
)
_KEYS = {"stock.r": "r", "assessor.sources.index.log_sd": "noise", "manager.rule.k": "k"}
_GRID = ([0.3, 0.5], [0.2, 0.4, 0.6], [0.5, 1.0, 1.5, 2.0, 2.5])


def experiment(effort: Effort) -> pd.DataFrame:
    """Every set of delta at every r, level of noise and k, each over the nine histories."""
    scenario = effort.scenario("ohshimo-naya").set({"vary": dict(zip(_KEYS, _GRID, strict=True))})
    for option in effort.chosen:
        scenario = scenario.set(OPTIONS[option])
    summary = summarise(run_scenario(scenario, keep="statistics"))
    return summary.rename(columns={**_KEYS, "risk2": "collapse", "risk2_se": "collapse_se"})


def run(effort: Effort) -> Findings:
    table = experiment(effort)
    return Findings(claims(table), _pictures(table), ASSUMPTIONS, {"statistics.csv": table})


def _pictures(table: pd.DataFrame) -> list[Picture]:
    table = table.assign(
        stock="r = " + table["r"].astype(str),
        index_noise="index log-sd " + table["noise"].astype(str),
    )
    by_noise, by_set = table[table["rule"] == "set-3"], table[table["noise"] == 0.4]
    risks = {"collapse": "Share that collapse", "failure": "Share that fail"}
    means = {"mean_biomass": "Mean biomass (t)", "mean_catch": "Mean catch (t)"}
    spreads = {"biomass_cv": "CV of biomass", "catch_cv": "CV of catch"}
    return [
        figure(
            2,
            "Collapse and failure under set 3.",
            profiles,
            by_noise,
            "k",
            risks,
            "stock",
            "index_noise",
        ),
        figure(
            3,
            "Means and CVs under set 3.",
            profiles,
            by_noise,
            "k",
            means | spreads,
            "stock",
            "index_noise",
        ),
        figure(
            4,
            "Collapse and failure at a log-sd of 0.4.",
            profiles,
            by_set,
            "k",
            risks,
            "stock",
            "rule",
        ),
        figure(5, "Means at a log-sd of 0.4.", profiles, by_set, "k", means, "stock", "rule"),
    ]
