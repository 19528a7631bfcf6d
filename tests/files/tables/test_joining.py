"""Several files, sheets and catches as one set of data."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.files.tables.samples import (
    CATCH,
    CV,
    INDEX,
    SURVEY,
    YEARS,
    assert_reads,
    with_catch,
    workbook,
    write,
)


def sheet(heading, values):
    return [["Year", heading], *zip(YEARS.tolist(), values.tolist(), strict=True)]


@given(st.permutations(range(12)), st.integers(1, 12), st.booleans())
def test_files_are_joined_by_year_and_not_by_row(order, count, index_first):
    rows = list(order[:count])
    files = [with_catch(), write(("Yr", YEARS[rows]), ("CPUE", INDEX[rows]), name="b.xlsx")]
    expected = np.where(np.isin(range(12), rows), INDEX, np.nan)
    assert_reads(fs.read_data(files[::-1] if index_first else files), indices=[expected])


def test_the_commands_take_several_files(cli):
    files = [with_catch(name="a.csv"), write(("Year", YEARS), ("CPUE", INDEX), name="b.csv")]
    whole = fs.fit(with_catch(("CPUE", INDEX)))
    assert json.loads(cli("fit", *files, "--json").out)["msy"] == whole.estimates["msy"]
    advice = json.loads(cli("advise", *files, "--rule", "Islope1", "--json").out)
    assert (advice["tac"], advice["warnings"]) == (fs.advise("data.csv", "Islope1").tac, [])


def test_a_files_name_says_what_its_fleets_columns_hold():
    files = [
        write(("Yr", YEARS), ("Total", CATCH), name="catch.csv"),
        write(("Yr", YEARS), ("Ymer", INDEX), ("Aegir", SURVEY), name="cpue.csv"),
        write(("Yr", YEARS), ("Ymer", CV), ("Aegir", CV[::-1]), name="se.csv"),
    ]
    assert_reads(data := fs.read_data(files), indices=(INDEX, SURVEY))
    np.testing.assert_allclose(list(data.index_log_sd.values()), [CV, CV[::-1]])
    assert_reads(data := fs.read_data(files, index="Ymer"))
    assert list(data.index_log_sd) == ["Ymer"]


def test_the_same_heading_in_two_files():
    files = [with_catch(("CPUE", INDEX), name="a.csv"), with_catch(("CPUE", SURVEY), name="b.csv")]
    assert_reads(data := fs.read_data(files), indices=(INDEX, SURVEY))
    assert list(data.indices) == ["a.csv:CPUE", "b.csv:CPUE"]
    write(("Year", YEARS), ("Catch", SURVEY), name="b.csv")
    with pytest.raises(fs.InputError, match=r"could be 'a\.csv:Catch' or 'b\.csv:Catch'"):
        fs.read_data(files)
    assert_reads(fs.read_data(files, catch=["a.csv:Catch", "b.csv:Catch"]), CATCH + SURVEY)
    with pytest.raises(fs.InputError, match="given twice"):
        fs.read_data(["a.csv", "./a.csv"])


def test_files_of_different_stocks_are_refused():
    north = with_catch(("Stock", ["north"] * 12))
    south = write(("Year", YEARS), ("CPUE", INDEX), ("stock", ["south"] * 12), name="b.csv")
    with pytest.raises(fs.InputError, match=r"b\.csv: 'stock' is 'south', but 'north' in data"):
        fs.read_data([north, south])


def test_sheets_are_joined_only_if_they_complete_each_other():
    parts = {"One": sheet("Catch", CATCH), "Two": sheet("CPUE", INDEX)}
    assert_reads(fs.read_data(workbook("a.xlsx", **parts, **{"Catch by gear": sheet("Line", CV)})))
    file = workbook("a.xlsx", **parts, Three=sheet("CPUE", SURVEY))
    with pytest.raises(fs.InputError, match="each hold such a table"):
        fs.read_data(file)
    assert_reads(fs.read_data(file, sheet=["one", "three"]), indices=[SURVEY])
    regions = workbook("b.xlsx", NW=sheet("Catch", CATCH), SE=sheet("Catch", SURVEY))
    with pytest.raises(fs.InputError, match="'NW' and 'SE' each hold"):
        fs.read_data(regions)
    with pytest.raises(fs.InputError, match="no sheet 'Four'"):
        fs.read_data(file, sheet=["One", "Four"])


def test_a_repeated_catch_is_summed(cli):
    file = write(("Year", YEARS), ("Landings", CATCH), ("Discards", CATCH / 4))
    both = ("--catch", "Landings", "--catch", "Discards")
    assert json.loads(cli("advise", file, "--rule", "CC1", *both, "--json").out)["tac"] == approx(
        65
    )


def test_a_sum_has_the_gaps_of_its_parts_and_one_unit():
    file = write(
        ("Year", YEARS), ("A (t)", CATCH), ("B", CATCH[:-1]), ("C (kg)", CATCH), ("I", INDEX)
    )
    data = fs.read_data(file, catch=["A", "B"])
    assert_reads(data, [*CATCH[:-1] * 2, np.nan])
    assert "'B' has no value in 2012" in data.warnings[0]
    with pytest.raises(fs.InputError, match="in different units"):
        fs.read_data(file, catch=["A", "C"])
