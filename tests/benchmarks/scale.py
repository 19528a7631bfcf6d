"""Batching, growth with size, memory, workers and start-up."""

import subprocess
import sys
import time
from functools import partial

import fishsim as fs
from fishsim.running.experiment import expand
from tests.benchmarks.commands import COD, ROOT, cost_of
from tests.benchmarks.timing import Measure, best_times, ratio

_PEAKS = {
    "a million replicates x 50 years, statistics only": (
        "fs.load('mohn-cod').run(replicates=10**6, years=50, keep='statistics').summary()"
    ),
    "Geromont and Butterworth": "fs.load('geromont-butterworth').run().summary()",
    "the sardine experiment": (
        "from fishsim.studies.hurtado_ferro.experiments import experiment\n"
        "from fishsim.studies.study import Effort\n"
        "experiment(Effort())"
    ),
}


def peak_gigabytes(code):
    """Of a fresh process, imports included. Linux counts it in kB."""
    report = "print(next(l for l in open('/proc/self/status') if 'VmHWM' in l).split()[1])"
    command = [sys.executable, "-c", f"import fishsim as fs\n{code}\n{report}"]
    return int(subprocess.run(command, check=True, capture_output=True).stdout) * 1024 / 1e9


def _growth(cod):
    surveyed = cod.set({"assessor.sources.index": {"kind": "survey", "cv": 0.2}, "replicates": 500})
    for level in ("normal", "empirical"):
        japan = surveyed.set({"manager.rule": {"kind": "japan_2020", "level": level}})
        yield ratio(
            f"Ten times the years of `japan_2020`, with the {level} level",
            partial(japan.run, years=1000, keep="statistics"),
            partial(japan.run, years=100, keep="statistics"),
            target=11,
        )

    def listing(count):
        return expand(cod.set({"vary": {"assessor.cv": [i / count for i in range(count)]}}))

    yield _tenfold(
        "Listing ten times the cases", partial(listing, 10_000), partial(listing, 1000), repeats=3
    )


def _years_in_fresh_processes():
    """There, the short run too must ask the system for its memory."""
    programs = [["-c", COD.format(replicates=10_000, years=years)] for years in (1000, 100)]
    turns = [[float(cost_of(one, ROOT).printed) for one in programs] for _ in range(5)]
    long, short = map(min, zip(*turns, strict=True))
    name, detail = "Ten times the years, in fresh processes", f"{long:.3g} s and {short:.3g} s"
    return Measure(name, long / short, 11, detail=detail)


def _tenfold(name, large, small, **timing):
    """A short job has the better chance of a quiet spell, so it is timed ten times over."""
    once, in_turn = best_times(large, lambda: [small() for _ in range(10)], **timing)
    return Measure(name, 10 * once / in_turn, 11, detail=f"{once:.3g} s and {in_turn / 10:.3g} s")


def _casts(cod):
    names = [f"s{number}" for number in range(10)]
    mixed = cod.set({"stocks": {name: {} for name in names}})
    apart = mixed.set({"fleets": {f"on_{name}": {"on": {name: {}}} for name in names}})
    for words, ten in (("a fleet each", apart), ("one fleet on all", mixed)):
        yield _tenfold(f"Ten stocks of cod against one, with {words}", ten.run, cod.run)

    def fleets(count):
        own = {"share": 1 / count, "capacity": cod.fleet.capacity / count}
        return cod.set({"fleets": {f"f{number}": own for number in range(count)}, "years": 30})

    yield _tenfold("A hundred fleets against ten", fleets(100).run, fleets(10).run, repeats=3)


def measures():
    cod = fs.load("mohn-cod")

    def one_at_a_time():
        for replicate in range(1000):
            cod.begin(replicates=[replicate]).step(100)

    yield ratio(
        "One replicate at a time, against a batch of 1,000",
        one_at_a_time,
        cod.run,
        100,
        True,
        repeats=1,
    )
    usual = cod.set({"replicates": 10_000})
    for key, size in (("replicates", 100_000), ("years", 1000)):
        runs = (partial(one.run, keep="statistics") for one in (usual.set({key: size}), usual))
        yield _tenfold(f"Ten times the {key}", *runs, repeats=3)
    yield _years_in_fresh_processes()
    yield from _growth(cod)
    yield from _casts(cod)
    for name, code in _PEAKS.items():
        yield Measure(f"Peak memory for {name}", peak_gigabytes(code), 1, " GB")
    long = {"replicates": 400_000, "keep": "statistics"}
    yield ratio(
        "One worker against two, on 400,000 x 100 (wall time)",
        lambda: cod.run(**long),
        lambda: cod.run(workers=2, **long),
        target=1.7,
        at_least=True,
        repeats=2,
        clock=time.perf_counter,
    )
    yield ratio(
        "`fishsim --help`, against importing pandas (wall time)",
        lambda: subprocess.run([sys.executable, "-m", "fishsim", "--help"], capture_output=True),
        lambda: subprocess.run([sys.executable, "-c", "import pandas"]),
        target=1,
        clock=time.perf_counter,
    )
