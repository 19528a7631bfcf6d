"""Timing for the benchmarks."""

import time
from dataclasses import dataclass


@dataclass
class Measure:
    name: str
    value: float
    target: float
    unit: str = "x"
    at_least: bool = False
    detail: str = ""

    @property
    def met(self):
        return self.value >= self.target if self.at_least else self.value <= self.target

    def __str__(self):
        target = f"{'at least' if self.at_least else 'at most'} {self.target:g}{self.unit}"
        verdict = "met" if self.met else "MISSED"
        return (
            f"| {self.name} | {self.value:.3g}{self.unit} | {target} | {verdict} | {self.detail} |"
        )


def best_times(*jobs, repeats=7, clock=time.process_time):
    """The least time of each job. They take turns, so that a busy spell falls on all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            began = clock()
            job()
            best[index] = min(best[index], clock() - began)
    return best


def ratio(name, top, bottom, target, at_least=False, **timing):
    above, below = best_times(top, bottom, **timing)
    return Measure(name, above / below, target, "x", at_least, f"{above:.3g} s and {below:.3g} s")
