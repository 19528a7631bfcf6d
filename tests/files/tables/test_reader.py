"""One reader for tables as people really save them."""
# A sample file reads best on one line.
# ruff: noqa: E501

import datetime
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.support import schaefer, shared_data

EXPECTED = pd.DataFrame(
    {
        "year": [2001, 2002, 2003, 2004],
        "catch": [1234.5, 0, 980, 12000],
        "index": [1.5, np.nan, 0.25, 2],
    }
)
CLEAN = "year,catch,index\n2001,1234.5,1.5\n2002,0,\n2003,980,0.25\n2004,12000,2\n"
ROWS = [
    ["Year", "Catch (t)", "CPUE"],
    [2001, 1234.5, 1.5],
    [2002, 0, None],
    [2003, 980, 0.25],
    [2004, 12000, 2],
]


def read(text, encoding="utf-8", **options):
    Path("data.csv").write_bytes(text.encode(encoding))
    return fs.read_data("data.csv", **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("data.xlsx")
    return "data.xlsx"


SAME = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "grouped, with decimal commas": "Year;Catch;Index\n2001;1.234,5;1,5\n2002;0;\n2003;980;0,25\n2004;12.000;2",
    "grouped": CLEAN.replace("1234.5", '"1,234.5"').replace("12000", '"12,000"'),
    "grouped by spaces": CLEAN.replace("1234.5", "1\u00a0234.5").replace("12000", "12\u202f000"),
    "grouped years": CLEAN.replace("\n200", '\n"2,00')
    .replace("1,1234", '1",1234')
    .replace("2,0,", '2",0,')
    .replace("3,980", '3",980')
    .replace("4,12", '4",12'),
    "spaces": "year catch index\n2001  1234.5 1.5\n2002 0 NA\n2003 980 .25\n2004 1.2e4 2",
    "headings": CLEAN.replace(
        "year,catch,index", " YEAR , Total Landings (t) ,Catch per unit effort [kg/h]"
    ),
    "camel case": CLEAN.replace("year,catch,index", "FishingYear,TotalCatch,surveyIndex"),
    "titles and notes": f"Catch by year, 2001-2004\nSource: logbooks; unchecked\n\n{CLEAN}\nTotal,14214.5,\n2004 is provisional\n* see report,,",
    "unsorted, with blank rows": "year,catch,index\n2004,12000,2\n,,\n2001,1234.5,1.5\n\n2003,980,0.25\n2002,0,",
    "row of units": CLEAN.replace("index\n", "index\n,(t),(kg/h)\n"),
    "other columns": "n,index,Notes,CV of index,Year,catch\n1,1.5,ok,0.1,2001,1234.5\n2,,,,2002,0\n3,0.25,,0.1,2003,980\n4,2,,0.1,2004,12000",
    "row names": '"","year","catch","index"\n"1",2001,1234.5,1.5\n"2",2002,0,NA\n"3",2003,980,0.25\n"4",2004,12000,2',
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "years across": "Year,2001,2002,2003,2004\nCatch,1234.5,0,980,12000\nIndex,1.5,-,0.25,2",
    "years across, unlabelled": "My stock\n,2001,2002,2003,2004\nCatch,1234.5,0,980,12000\nIndex,1.5,,0.25,2",
    "fishing years": CLEAN.replace("2001,", "2001/02,")
    .replace("2002,", "2002-03,")
    .replace("2003,", "2003.0,")
    .replace("2004,", "31/12/2004,"),
    "full-width digits": CLEAN.replace("980", "\uff19\uff18\uff10"),
    "years ahead of their data": CLEAN + "2005,,\n2006,,",
    "repeated header": CLEAN.replace("2003,", "year,catch,index\n2003,"),
    "repeated header, padded": CLEAN.replace("2003,", "year,catch,index,\n2003,"),
    "remark on a year": CLEAN.replace("2004,", "2004 (provisional),") + "Maximum,12000,2",
    **{
        headings: CLEAN.replace("catch,index", headings)
        for headings in (
            "Catch per year,Catch/hour",
            "Catch (t/year),Catch (kg per day)",
            "Landings,Catch/effort",
            "Landings,Landings per trip",
            "Catch,Index value",
            "Catch,Catch rate",
            "Catch,CPUE,Harvest rate,Recruitment index",
        )
    },
    "openMSE": "Name,Data\nName,Cod\nTime-Series,\nYear,2001,2002,2003,2004\nCatch,1234.5,0,980,12000\nCV Catch,0.1\n"
    "Abundance index,1.5,NA,0.25,2\nRecruitment index,1,1,1,1\nAverage catch "
    "over time t,9\nCAL 2001,1,2,3,4,5,6,7",
    **{
        f"gap as {gap}": CLEAN.replace("2002,0,", f"2002,0,{gap}")
        for gap in ("NA", "n/a", "-", "\u2013", "#N/A", " ")
    },
}


@pytest.mark.parametrize("name", SAME)
def test_a_table_reads_the_same_however_it_is_laid_out(name):
    pd.testing.assert_frame_equal(read(SAME[name]).table, EXPECTED)


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "headings"),
    [
        ("utf-8-sig", "year,catch,index"),
        ("utf-16", "year,catch,index"),
        ("utf-16-be", "year,catch,index"),
        ("cp1252", "Année,Captures (t),Indice"),
        ("cp932", "年,漁獲量(トン),資源量指標値"),
        ("cp1251", "Год,Улов,CPUE"),
    ],
)
def test_a_table_reads_the_same_in_any_encoding(encoding, headings, newline):
    text = CLEAN.replace("year,catch,index", headings).replace("\n", newline)
    pd.testing.assert_frame_equal(read(text, encoding).table, EXPECTED)


@given(
    st.lists(st.integers(1, 10**9), min_size=2, max_size=6),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]),
    st.sampled_from(",;\t"),
)
def test_any_style_of_number_is_read_exactly(hundredths, style, delimiter):
    written = [
        f"{value / 100:,.2f}".translate({44: style[0], 46: style[1]}) for value in hundredths
    ]
    lines = [f'{2000 + year}{delimiter}"{text}"' for year, text in enumerate(written)]
    assert read("\n".join([f"year{delimiter}catch", *lines])).catch * 100 == approx(hundredths)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "2002,5,1", "row 6: 2002 is also in row 3. Keep one"),
        (CLEAN.replace("980", "-980"), "row 4, column B: the catch of 2003 is negative"),
        (CLEAN.replace("0.25", "0"), "row 4, column C: the index of 2003 is zero.*blank"),
        (
            'year,catch\n2001,"1,234"\n2002,980',
            "row 2, column B: '1,234' could be 1234 or 1.234.*decimal=",
        ),
        ("year;catch\n2001;1.234\n2002;980", "'1.234' could be 1234 or 1.234"),
        ("year;catch\n2001;1.5\n2002;2,5", "row 3, column B: '2,5' has another decimal mark"),
        (CLEAN.replace("12000", "12,000"), "row 5: has more numbers than there are headings"),
        (CLEAN.replace("980", "98O"), "row 4, column B: '98O' is not a number"),
        (CLEAN.replace("980", "980\u00b9"), "is not a number"),
        (CLEAN.replace("980", "1e999"), "is not a number"),
        (CLEAN.replace("2003", "2OO3"), "row 4: has numbers, but '2OO3' is no year"),
        (CLEAN.replace("2003", ""), "row 4: has numbers, but '' is no year"),
        (CLEAN.replace("2003", "03"), "far from the other years"),
        (
            CLEAN.replace("index", "landings"),
            "could be 'catch' or 'landings'. Name one.*catch=",
        ),
        ("Year,2001,2002\nCatch,5,-1", "column C, row 2: the catch of 2002 is negative"),
        ("year,a,b\n2001,1,2", "none of 'year', 'a', 'b' is known.*catch="),
        ("year catch index\n2001 1 2\n2002 3", "too few values"),
        (CLEAN + "1990-1999,5,1", "row 6: has numbers, but '1990-1999' is no year"),
        ("year,catch,index\n", "has headings in row 1, but no data"),
        ("Year\nCatch\nIndex", "has headings in column A, but no data"),
        ("year,catch\nH13,1\nH14,2", "'H13' in row 2, column A is no year"),
        ("", "no row or column headed 'year'"),
        pytest.param("x" * 10_000_001, "larger than the limit of 10 MB", id="huge"),
        pytest.param("year,catch\n" + "1,2\n" * 1_000_001, "more than 2,000,000 cells", id="long"),
    ],
)
def test_what_is_wrong_or_in_doubt_is_refused(text, message):
    with pytest.raises(fs.InputError, match=f"data.csv: .*{message}"):
        read(text)


def test_options_settle_what_is_in_doubt():
    text = 'when,a,b\n2001,"1,234",5\n2002,980,6'
    assert read(text, year="When", catch="A", decimal=".").catch.tolist() == [1234, 980]
    assert read(text, year="when", catch="a", index="b", decimal=",").catch.tolist() == [1.234, 980]
    assert read('year,catch,effort\n2001,"1,234",0.5\n2002,980,6').catch.tolist() == [1234, 980]


def test_options_that_cannot_be_meant_are_refused():
    with pytest.raises(fs.InputError, match="one column is named twice"):
        read(CLEAN, catch="index", index="index")
    with pytest.raises(fs.InputError, match="'year' labels the rows"):
        read(CLEAN, catch="year")
    with pytest.raises(fs.InputError, match="not a DataFrame"):
        fs.fit(EXPECTED)


def test_a_column_without_values_is_said_to_be_empty():
    assert "not used: 'cpue' (empty)" in repr(read("year,catch,cpue\n2001,5,\n2002,4,"))


def test_a_year_that_is_left_out_is_a_gap_and_is_said_to_be():
    data = read(CLEAN.replace("2002,0,\n", "").replace("index\n", "index,discards\n"))
    assert np.isnan(data.catch[1])
    assert "catch: 'catch', 2001 to 2004, with 1 gap" in repr(data)
    assert "not used: 'discards'" in repr(data)


def test_a_workbook_reads_like_its_csv():
    dated = [ROWS[0], *([datetime.datetime(row[0], 1, 1), *row[1:]] for row in ROWS[1:])]
    for rows in (
        ROWS,
        dated,
        [["Title"], [], *([None, *row] for row in ROWS), [None, "Total", "=SUM(C4:C7)"]],
        [[None if cell is None else str(cell) for cell in row] for row in ROWS],
        list(zip(*ROWS, strict=True)),
    ):
        pd.testing.assert_frame_equal(
            fs.read_data(workbook(Notes=[["Read me"]], Data=rows)).table, EXPECTED
        )


def test_a_workbooks_faults_are_named():
    two = workbook(North=ROWS, South=ROWS[:3])
    with pytest.raises(fs.InputError, match="'North' and 'South' each hold such a table"):
        fs.read_data(two)
    assert len(fs.read_data(two, sheet="south").years) == 2
    with pytest.raises(
        fs.InputError, match="sheet 'Data', row 6, column B: is a formula without a value"
    ):
        fs.read_data(workbook(Data=[*ROWS, [2005, "=B5*2", 1]]))
    with zipfile.ZipFile("data.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/big.xml", bytes(100_000_001))
    with pytest.raises(fs.InputError, match="unpacks to over 100 MB"):
        fs.read_data("data.xlsx")
    Path("data.xlsx").write_bytes(b"PK\x03\x04broken")
    with pytest.raises(fs.InputError, match=r"not a readable \.xlsx"):
        fs.read_data("data.xlsx")


def test_a_scenario_reads_tables_beside_itself():
    Path("project").mkdir()
    Path("project/ages.csv").write_text(
        "Age;Weight (kg);Maturity;Selectivity;M\n2;0,9;1;1;0,2\n1;0,3;0;0,5;0,4\n3+;2;1;1;0,2"
    )
    Path("project/catches.csv").write_text("year,landings\n2023,10\n2024,12")
    Path("project/sst.csv").write_text("year,SST,wind\n2024,-1,0\n2025,2,0\n2026,5,0")
    Path("project/s.toml").write_text(
        'years = 2\nmanager.rule = "CC1"\nhistory.file = "catches.csv"\n'
        'environment.file = {path = "sst.csv", column = "SST"}\n'
        '[stock]\nfile = "ages.csv"\nrecruitment = {kind = "constant", number = 100}'
    )
    scenario = fs.load("project/s.toml")
    assert (scenario.stock.weights, scenario.stock.natural_mortality) == (
        (0.3, 0.9, 2),
        (0.4, 0.2, 0.2),
    )
    frame = scenario.run(replicates=1).timeseries
    assert frame[["environment", "catch"]].to_numpy() == approx(np.array([[2, 11], [5, 11]]))
    with pytest.raises(fs.InputError, match="ends in 2024. Set start = 2025"):  # noqa: RUF043
        scenario.set({"start": 2026, "years": 1, "history.file": "project/catches.csv"})


def test_catches_by_season_and_fleet():
    Path("c.csv").write_text("year,quarter,B,A\n2024,2,4,3\n2023,1,0,1\n2023,2,2,1\n2024,1,5,6")
    split = schaefer({"seasons": 2, "fleets": {"A": {"share": 0.5}, "B": {"share": 0.5}}})
    history = split.set({"history.file": "c.csv"}).run().table("history_fleets")
    assert history.catch.tolist() == approx([2, 9, 2, 9])
    Path("c.csv").write_text("year,quarter,B,A\n2023,1,0,1\n2024,1,5,6\n2024,2,4,3")
    with pytest.raises(fs.InputError, match="row 3, column A: a row is missing before this one"):
        split.set({"history.file": "c.csv"})


@pytest.mark.reference
@pytest.mark.parametrize(
    ("name", "years", "index_years", "first_catch"),
    [
        ("south_atlantic_albacore.csv", (1967, 1989), 23, 15.9),
        ("northern_namibian_hake.csv", (1965, 1988), 24, None),
        ("akagarei.csv", (1995, 2017), 23, 3468),
        ("openmse_cobia.csv", (1950, 2011), 31, 104.7041),
    ],
)
def test_real_files(name, years, index_years, first_catch):
    table = fs.read_data(shared_data(name)).table
    assert list(table) == ["year", "catch", "index"]
    assert (table.year.min(), table.year.max(), table["index"].count()) == (*years, index_years)
    assert table.catch[0] == (first_catch or pd.read_csv(shared_data(name)).catch[0])


@pytest.mark.reference
def test_skipjack_with_its_real_catches():
    real = {"history.file": str(shared_data("skipjack_catch_quarterly.csv")), "noise": False}
    with pytest.warns(UserWarning, match="ends in 2012, so its last row is repeated"):
        scenario = fs.load("bentley-adam").set(real)
    history = scenario.run(replicates=1, years=1, rules=["BRule"]).table("history_seasons")
    assert history.depletion.iloc[-1] == approx(0.355, abs=0.003)
