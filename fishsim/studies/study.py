"""What a study is, and how its claims are judged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import pandas as pd

from fishsim.errors import InputError, suggest
from fishsim.files.scenario_files import load_scenario
from fishsim.report.document import Listing, Picture, Report
from fishsim.scenario import ScenarioSpec


@dataclass(frozen=True)
class Effort:
    """How large a reproduction is to be."""

    replicates: int | None = None
    seed: int = 1

    def scenario(self, name: str) -> ScenarioSpec:
        scenario = load_scenario(name, ScenarioSpec)
        return scenario.set(
            {"seed": self.seed, "replicates": self.replicates or scenario.replicates}
        )

    def options(self) -> str:
        given = [f" --replicates {self.replicates}" * bool(self.replicates)]
        return "".join([*given, f" --seed {self.seed}" * (self.seed != 1)])


@dataclass(frozen=True)
class Claim:
    claim: str
    published: str
    measured: str
    criterion: str
    holds: bool


def near(claim: str, published: float, measured: float, within: float, unit: str = "") -> Claim:
    """A claim about one number, which holds if the two are no further apart than `within`."""
    holds = bool(abs(measured - published) <= within)
    return Claim(
        claim, f"{published:g}{unit}", f"{measured:.3g}{unit}", f"within {within:g}{unit}", holds
    )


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

    def reproduce(self, effort: Effort) -> Reproduction:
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
    )
}


def find_study(name: str) -> Study:
    if name not in STUDIES:
        raise InputError(f"there is no study '{name}'. {suggest(name, STUDIES)}")
    return STUDIES[name]
