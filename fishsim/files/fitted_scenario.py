"""A scenario that starts where a fit's data end, and carries the fit's uncertainty."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from fishsim.advice.base_fit import BaseFit
from fishsim.kernel.arrays import Array

ASSUMED_PROCESS_ERROR = 0.1
PREAMBLE = f"""\
# Written by `fishsim fit`. Each replicate is one joint draw of the fitted parameters, and its
# history is the real catches and index. Assumed, for you to change: the future's process error
# (log-sd {ASSUMED_PROCESS_ERROR}), a data lag of one year, and the rules to compare.
"""
_UNITS = {"kg": "kg", "t": "t", "tonnes": "t", "mt": "t", "kt": "kt", "1000 t": "kt", "000 t": "kt"}


def fitted_settings(fit: BaseFit, replicates: int) -> dict[str, Any]:
    drawn, estimator, start = fit.draws(replicates), fit.estimator, int(fit.years[-1])

    def each(name: str) -> dict[str, list[float]]:
        return {"per_replicate": [float(f"{value:.9g}") for value in drawn[name]]}

    def real(values: Array, years: Array) -> dict[str, Any]:
        known = np.isfinite(values) & (years < start)
        observed = dict(zip(map(str, years[known]), values[known].tolist(), strict=True))
        return {"first_year": int(years[known][0]), "observed": observed}

    names = list(fit.data.index_names)
    files = [Path(file) for file in fit.data.files or [fit.data.file]]
    fitted_to = ", ".join(file.name for file in files)
    sources = {
        name: {
            "kind": "survey",
            "q": each(name.replace("index", "q")),
            "log_sd": each(name.replace("index", "sigma")),
            "mean_one": False,
            **real(values, fit.years),
        }
        for name, values in zip(names, fit.indices, strict=True)
    }
    shape = (
        {"p": each("p") if "p" in drawn else estimator.p}
        if estimator.model == "pella_tomlinson"
        else {}
    )
    unit = fit.data.catch_unit
    return {
        "name": files[0].stem,
        "description": f"A {estimator.model} model fitted to {fitted_to}",
        "start": start,
        "years": 20,
        "replicates": replicates,
        "units": {"biomass": _UNITS.get(unit.casefold(), unit or "catch units")},
        "history": {"catch": fit.catch.tolist()},
        "stock": {
            "kind": estimator.model,
            "initial_depletion": estimator.initial_depletion,
            "signal": {"log_sd": ASSUMED_PROCESS_ERROR, "noise_from": start},
            "r": each("r"),
            "K": each("K"),
            **shape,
        },
        "assessor": {
            "data_lag": 1,
            "estimator": {**estimator.settings(), "series": names},
            "sources": sources,
        },
        "rules": {
            **{name: name for name in ("CC1", "Islope1", "Itarget1")},
            # Japan sets each year's catch in the year before.
            "japan_2020": {"rule": "japan_2020", "management_lag": 1},
            "forty_ten": "forty_ten",
        },
    }
