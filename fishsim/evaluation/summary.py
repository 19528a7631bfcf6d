"""The table of statistics, with a row for each case."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from fishsim.evaluation.outcome import NotRecorded, Outcome, Window
from fishsim.evaluation.statistics import STATISTICS
from fishsim.result import ResultTables


def summarise(result: ResultTables, window: Window | None = None) -> pd.DataFrame:
    rows = []
    for index, case in enumerate(result._cases):
        pieces = list(result._pieces(index))
        outcomes = [Outcome(piece, window) for piece in pieces]
        row: dict[str, Any] = dict(case.labels)
        row["replicates"] = sum(len(outcome.replicates) for outcome in outcomes)
        row["dropped"] = sum(event[-1] for piece in pieces for event in piece.events)
        for name, statistic in STATISTICS.items():
            try:
                scores = np.concatenate([statistic.score(outcome) for outcome in outcomes])
            except NotRecorded:
                continue
            row[name], row[f"{name}_se"] = statistic.estimate(scores)
        rows.append(row)
    return pd.DataFrame(rows)
