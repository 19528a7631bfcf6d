"""Reading and saving scenario files."""

from pathlib import Path

import pytest

import fishsim as fs
from fishsim.files.scenario_files import shipped_scenarios

COD_TEXT = shipped_scenarios()["mohn-cod"].read_text().replace('"mohn-cod"', '"鱈 – tørsk"')  # noqa: RUF001


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline):
    Path("cod.toml").write_bytes(COD_TEXT.replace("\n", newline).encode(encoding))
    assert fs.load("cod.toml") == fs.load("mohn-cod").set({"name": "鱈 – tørsk"})  # noqa: RUF001


def test_an_old_code_page_is_harmless_only_in_comments():
    Path("a.toml").write_bytes('base = "mohn-cod" # tørsk'.encode("cp1252"))
    assert fs.load("a.toml").name == "a"
    Path("b.toml").write_bytes('base = "mohn-cod"\nname = "tørsk"'.encode("cp1252"))
    with pytest.raises(fs.InputError, match=r"b.toml: name: .*Save the file as UTF-8"):
        fs.load("b.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("years = 3\nyears = 4", "line 2.*appears twice"),
        ("[assessor]\ncv = 0,2", "line 2.*decimal point"),
        ("name = \u201ccod\u201d", "straight quotes"),
        (
            'base = "mohn-cod"\n[stock]\nnatural_mortalty = 1',
            "stock.natural_mortalty.*Did you mean",
        ),
        ('base = "bad.toml"', "base: leads back"),
        ('base = "mohn-cdo"', "Did you mean 'mohn-cod'"),
        ('base = "mohn-cod"\nformat = 99', "format: is 99.*Upgrade"),
        ('base = "mohn-cod"\n[manager]\nrule = "os.system"', "not a known kind"),
        ("", "stock: is missing"),
        pytest.param("#" * 5_000_001, "larger than the limit of 5 MB", id="huge"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(text, message):
    Path("bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(fs.InputError, match=f"bad.toml: .*{message}"):
        fs.load("bad.toml")


@pytest.mark.parametrize("name", shipped_scenarios())
def test_a_saved_scenario_loads_the_same(name):
    scenario = fs.load(name)
    assert fs.load(scenario.save("saved.toml")).settings(True) == scenario.settings(True)
    with pytest.raises(fs.InputError, match="exists already"):
        scenario.save("saved.toml")
