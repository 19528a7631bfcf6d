"""Pricing the usual delays, in units of one ordinary run."""

import fishsim as fs
from tests.benchmarks.timing import Measure, best_times


def measures():
    cod = fs.load("mohn-cod")

    def ordinary_runs():
        for _ in range(10):
            cod.run(progress=False)

    study, ten = best_times(lambda: cod.timing(progress=False), ordinary_runs, repeats=3)
    detail = f"{study:.3g} s and {ten / 10:.3g} s"
    yield Measure("The default `timing`, against one run", 10 * study / ten, 300, detail=detail)
