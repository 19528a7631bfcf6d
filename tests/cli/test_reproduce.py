"""The command reproduce."""

import json
from pathlib import Path


def test_reproduce_mohn(cli):
    rows = json.loads(cli("reproduce", "mohn", "--json", "--replicates", 40, "--out", "out").out)

    def verdict(words):
        (row,) = [row for row in rows if words in row["claim"]]
        return row["verdict"]

    assert [verdict(w) for w in ("F0.1 is", "Fig. 12a", "lowers biomass", "Fig. 8)")] == [
        "holds"
    ] * 4
    assert [verdict(w) for w in ("largest sustainable", "Fig. 12b")] == ["differs"] * 2
    assert all(Path(f"out/figure-{number:02}.png").exists() for number in range(2, 13))
