"""Redraws the manual's figures: python docs/draw_figures.py"""

from pathlib import Path

import fishsim as fs
from fishsim.plots.style import save

FOLDER = Path(__file__).parent / "figures"

if __name__ == "__main__":
    cod = fs.load("mohn-cod")
    save(fs.load("mohn-lock").run().plot(["ssb", "catch"]), FOLDER / "mohn-lock.png")
    save(cod.draw(), FOLDER / "loops.png")
    late = cod.set({"manager.management_lag": 1, "manager.lock_years": 2})
    messages = late.begin(replicates=1, trace=True).step(5).messages
    save(fs.plots.timeline(messages), FOLDER / "timeline.png")
