"""report.html and the CSV files beside it, for each command that writes them."""

import base64
import csv
import json
import re
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from matplotlib.figure import Figure

from fishsim.cli.app import main
from fishsim.files.spreadsheet import write_csv
from fishsim.plots import style
from fishsim.report.document import Listing, Picture, Report
from tests.browser import Watch, broken_images, chromium
from tests.support import ROOT

NAME = "=1+1 <script>alert(1)</script> $x^2$ 真鯛"
RULES = ["=SUM(A1) <i>$a_$ 鰯", r"@b $\frac{$", "_c & -d"]
INDEX = "+CPUE <b>$a_$ 鰯"
COMMANDS = ["run", "loops", "fit", "reproduce"]
A4_TEXT_WIDTH = 680
"""In CSS pixels, within the page's margins."""


@pytest.fixture(scope="module")
def folder_of(tmp_path_factory):
    """Runs each command once, when its folder is first asked for."""
    home = tmp_path_factory.mktemp("reports")
    rules = "".join(
        f"[rules.{json.dumps(rule)}]\nlock_years = {lock}\n" for lock, rule in enumerate(RULES, 1)
    )
    scenario, data = home / "odd.toml", home / "data.csv"
    heading = f'base = "mohn-cod"\nname = "{NAME}"\nyears = 10\nreplicates = 5\n'
    scenario.write_text(f'{heading}{rules}[variants."-wet"]\n[variants."+dry"]\n', encoding="utf-8")
    table = (ROOT / "scenarios/simulated-fishery.csv").read_text(encoding="utf-8")
    data.write_text(table.replace("CPUE (t per day)", INDEX), encoding="utf-8")
    arguments = {
        "run": [scenario, "--csv"],
        "loops": [scenario],
        "fit": [data],
        "reproduce": ["ohshimo-naya", "--replicates", 9],
    }

    def folder(command):
        out = home / command
        if not out.exists():
            assert main([command, *map(str, [*arguments[command], "--out", out])]) == 0
        return out

    return folder


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def source_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_report_is_one_file_with_its_findings_first(folder_of, command):
    source = source_of(folder_of(command))
    headings = re.findall("<h2>(.*?)</h2>", source)
    assert headings == ["Findings", "Figures", "Tables", "Assumptions", "To run it again"]
    assert f"fishsim {command} " in unescape(source)
    assert {link[:11] for link in re.findall(r'(?:src|href)="(.*?)"', source)} == {"data:image/"}
    assert "<script" not in source


@pytest.mark.parametrize("command", COMMANDS)
def test_no_cell_of_any_csv_is_a_formula(folder_of, command):
    cells = [
        cell
        for path in folder_of(command).glob("*.csv")
        for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
        for cell in row
    ]
    signed = [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    assert cells and [cell for cell in signed if not re.fullmatch(r"-(inf|[\d.e+-]+)", cell)] == []


def test_a_full_width_sign_starts_no_formula():
    write_csv(pd.DataFrame({"rule": ["\uff1d1+1", "a=b"]}), Path("t.csv"))
    assert pd.read_csv("t.csv").rule.tolist() == ["'\uff1d1+1", "a=b"]


def test_a_name_keeps_its_letters_in_a_csv(folder_of):
    summary = pd.read_csv(folder_of("run") / "summary.csv")
    assert summary["rule"].str.removeprefix("'").unique().tolist() == RULES


@pytest.mark.parametrize(
    ("command", "names"),
    [("run", [NAME, *RULES]), ("loops", [NAME, RULES[0]]), ("fit", [INDEX]), ("reproduce", [])],
)
def test_in_a_browser_it_shows_names_as_typed_and_fits_on_paper(folder_of, browser, command, names):
    alone = Path("alone.html").resolve()
    alone.write_text(source_of(folder_of(command)), encoding="utf-8")
    page = browser.new_page(viewport={"width": A4_TEXT_WIDTH, "height": 1000})
    watch = Watch(page)
    page.goto(alone.as_uri())
    assert [name for name in names if name not in page.inner_text("body")] == []
    assert page.locator("img").count() and broken_images(page) == []
    assert [url for url in watch.addresses if not url.startswith("data:")] == [alone.as_uri()]
    assert watch.errors == []
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    page.close()


def test_text_that_no_font_here_has_is_left_for_the_browser_to_letter(monkeypatch):
    monkeypatch.setitem(style._parameters(), "font.family", ["DejaVu Sans"])

    @style.styled
    def draw():
        figure = Figure()
        figure.suptitle(f"{NAME}\a")
        return figure

    Report("title", [], [Picture("figure", "caption", draw)]).write_into(Path())
    svg = base64.b64decode(re.search(r'svg\+xml;base64,(.*?)"', source_of(Path()))[1])
    assert NAME in "".join(ElementTree.fromstring(svg).itertext())
    assert b"sans-serif" in svg


def test_a_wide_table_is_cut_into_parts_that_each_keep_the_names():
    table = pd.DataFrame([range(16)], columns=["rule", *"abcdefghijklmno"])
    parts = [part.columns.tolist() for part in Listing("", table).parts()]
    assert parts == [["rule", *"abcdefgh"], ["rule", *"ijklmno"]]
