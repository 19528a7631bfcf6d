"""The engine against a bare numpy loop."""

import fishsim as fs
from tests.benchmarks import bare_cod
from tests.benchmarks.timing import ratio


def measures():
    cod = fs.load("mohn-cod")
    yield ratio(
        "Cod, 1,000 x 100, against bare numpy",
        lambda: cod.run(progress=False),
        lambda: bare_cod.run(cod, 1000, 100),
        target=2,
        repeats=25,
    )
