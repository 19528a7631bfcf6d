"""Input of absurd size gets one short message, by whichever way it comes."""

from functools import reduce
from pathlib import Path

import pytest

import fishsim as fs

DOTS = ".".join("a" * 400)
LARGE, DEEP = "too large a number", "nested too deeply"
ASSIGNMENTS = {
    "400 digits": ("stock.natural_mortality", "9" * 400, LARGE),
    "negative": ("assessor.bias", "-" + "9" * 400, LARGE),
    "5,000 digits": ("years", "9" * 5000, LARGE),
    "hexadecimal": ("seed", "0x" + "f" * 5000, LARGE),
    "past 64 bits": ("replicates", "9" * 30, LARGE),
    "in a list": ("history.catch", f"[1, {'9' * 400}]", LARGE),
    "in a distribution": ("assessor.cv", f"{{uniform = [0, {'9' * 400}]}}", LARGE),
    "400 dots": (DOTS, "1", DEEP),
    "100,000 dots": (".".join("a" * 100_000), "1", DEEP),
    "dots in a table": ("manager", f"{{{DOTS} = 1}}", DEEP),
    "dots in a quoted key": ("variants.v", f'{{"{DOTS}" = 1}}', DEEP),
    "100 brackets": ("history.catch", "[" * 100 + "]" * 100, DEEP),
    "5,000 brackets": ("history.catch", "[" * 5000 + "]" * 5000, DEEP),
    "400 tables": ("manager", "{a = " * 400 + "1" + "}" * 400, DEEP),
}


@pytest.mark.parametrize("way", ["file", "--set", "--vary"])
@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_a_command_refuses(cli, name, way):
    key, value, problem = ASSIGNMENTS[name]
    Path("big.toml").write_text(f'base = "mohn-cod"\n{key} = {value}')
    arguments = ["big.toml"] if way == "file" else ["mohn-cod", way, f"{key}={value}"]
    message = cli("run", *arguments, status=2).err
    assert problem in message
    assert key[:20] in message or "big.toml: line 2" in message
    assert len(message) < 250


def test_python_refuses(cod):
    endless = {}
    endless["rule"] = endless
    deep = reduce(lambda inner, _: [inner], range(5000), 1)
    for problem, attempt in (
        (LARGE, lambda: cod.set({"assessor.cv": 10**5000})),
        (LARGE, lambda: cod.run(years=10**5000)),
        (LARGE, lambda: cod.run(vary={"assessor.cv": [10**400]})),
        (LARGE, lambda: fs.SchaeferStock(r=0.4, K=10**400)),
        (LARGE, lambda: cod.run(workers=10**5000)),
        (LARGE, lambda: fs.Uniform(0, 10**400)),
        (DEEP, lambda: cod.set({DOTS: 1})),
        (DEEP, lambda: cod.set({"manager": endless})),
        (DEEP, lambda: cod.run(rules={"r": endless})),
        (DEEP, lambda: cod.run(variants={"v": {DOTS: 1}})),
        (DEEP, lambda: fs.Scenario(history={"catch": deep})),
    ):
        with pytest.raises(fs.InputError, match=problem):
            attempt()


def test_a_large_whole_number_still_serves_as_a_quantity():
    assert fs.SchaeferStock(r=0.4, K=10**30).K == 1e30


def test_a_long_chain_of_bases_is_read(cli):
    Path("in").mkdir()
    Path("in/0.toml").write_text('base = "mohn-cod"\nyears = 7\nseed = 0')
    for number in range(1, 1201):
        Path(f"in/{number}.toml").write_text(f'base = "../in/{number - 1}.toml"\nseed = {number}')
    cli("new", "copy", "--from", "in/1200.toml")
    for scenario in map(fs.load, ("in/1200.toml", "copy.toml")):
        assert (scenario.years, scenario.seed) == (7, 1200)
    Path("in/0.toml").write_text('base = "1200.toml"')
    assert "0.toml: base: leads back" in cli("run", "in/1200.toml", status=2).err


@pytest.mark.parametrize("base", ["x" * 5000, "~nobody-at-all/cod", "a\\u0000b"], ids=len)
def test_a_base_that_no_file_could_be_is_refused(cli, base):
    Path("bad.toml").write_text(f'base = "{base}"')
    assert "no such file" in cli("run", "bad.toml", status=2).err
