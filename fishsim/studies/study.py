"""What a study is, and how its claims are judged."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from fishsim.errors import InputError, suggest
from fishsim.files.scenario_files import load_scenario
from fishsim.report.document import Listing, Picture, Report
from fishsim.scenario.base_scenario import BaseScenario


@dataclass(frozen=True)
class Effort:
    """How large a reproduction is to be."""

    replicates: int | None = None
    seed: int = 1
    chosen: tuple[str, ...] = ()
    """Which of the study's options are on."""

    def scenario(self, name: str) -> BaseScenario:
        scenario = load_scenario(name, BaseScenario)
        return scenario.set(
            {"seed": self.seed, "replicates": self.replicates or scenario.replicates}
        )

    def options(self) -> str:
        given = [f" --replicates {self.replicates}" * bool(self.replicates)]
        given += [f" --option {name}" for name in self.chosen]
        return "".join([*given, f" --seed {self.seed}" * (self.seed != 1)])


@dataclass(frozen=True)
class Claim:
    claim: str
    published: str
    measured: str
    criterion: str
    holds: bool | np.bool_


def near(claim: str, published: float, measured: float, within: float, unit: str = "") -> Claim:
    """A claim about one number, which holds if the two are no further apart than `within`."""
    holds = bool(abs(measured - published) <= within)
    return Claim(
        claim, f"{published:g}{unit}", f"{measured:.3g}{unit}", f"within {within:g}{unit}", holds
    )


def span(values: Any, form: str = ".2f") -> str:
    low, high = format(np.min(values), form), format(np.max(values), form)
    return low if low == high else f"{low} to {high}"


def figure(number: int | str, caption: str, draw: Callable[..., Any], *given: Any) -> Picture:
    """Our version of one of the paper's numbered figures."""
    name = f"figure-{number:02}" if isinstance(number, int) else f"figure-{number}"
    return Picture(name, f"Figure {number}. {caption}", partial(draw, *given))


@dataclass(frozen=True)
class Findings:
    """What a study's `run` returns."""

    claims: Sequence[Claim]
    pictures: Sequence[Picture]
    assumptions: Sequence[str]
    data: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    options: tuple[str, ...] = ()

    def reproduce(self, effort: Effort) -> Reproduction:
        for option in effort.chosen:
            if option not in self.options:
                cure = suggest(option, self.options)
                raise InputError(f"{self.name} has no option '{option}'. {cure}", "--option")
        module = import_module(f"fishsim.studies.{self.name.replace('-', '_')}")
        return Reproduction(self, effort, module.run(effort))


@dataclass(frozen=True)
class Reproduction:
    study: Study
    effort: Effort
    findings: Findings

    def claim_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "claim": claim.claim,
                "published": claim.published,
                "measured": claim.measured,
                "criterion": claim.criterion,
                "verdict": "holds" if claim.holds else "differs",
            }
            for claim in self.findings.claims
        ]

    def claim_table(self) -> pd.DataFrame:
        return pd.DataFrame(self.claim_rows()).rename(columns=str.capitalize)

    def report(self) -> Report:
        claims = self.findings.claims
        differing = [claim for claim in claims if not claim.holds]
        return Report(
            title=self.study.title,
            findings=[
                f"{len(claims) - len(differing)} of the {len(claims)} claims tested hold.",
                *(
                    f"Differs: {c.claim}. Published: {c.published}. Measured: {c.measured}."
                    for c in differing
                ),
            ],
            pictures=self.findings.pictures,
            listings=[Listing("The claims", self.claim_table())],
            data={"claims.csv": pd.DataFrame(self.claim_rows()), **self.findings.data},
            assumptions=self.findings.assumptions,
            rerun=f"fishsim reproduce {self.study.name}{self.effort.options()}",
        )


STUDIES = {
    study.name: study
    for study in (
        Study("mohn", "Mohn (1990): stability and sustainability of harvesting strategies"),
        Study(
            "ohshimo-naya",
            "Ohshimo and Naya (2014): Japan's rule for data-poor stocks",
            ("straight-history", "terciles", "level-once"),
        ),
        Study("geromont-butterworth", "Geromont and Butterworth (2014): generic data-poor rules"),
        Study("hurtado-ferro", "Hurtado Ferro (2009): sardine under regime shifts", ("flat",)),
        Study(
            "bentley-adam",
            "Bentley and Adam (2014): rules for Indian Ocean skipjack",
            ("full-grids", "uncertain"),
        ),
    )
}


def find_study(name: str) -> Study:
    if name not in STUDIES:
        raise InputError(f"there is no study '{name}'. {suggest(name, STUDIES)}")
    return STUDIES[name]
