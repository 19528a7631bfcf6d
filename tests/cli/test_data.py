"""The commands fit and advise."""

from pathlib import Path

import pandas as pd
import pytest

from tests.advice.samples import simulated


def test_a_fit_names_the_catch_that_it_lacks(cli):
    frame = pd.read_csv(simulated())
    frame.loc[4, "catch"] = None
    frame.to_csv("data.csv", index=False)
    assert "data.csv: row 6: the catch of 1994 is missing" in cli("fit", "data.csv", status=2).err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--rule CC1 --set assessor.cv=0.2", "assessor.cv: has no effect"),
        ("--rule CC1 --set manager.borrowing=0.2", "manager.borrowing: has no effect"),
        ("--rule CC1 --set fraction={uniform=[0.5,0.6]}", "rule.fraction: varies by replicate"),
        ("--rule CC1 --for-year 2020", "the year advised on, 2020, is before"),
        ("--rule FRange --set manager.rule.target=0.2", "A table can supply only"),
    ],
)
def test_advise_refuses_what_it_cannot_use(cli, options, message):
    assert message in cli("advise", "simulated-fishery", *options.split(), status=2).err


def test_advice_shows_its_working(cli):
    printed = cli(
        "advise",
        "simulated-fishery",
        "--rule",
        "Itarget1",
        "--set",
        "manager.rule.target=2",
        "--management-start",
        2020,
    ).out
    for words in (
        "for 2025",
        "mean of index 2010 to 2019",
        "mean of index 2020 to 2024",
        "straight branch: yes",
    ):
        assert words in printed
    assert (
        "--management-start"
        in cli(
            "advise", "simulated-fishery", "--rule", "Islope1", "--previous-tac", 5, status=2
        ).err
    )
    assert (
        "needs mean_length"
        in cli("advise", "simulated-fishery", "--rule", "Ltarget1", status=2).err
    )


def test_fit_writes_its_figure_and_report(cli):
    assert (
        "MSY is"
        in cli(
            "fit", "simulated-fishery", "--model", "fox", "--r-prior", "0.3,0.5", "--out", "out"
        ).out
    )
    assert "r: median 0.3, log-sd 0.5" in Path("out/report.html").read_text()
