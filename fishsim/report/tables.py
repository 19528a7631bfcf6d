"""Tables set out for reading."""

from __future__ import annotations

import math

import pandas as pd

from fishsim.agents.world import Units
from fishsim.evaluation.statistics import STATISTICS


def number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "-"
    for size, suffix in ((1e9, " bn"), (1e6, " M")):
        if abs(value) >= size:
            return number(value / size, digits) + suffix
    if abs(value) < 1e-9:
        return "0"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), digits)
    return f"{value:,.{decimals}f}"


def readable_summary(summary: pd.DataFrame, titles: list[str], units: Units) -> pd.DataFrame:
    """The summary as text, with labels and units. A few rules go across; many go down."""
    columns = {}
    for name in summary.columns:
        if f"{name}_se" in summary:
            known = STATISTICS.get(name)
            unit = known.unit.format(**dict(units)) if known else ""
            label = (known.label if known else name) + (f" ({unit})" if unit else "")
            columns[label] = [number(value) for value in summary[name]]
    if summary["dropped"].any():
        used, asked = summary["replicates"], summary["replicates"] + summary["dropped"]
        columns["Replicates"] = [f"{a:,} of {b:,}" for a, b in zip(used, asked, strict=True)]
    table = pd.DataFrame(columns, index=titles)
    return (table.T if len(titles) <= 4 else table).reset_index(names="")
