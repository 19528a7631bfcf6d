"""Which column fills which role, and what is said of the others."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishsim as fs
from tests.files.tables.samples import (
    CATCH,
    INDEX,
    SURVEY,
    YEARS,
    assert_reads,
    history,
    with_catch,
    workbook,
    write,
)

DECOYS = {
    "Index_low": INDEX * 0.8,
    "Index (upper 95%)": INDEX * 1.3,
    "Index 97.5": INDEX * 1.4,
    "lwr": INDEX * 0.7,
    "Index_U": INDEX * 1.2,
    "Survey month": [10] * 12,
    "Survey start": YEARS * 10_000 + 1015,
    "Survey": (YEARS - 1900) * 365 + 280,
    "AssessmentYear": [2013] * 12,
    "Year class": YEARS - 2,
    "Low_Catches": CATCH * 0.9,
    "Trawl catch": CATCH * 0.3,
    "Discards": CATCH * 0.1,
}
WARNED_OF = list(DECOYS)
DECOYS |= {"NAO index": SURVEY, "Advised catch": SURVEY, "F_landings": CATCH / 900, "TAC": SURVEY}


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
@pytest.mark.parametrize("heading", WARNED_OF)
def test_a_lookalike_is_not_read_and_is_warned_of(heading, name):
    data = fs.read_data(with_catch(("Index", INDEX), (heading, DECOYS[heading]), name=name))
    assert_reads(data)
    assert len(data.warnings) == 1
    assert f"'{heading}'" in data.warnings[0]


@given(
    st.lists(st.sampled_from(list(DECOYS)), unique=True).flatmap(
        lambda extra: st.permutations([*extra, "Year", "Catch", "Index"])
    )
)
def test_exact_headings_win_in_any_company_and_order(order):
    values = {**DECOYS, "Year": YEARS, "Catch": CATCH, "Index": INDEX}
    assert_reads(fs.read_data(write(*((heading, values[heading]) for heading in order))))


@pytest.mark.parametrize(
    "heading",
    ["Advised catch", "Catch (advice)", "F_landings", "Catch at MSY", "By-catch", "Catch (%)"],
)
def test_what_only_speaks_of_a_catch_is_not_one(heading):
    file = write(("Year", YEARS), (heading, CATCH))
    with pytest.raises(fs.InputError, match="is known as a catch"):
        fs.read_data(file)
    with pytest.raises(fs.InputError, match="has no column headed catch"):
        history('"data.csv"')
    assert fs.read_data(file, catch=heading).catch.tolist() == CATCH.tolist()


def test_a_partial_match_is_used_alone_with_a_warning():
    file = write(("Year", YEARS), ("Official catch", CATCH), ("Ymer survey", INDEX))
    assert_reads(data := fs.read_data(file))
    assert [warning.split("'")[1] for warning in data.warnings] == ["Official catch", "Ymer survey"]
    assert fs.read_data(file, catch="Official catch", index="Ymer survey").warnings == []
    with pytest.warns(UserWarning, match="'Official catch' was read as the catch"):
        history('"data.csv"')


@pytest.mark.parametrize("rival", ["WG catch", "Line catch", "Total"])
def test_a_partial_catch_with_a_rival_is_refused(rival):
    with pytest.raises(fs.InputError, match=f"could be 'Trawl catch' or '{rival}'"):
        fs.read_data(write(("Year", YEARS), ("Trawl catch", CATCH), (rival, SURVEY)))


def test_rival_indices_stop_only_what_needs_an_index():
    file = with_catch(("Survey foo", INDEX), ("Survey bar", SURVEY))
    assert fs.advise(file, "CC1").tac == 52
    for use in (fs.fit, lambda data: fs.advise(data, "Islope1")):
        with pytest.raises(fs.InputError, match="could be 'Survey foo' or 'Survey bar'"):
            use(file)


@pytest.mark.parametrize(
    "headings",
    [("CPUE", "Survey"), ("Index1", "Index2"), ("CPUE trawl", "CPUE line"), ("CPUE", "IBTS index")],
)
def test_indices_of_different_names_are_no_rivals(headings):
    data = fs.read_data(with_catch(*zip(headings, (INDEX, SURVEY), strict=True)))
    assert_reads(data, indices=(INDEX, SURVEY))


@pytest.mark.parametrize("values", [YEARS + 0.75, [3] * 12, range(1, 13), INDEX - 7])
def test_a_partial_match_needs_values_that_fit(values):
    data = fs.read_data(with_catch(("Survey foo", values)))
    assert data.indices == {}
    assert "'Survey foo'" in data.warnings[0]


def test_one_index_under_two_names_is_warned_of():
    data = fs.read_data(with_catch(("CPUE", INDEX), ("Index", INDEX / INDEX.mean())))
    assert "'Index' is in proportion to 'CPUE'" in data.warnings[0]


def test_years_that_are_only_guessed():
    with pytest.raises(fs.InputError, match="could be 'Report year' or 'Stock year'"):
        fs.read_data(write(("Report year", YEARS + 1), ("Stock year", YEARS), ("Catch", CATCH)))
    data = fs.read_data(write(("Report year", YEARS), ("Catch", CATCH)))
    assert "'Report year' was read as the year" in data.warnings[0]
    titled = with_catch(("Index", INDEX), above=[["Assessment year", 2013]])
    assert_reads(fs.read_data(titled))


def test_openmses_further_indices_are_read():
    rows = [["Name", "Invented"], ["Year", *YEARS], ["Catch", *CATCH]]
    rows += [["Abundance index", *["NA"] * 12], ["Index 1", *INDEX], ["CV Index 1", 0.2]]
    rows += [["Vuln Index 1", 0.1, 0.5, 1], ["Index 2", *SURVEY], ["LHYear", 2012]]
    data = fs.read_data(workbook("mse.xlsx", Data=rows))
    assert_reads(data, indices=(INDEX, SURVEY))
    assert (data.index_log_sd, data.warnings) == ({}, [])


def test_a_life_history_takes_the_exact_heading():
    ages = np.arange(1, 4)
    write(("Age", ages), ("Weight SD", ages / 9), ("Weight in spring", ages * 2), ("Weight", ages))
    stock = {"file": "data.csv", "maturity": [0, 1, 1], "natural_mortality": 0.2}
    stock["recruitment"] = {"kind": "constant", "number": 100}
    others = {"manager": {"rule": "CC1"}, "fleet": {"selectivity": [1, 1, 1]}}
    with pytest.warns(UserWarning, match="is 'Weight', and not 'Weight in spring'"):
        scenario = fs.Scenario(stock=stock, **others)
    assert scenario.stock.weights == (1, 2, 3)
