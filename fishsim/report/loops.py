"""The report of a feedback analysis."""

from __future__ import annotations

import math
from functools import partial

import pandas as pd

from fishsim import feedback, plots
from fishsim.agents.quantities import quantity
from fishsim.engine.formatting import number
from fishsim.feedback.base_feedback import BaseFeedback
from fishsim.feedback.steady import per_stock
from fishsim.feedback.verdict import findings
from fishsim.plots.feedback import outputs_by_stock
from fishsim.plots.linear import control_view
from fishsim.report.document import Listing, Picture, Report
from fishsim.report.scenarios import about
from fishsim.scenario.base_scenario import BaseScenario

_WIDEST_MAP = 12
_MOST_SPECTRA = 4
"""Each takes a long run of the whole fishery."""
_NO_POWER = 1e-12


def listings(analysis: BaseFeedback, extra: dict[str, pd.DataFrame]) -> list[Listing]:
    loops = [
        (row["name"], row["path"], f"{row['delay']:g}", row["sign"]) for row in analysis._loop_rows
    ]
    tables = [
        Listing("The loops", pd.DataFrame(loops, columns=["Loop", "Path", "Delay (years)", "Sign"]))
    ]
    if analysis._opened_rows:
        rows = stability_rows("Loop opened", {r["opened"]: r for r in analysis._opened_rows})
        tables.append(Listing("With each loop's signal held at its equilibrium value", rows))
    if analysis.equilibrium:
        tables.append(Listing("The equilibrium", _equilibrium(analysis)))
    if "map" in extra:
        across, up = extra["map"].columns[:2]
        growth = extra["map"].pivot(index=up, columns=across, values="growth_per_year")
        if len(growth.columns) <= _WIDEST_MAP:
            cells = growth.map(lambda g: number(g, 4) + "*" * bool(g >= 1)).rename(columns=_label)
            caption = f"Growth per year, with {across} across. A star marks what is unstable"
            tables.append(Listing(caption, cells.rename(index=_label).reset_index()))
    if "sensitivity" in extra:
        rows = outputs_by_stock(extra["sensitivity"])
        by = ["parameter", "stock"] if rows["stock"].any() else ["parameter"]
        changes = rows.pivot(index=by, columns="output", values="relative_change")
        cells = changes.map(lambda change: "-" if pd.isna(change) else f"{change:+z.1%}")
        tables.append(Listing("The equilibrium's change for 10% more", cells.reset_index()))
    return tables


def _equilibrium(analysis: BaseFeedback) -> pd.DataFrame:
    """A row for each stock."""
    cast, steady = analysis.scenario.cast, analysis.equilibrium or {}
    columns = {"Stock": [*map(cast.label, cast.stocks)]} if len(cast.stocks) > 1 else {}
    for name in ("ssb", "catch", "discards", "f", "effort", "capacity", "profit"):
        keys = [per_stock(name, stock, cast) for stock in cast.stocks]
        if any(steady.get(key, 0) > 1e-9 if name == "discards" else key in steady for key in keys):
            title = quantity(name).title(cast.units)
            columns[title] = [number(steady.get(key, math.nan)) for key in keys]
    return pd.DataFrame(columns)


def _spectra(scenario: BaseScenario) -> pd.DataFrame:
    """Of SSB, for those of the first few stocks that noise reaches."""
    if len(scenario.stocks) < 2:
        return feedback.spectrum(scenario)
    stocks = list(scenario.stocks)[:_MOST_SPECTRA]
    spectra = {stock: feedback.spectrum(scenario, f"ssb.{stock}") for stock in stocks}
    table = pd.concat(spectra, names=["stock"]).reset_index("stock").reset_index(drop=True)
    return table[table.groupby("stock")["measured"].transform("max") > _NO_POWER]


def _label(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def stability_rows(heading: str, rows: dict[str, dict[str, float | None]]) -> pd.DataFrame:
    def cells(row: dict[str, float | None]) -> tuple[str, str, str]:
        growth, period = row["growth_per_year"], row["period_years"]
        stable = "no verdict" if row["stable"] is None else "yes" if row["stable"] else "no"
        return (
            stable,
            "-" if growth is None else f"{growth:.4f}",
            f"{period:.1f}" if period else "-",
        )

    columns = [heading, "Stable", "Growth per year", "Period (years)"]
    return pd.DataFrame([(name, *cells(row)) for name, row in rows.items()], columns=columns)


def loops_report(analysis: BaseFeedback, extra: dict[str, pd.DataFrame] | None = None) -> Report:
    """`extra` may hold the tables "map" and "sensitivity"."""
    scenario, extra = analysis.scenario, extra or {}
    signs = {row["name"]: row["sign"] for row in analysis._loop_rows}
    tables = {"equilibria": feedback.equilibrium_curves(scenario), **extra}
    pictures = [
        Picture(
            "loops",
            "The loops. A balancing loop opposes a change, and a reinforcing one adds to it.",
            partial(plots.loop_diagram, scenario.graph(), notes=signs),
        )
    ]
    if analysis.stable is not None:
        caption = "The linearised fishery. Margins are those of the link that carries the TAC."
        if len(scenario.cast.managers) > 1:
            caption = (
                "The linearised fishery. Margins are those of all the TAC links at once, and the "
                "Nyquist and Bode curves are the eigenvalues of the loop that is cut there."
            )
        pictures.append(Picture("control", caption, partial(control_view, analysis)))
        noisy = scenario.noise and any(sigma for sigma, _ in _noise(analysis))
        if noisy and len(spectrum := _spectra(scenario)):
            tables["spectrum"] = spectrum
            caption = "How the variance of SSB under noise is spread over periods."
            if len(scenario.stocks) > _MOST_SPECTRA:
                caption += (
                    f" These are the first {_MOST_SPECTRA} stocks; for another, call "
                    'fishsim.feedback.spectrum(scenario, "ssb.NAME").'
                )
            pictures.append(
                Picture("spectrum", caption, partial(plots.spectrum, spectrum, label="SSB"))
            )
    draw = partial(plots.equilibrium_curves, tables["equilibria"], scenario.units)
    caption = "The steady state at each F."
    if len(scenario.stocks) > 1:
        caption += (
            " Every fished stock is allowed the same F, and a fleet on several stocks may exert "
            "less or more on one of them."
        )
    pictures.append(Picture("equilibria", caption, draw))
    if "map" in extra:
        caption = "The black line divides stable settings from unstable ones."
        pictures.append(Picture("map", caption, partial(plots.stability_map, extra["map"])))
    if "sensitivity" in extra:
        caption = "The change of the equilibrium when each parameter is raised by 10%."
        pictures.append(
            Picture("sensitivity", caption, partial(plots.sensitivity, extra["sensitivity"]))
        )
    return about(
        scenario,
        "loops",
        title=f"Feedback in {scenario.name}, rule {analysis.rule}",
        findings=findings(analysis),
        pictures=pictures,
        listings=listings(analysis, extra),
        data={"analysis.json": analysis.to_dict(), **{f"{n}.csv": t for n, t in tables.items()}},
        assumptions=["The verdict is about small disturbances of the equilibrium, without noise."],
    )


def _noise(analysis: BaseFeedback) -> list[tuple[float, float]]:
    return [size for name, size in analysis._model.noise.items() if name != "regulation"]
