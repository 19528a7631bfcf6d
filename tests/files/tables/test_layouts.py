"""Headings of several rows, series with their own years, several stocks, and long tables."""

import numpy as np
import pytest

import fishsim as fs
from tests.files.tables.samples import (
    CATCH,
    INDEX,
    SURVEY,
    YEARS,
    assert_reads,
    history,
    with_catch,
    write,
)
from tests.support import schaefer

FLEETS = (YEARS, CATCH * 0.25, CATCH * 0.75, CATCH, INDEX)
LATE = np.where(YEARS > 2004, INDEX, np.nan)
each_format = pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])


def stacked(rows, columns=FLEETS, name="data.csv"):
    first, *others = (row.split(",") for row in rows.split("/"))
    return write(*zip(first, columns, strict=True), below=others, name=name)


@each_format
@pytest.mark.parametrize(
    "rows",
    [
        "Year,Catch (t),,,CPUE/,Trawl,Line,Total,",
        "Year,Catch,Catch,Catch,CPUE/,Trawl,Line,Total,",
        "Year,Catch,,,CPUE/,Trawl,Line,Total,/,t,t,t,kg per h",
        ",Catch (t),,,/Year,Trawl,Line,Total,CPUE",
    ],
)
def test_a_heading_of_several_rows(rows, name):
    file = stacked(rows, name=name)
    assert_reads(fs.read_data(file))
    assert_reads(fs.read_data(file, catch="Total"))
    assert_reads(fs.read_data(file, catch=["trawl", "line"]))
    assert history(f'{{ path = "{name}", column = ["Trawl", "Line"] }}').history.catch == tuple(
        CATCH
    )
    assert history(f'"{name}"').history.catch == tuple(CATCH)


def test_fleets_without_a_total_are_refused_unless_the_scenario_has_them():
    stacked("Year,Catch,/,Trawl,Line", FLEETS[:3])
    for read in (lambda: fs.read_data("data.csv"), lambda: history('"data.csv"')):
        with pytest.raises(fs.InputError, match="could be 'Catch Trawl' or 'Catch Line'"):
            read()
    fleets = "{ Trawl = { share = 0.5 }, Line = { share = 0.5 } }"
    assert history('"data.csv"', fleets=fleets).history.by_fleet["Line"] == tuple(CATCH * 0.75)


def test_a_group_above_changes_what_a_heading_means():
    file = stacked(
        ",Advice,Fishery,Survey,/Year,Catch,Catch,Lower,Mean",
        (YEARS, SURVEY, CATCH, INDEX / 2, INDEX),
    )
    assert_reads(fs.read_data(file))


def test_a_row_of_units_gives_the_unit():
    data = fs.read_data(stacked("Year,Catch,CPUE/yr,tonnes,kg per h", (YEARS, CATCH, INDEX)))
    assert_reads(data)
    assert (data.catch_unit, data.warnings) == ("tonnes", [])


@each_format
@pytest.mark.parametrize(
    "headings",
    ["timeC,obsC,timeI,obsI", "Year,Catch,Year,Index", "Year,Catch,Survey year,CPUE"],
)
def test_an_index_with_its_own_years(headings, name):
    file = stacked(headings, (YEARS, CATCH, YEARS[4:], INDEX[4:]), name)
    assert_reads(fs.read_data(file), indices=[LATE])
    file = stacked(headings, (YEARS[4:], CATCH[4:], YEARS + 0.75, INDEX), name)
    assert_reads(data := fs.read_data(file), catch=np.where(YEARS > 2004, CATCH, np.nan))
    assert "gives times within the year" in data.warnings[0]


def test_each_index_follows_its_own_years():
    columns = (YEARS, CATCH, INDEX[4:], YEARS[4:], SURVEY[::-1], YEARS[::-1])
    data = fs.read_data(stacked("timeC,obsC,obsI1,timeI1,obsI2,timeI2", columns))
    assert_reads(data, indices=[LATE, SURVEY])


@pytest.mark.parametrize("heading", ["Date", "when"])
def test_other_years_amid_the_series_are_refused(heading):
    file = with_catch((heading, YEARS + 3), ("Index", INDEX))
    with pytest.raises(fs.InputError, match=f"'{heading}' holds other years than 'Year'"):
        fs.read_data(file)
    assert_reads(fs.read_data(file, year="Year"))


def test_numbers_below_the_data_matter_only_in_a_column_that_is_read():
    file = with_catch(("Index", INDEX), ("Working", [*SURVEY, 0, 0]))
    assert_reads(fs.read_data(file))
    with pytest.raises(fs.InputError, match="row 14: has numbers, but '' is no year"):
        fs.read_data(file, catch="Working")


def two_stocks(heading="Stock", labels=("north", "south"), shift=0, name="data.csv"):
    return write(
        (heading, labels if len(labels) > 2 else np.repeat(labels, 12)),
        ("Year", [*YEARS, *YEARS + shift]),
        ("Catch", [*CATCH, *SURVEY]),
        ("Index", [*INDEX, *INDEX * 2]),
        name=name,
    )


@each_format
@pytest.mark.parametrize("shift", [0, 12])
@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("Stock", ("north", "south")),
        ("Species code", ("COD", "HAD")),
        ("ICES area", (4, 7)),
        ("Stock", ("north", *[None] * 11, "south", *[None] * 11)),
    ],
)
def test_several_stocks_are_refused_until_one_is_chosen(heading, labels, shift, name):
    file, first = two_stocks(heading, labels, shift, name), labels[0]
    for read in (lambda: fs.read_data(file), lambda: history(f'"{name}"')):
        with pytest.raises(fs.InputError, match=f"'{heading}' holds '{first}' and"):
            read()
    assert_reads(fs.read_data(file, where={heading.lower(): first}))
    chosen = history(f'{{ path = "{name}", where = {{ "{heading}" = "{first}" }} }}')
    assert chosen.history.catch == tuple(CATCH)


def test_any_column_that_tells_rows_apart_is_named():
    with pytest.raises(fs.InputError, match="They differ in 'Run'"):
        fs.read_data(two_stocks("Run"))
    assert "'Run' holds 'north' and" in fs.read_data(two_stocks("Run", shift=12)).warnings[0]


def test_where_takes_several_values_and_refuses_what_is_not_there():
    file = two_stocks(shift=12)
    assert len(fs.read_data(file, where={"Stock": ["north", "South"]}).years) == 24
    with pytest.raises(fs.InputError, match="no row has 'nort' under 'Stock'. Did you mean"):  # noqa: RUF043
        fs.read_data(file, where={"Stock": "nort"})
    with pytest.raises(fs.InputError, match="where: no column is headed 'Stok'"):
        fs.read_data(file, where={"Stok": "north"})


def test_a_line_that_divides_the_rows_is_warned_of():
    years, catch = [*YEARS[:6], "South", *YEARS[6:]], [*CATCH[:6], None, *CATCH[6:]]
    assert "'South' in row 8" in fs.read_data(write(("Year", years), ("Catch", catch))).warnings[0]


def long(heading, labels, values_heading, *series):
    return write(
        ("Year", np.tile(YEARS, len(labels))),
        (heading, np.repeat(labels, 12)),
        (values_heading, np.concatenate(series)),
    )


def test_a_long_table_is_spread_into_its_series():
    file = long("Variable", ["Catch", "Index", "TAC"], "Value", CATCH, INDEX, SURVEY)
    assert_reads(fs.read_data(file))
    surveys = fs.read_data(long("Survey", ["Spring", "Autumn"], "Index", INDEX, SURVEY))
    np.testing.assert_array_equal(list(surveys.indices.values()), [INDEX, SURVEY])
    file = long("Fleet", ["Trawl", "Line"], "Catch", *FLEETS[1:3])
    with pytest.raises(fs.InputError, match="'Catch of Fleet Trawl' or 'Catch of Fleet Line'"):
        fs.read_data(file)
    assert fs.read_data(file, catch=["Trawl", "Line"]).catch.tolist() == CATCH.tolist()
    assert fs.read_data(file, where={"Fleet": "Line"}).catch.tolist() == FLEETS[2].tolist()


def test_a_history_may_list_a_year_whose_catch_is_to_come():
    write(("Year", [*YEARS, 2013]), ("TAC", [*SURVEY, 80]), ("Catch", CATCH))
    assert history('"data.csv"').history.catch == tuple(CATCH)
    write(("Year", YEARS), ("TAC", SURVEY), ("Catch", CATCH[:-1]))
    with pytest.raises(fs.InputError, match="the catch of 2012 must be 0 or more"):
        history('"data.csv"')
    write(("Year", YEARS), ("TAC", SURVEY), ("Catch", []))
    with pytest.raises(fs.InputError, match="has no catches under 'Catch'"):
        history('"data.csv"')


def test_an_environment_is_the_one_column_of_numbers_for_one_area():
    def series(areas):
        write(("Year", YEARS), ("Area", areas), ("SST", INDEX), ("Remarks", ["checked"] * 12))
        changes = {"start": 2005, "years": 5, "environment.file": "data.csv"}
        return schaefer(changes).environment.series

    assert series(["north"] * 12) == tuple(INDEX)
    with pytest.raises(fs.InputError, match="'Area' holds 'north' and 'south'"):
        series(["north"] * 6 + ["south"] * 6)
