"""Geromont and Butterworth's base case as tuned numpy: conditioning, history and all 23 rules.

It uses fishsim's root finder and tolerance, and keeps the same columns.
"""

import numpy as np
from scipy.optimize import elementwise
from scipy.special import ndtr

COLUMNS = (
    "biomass",
    "ssb",
    "depletion",
    "recruits",
    "tac",
    "catch",
    "f",
    "effort",
    "shortfall",
    "bound",
)
AGES, PAST, FUTURE = 11, 40, 10


def run(scenario, replicates, block=8000, normal=None):
    rng = np.random.default_rng(1)
    normal = normal or (lambda source, year, count: rng.standard_normal(count))
    rules = {name: scenario.only(name).manager.rule for name in scenario.rule_names}
    sizes = [min(block, replicates - first) for first in range(0, replicates, block)]
    return [Block(scenario, size, normal).run(rules) for size in sizes]


class Block:
    def __init__(self, scenario, count, normal):
        def uniform(key, low, high):
            return low + (high - low) * ndtr(normal(key, None, count))

        def factors(source, sd, years):
            return np.exp(
                sd * np.array([normal(source, year, count) for year in years]) - sd**2 / 2
            )

        stock, ages = scenario.stock, np.arange(AGES)
        self.count, self.history = count, scenario.history.catch
        self.lengths = stock.growth.length(ages + 0.5)
        self.weights = stock.growth.weight(stock.growth.length(ages))
        self.catch_weights, self.mature = (
            stock.growth.weight(self.lengths),
            self.weights * stock.maturity,
        )
        self.half = np.exp(-uniform("stock.natural_mortality", 0.2, 0.4) / 2)
        steepness = uniform("stock.recruitment.steepness", 0.5, 0.9)
        self.target = uniform("history.depletion", 0.1, 0.3)
        self.per_recruit = self.half ** (2 * ages[:, None])
        self.per_recruit[-1] /= 1 - self.half**2
        self.per_ssb = 1 / (self.mature @ self.per_recruit)
        self.compensation = 4 * steepness / (1 - steepness)
        years = range(-PAST, FUTURE + 1)
        self.signal = factors("stock.recruitment", 0.5, years)
        by_age = [factors(f"fleet.selectivity.{age}", 0.4, years[:-1]) for age in ages]
        self.selectivity = np.stack(by_age, axis=1) * np.array(scenario.fleet.selectivity)[:, None]
        self.index_error = factors("assessor.sources.index", 0.2, range(-10, FUTURE))
        self.length_error = factors("assessor.sources.mean_length", 0.25, range(-10, FUTURE))

    def stock(self, unfished, who):
        """Numbers, and the parameters that a year's step needs."""
        compensation = self.compensation[who]
        curve = compensation * self.per_ssb[who], unfished / (compensation - 1)
        return self.per_recruit[:, who] * (unfished * self.per_ssb[who]), (*curve, self.half[who])

    def open(self, numbers, parameters, signal):
        ssb = self.mature @ numbers
        numbers[0] = parameters[0] * ssb / (1 + ssb / parameters[1]) * signal
        return ssb

    def fish(self, numbers, half, selectivity, quota):
        reached = selectivity * numbers
        vulnerable = self.catch_weights @ reached * half
        u = np.minimum(quota / vulnerable, 1000)
        removal, catch = selectivity * u, u * vulnerable
        if (over := np.flatnonzero(removal.max(axis=0) > 0.9)).size:
            s, n, own, wanted = (
                selectivity[:, over],
                numbers[:, over] * half[over],
                u[over],
                catch[over],
            )
            while True:
                capped = np.minimum(s * own, 0.9)
                got, slope = (
                    self.catch_weights @ (capped * n),
                    self.catch_weights @ (s * n * (capped < 0.9)),
                )
                short = (wanted - got) * (slope > 0) * (own < 1000)
                if not (short > 1e-12 * wanted).any():
                    break
                own = np.minimum(own + short / (slope + 1e-300), 1000)
            removal[:, over], catch[over] = capped, got
        np.subtract(1, removal, out=removal)
        removal *= numbers
        np.multiply(removal[:-1], half**2, out=numbers[1:])
        numbers[-1] += removal[-1] * half**2
        return catch, vulnerable, reached

    def excess(self, log_factor, positions):
        who = (
            slice(None)
            if np.array_equal(positions, np.arange(self.count))
            else positions.astype(int)
        )
        unfished = 1e4 * np.exp(log_factor)
        numbers, parameters = self.stock(unfished, who)
        for year, quota in enumerate(self.history):
            self.open(numbers, parameters, self.signal[year, who])
            selectivity = (
                self.selectivity[year]
                if isinstance(who, slice)
                else self.selectivity[year].take(who, axis=1)
            )
            self.fish(numbers, parameters[2], selectivity, quota)
        return self.mature @ numbers / unfished - self.target[who]

    def step(self, out, row, year, numbers, parameters, unfished, quota, data):
        ssb = self.open(numbers, parameters, self.signal[year])
        opening = self.weights @ numbers, ssb, ssb / unfished, numbers[0].copy(), quota
        catch, vulnerable, reached = self.fish(
            numbers, parameters[2], self.selectivity[year], quota
        )
        u, met = catch / vulnerable, catch >= quota * (1 - 1e-9)
        fishing = catch, -np.log1p(-np.minimum(u, 1 - 1e-9)), u, (quota - catch) * ~met, 4 * ~met
        for name, values in zip(COLUMNS, (*opening, *fishing), strict=True):
            out[name][row] = values
        if (recent := year - PAST + 10) >= 0:
            gap = np.where(catch > 0, 1, np.nan)
            data["index"][recent] = vulnerable * self.index_error[recent] * gap
            data["mean_length"][recent] = (
                self.lengths @ reached / reached.sum(axis=0) * self.length_error[recent] * gap
            )
        return catch

    def run(self, rules):
        everyone, start = np.arange(self.count), np.full(self.count, 0.25)
        found = elementwise.bracket_root(self.excess, -start, start, args=(everyone,))
        tolerances = {"fatol": 1e-6, "xatol": 1e-12}
        ends = list(found.f_bracket)

        def excess(*arguments):
            return ends.pop(0) if ends else self.excess(*arguments)

        unfished = 1e4 * np.exp(
            elementwise.find_root(excess, found.bracket, args=(everyone,), tolerances=tolerances).x
        )
        at_start, parameters = self.stock(unfished, slice(None))
        data = {name: np.empty((20, self.count)) for name in ("index", "mean_length")}
        past = {name: np.empty((PAST, self.count)) for name in COLUMNS}
        for year, quota in enumerate(self.history):
            self.step(past, year, year, at_start, parameters, unfished, quota, data)
        usual = {
            "catch": past["catch"][-5:].mean(axis=0),
            **{k: v[:10].mean(axis=0) for k, v in data.items()},
        }
        results = {}
        for name, rule in rules.items():
            numbers, tac = at_start.copy(), rule.fraction * usual["catch"]
            out = results[name] = {column: np.empty((FUTURE, self.count)) for column in COLUMNS}
            for year in range(FUTURE):
                tac = decide(name, rule, tac, usual, data, year)
                self.step(out, year, PAST + year, numbers, parameters, unfished, tac, data)
        return results


def decide(name, rule, tac, usual, data, year):
    if name.startswith("CC"):
        return tac
    recent = data[rule.series][year + 5 : year + 10]
    if name.startswith("Islope"):
        return np.maximum(tac * (1 + rule.gain * (np.arange(-2, 3) / 10 @ np.log(recent))), 0)
    x = recent.mean(axis=0) / usual[rule.series]
    if name.startswith("Lstep"):
        return np.maximum(
            tac + (1.0 * (x > 1.05) - (x < 0.98) - (x < 0.96)) * 0.05 * usual["catch"], 0
        )
    low = rule.threshold
    return (
        0.5
        * rule.fraction
        * usual["catch"]
        * np.where(x >= low, 1 + (x - low) / (rule.target - low), (x / low) ** 2)
    )
