"""What the agents tell each other. Each number has a value for every replicate."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf, nan
from typing import ClassVar

from fishsim.kernel.arrays import Array, Values
from fishsim.populations.dynamics import Dynamics
from fishsim.populations.fishing import Demand, Gear, Take
from fishsim.populations.mixed_fishing import Stop
from fishsim.rules.forecast import Picture
from fishsim.rules.series import Series


@dataclass
class Signal:
    """One quantity, such as a price."""

    value: Values


@dataclass
class Conditions(Signal):
    """The environment's value, and its departure from the usual."""

    anomaly: Values


@dataclass
class Spawners:
    ssb: Array


@dataclass
class StockStatus:
    """The true stock at the opening of a step."""

    biomass: Array
    ssb: Array
    depletion: Array
    recruits: Array
    numbers: Array
    weights: Array | None = None
    leads_to: Array | None = None
    """Before the opening of a stock that is given by its numbers: those numbers."""
    mortality: Array | None = None
    """This year's M by age, where it varies by year."""
    fecundity: Array | None = None
    """This year's SSB for each fish of an age, where it varies by year."""


@dataclass
class Effort(Demand):
    fleet: str
    pool: str = ""
    """Fleets that name the same pool compete for the sum of their quotas."""

    def headline(self) -> dict[str, Values]:
        return {"quota": self.quota, "F limit": self.pressure, "overall F": self.f}


@dataclass
class Exposure:
    """A stock as the fleets will meet it in this step."""

    model: Dynamics
    numbers: Array
    weights: Array | None


@dataclass
class Intent:
    """What a mixed fleet may take of each stock."""

    fleet: str
    demands: dict[str, Effort]
    catchabilities: dict[str, Values]
    stops_at: str

    def trip(self, stop: Stop) -> Trip:
        sent = {
            stock: Effort(inf, stop.effort * self.catchabilities[stock], demand.gear, self.fleet)
            for stock, demand in self.demands.items()
        }
        return Trip(sent, stop)

    def headline(self) -> dict[str, Values]:
        return {f"{stock} quota": demand.quota for stock, demand in self.demands.items()}


@dataclass
class Trip:
    """What one effort comes to on each stock."""

    efforts: dict[str, Effort]
    stop: Stop | None = None
    """None before the start, when each stock's history is simply taken."""


@dataclass
class Outlook:
    """The Sea's answer to each mixed fleet."""

    fleets: dict[str, Trip]

    def efforts(self, fleet: str) -> dict[str, Effort]:
        return self.fleets[fleet].efforts

    def headline(self) -> dict[str, Values]:
        return {f"{name} effort": t.stop.effort for name, t in self.fleets.items() if t.stop}


@dataclass
class Landings:
    """What a step's fishing took: in all, and by fleet."""

    catch: Array
    by_fleet: dict[str, Take]
    f: Values = nan
    gears: dict[str, Gear] = field(default_factory=dict)
    regions: int = 1
    numbers: Array | None = None
    survivors: Array | None = None
    """The numbers that opened the step and those that outlived it, where ages are counted."""


@dataclass
class Logbook:
    """A fleet's totals for a year, as it reports them. `cpue` is NaN if it did not fish."""

    catch: Array
    effort: Array
    cpue: Array
    number: Array | None = None
    mean_length: Array | None = None
    at_age: Array | None = None
    """The reported catch in numbers, as (ages, replicates), where a source `reads_ages`."""
    length_at_age: Array | None = None


@dataclass
class Progress:
    """A racing fleet's report: its catch so far this year, that of one step, and its quota."""

    catch: Values
    in_the_step: Values
    quota: Values


@dataclass
class Closure:
    """The time of year at which the season closes: 1 until that is known."""

    enforces: ClassVar[bool] = True
    """It only carries out a regulation, so it stays at work while another loop is measured."""

    at: Values
    on_the_day: bool = False
    """Whether the catch is watched so closely that fishing stops as the TAC is reached."""

    def headline(self) -> dict[str, Values]:
        return {"at": self.at}


@dataclass
class Capacity:
    """The effort that a fleet will be able to exert."""

    accumulates: ClassVar[bool] = True
    """Each value is the last one plus a change, so a loop's sign is that of the change."""

    capacity: Values


@dataclass
class Assessment:
    """All the data that have reached the Assessor, and its latest estimate."""

    series: dict[str, Series]
    estimate: Picture | None
    sound: Array | bool = True
    """False where the estimator failed. A rule that reads the estimate then changes nothing."""
    pictures: tuple[tuple[Array, Picture], ...] | None = None
    """Where data can be lost or late: each estimate, with the replicates whose latest it is."""
    revises: bool = False
    """Whether the estimates of earlier years may differ from those of the last assessment."""

    @classmethod
    def nothing(cls) -> Assessment:
        return cls({}, None)

    def headline(self) -> dict[str, Values]:
        return {
            f"{name} {series.years[-1]:g}": series.rows[-1]
            for name, series in self.series.items()
            if series and not series.ages and name not in ("biomass", "depletion", "recruits")
        }


@dataclass
class Regulation:
    """Annual limits, which replace all earlier ones. Infinity is no limit."""

    tac: Values = inf
    effort: Values = inf
    f: Values = inf
    banking: Values = 0.0
    borrowing: Values = 0.0
    undecided: Array | bool = False
    """Where no decision has been made yet, so that fleets carry on with last year's catch."""

    @classmethod
    def nothing(cls) -> Regulation:
        return Regulation(undecided=True)

    @property
    def limits(self) -> dict[str, Values]:
        return {"tac": self.tac, "effort": self.effort, "f": self.f}

    def headline(self) -> dict[str, Values]:
        return self.limits


class Review(Regulation):
    """Sent between scheduled decisions. It repeats the old limits where no lock was broken."""
