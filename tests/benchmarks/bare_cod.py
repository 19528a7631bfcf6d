"""Mohn's cod as one tuned numpy loop: the arithmetic of `mohn-cod` with none of the framework.

It keeps the same columns, uses the same first guess and tolerance for F, works in place, and
takes replicates in blocks that fit the cache.
"""

import numpy as np
from scipy.special import erf

COLUMNS = ["biomass", "ssb", "depletion", "recruits", "tac", "catch", "f", "effort", "capacity"]
COLUMNS += ["revenue", "cost", "profit", "shortfall", "bound"]


def run(scenario, replicates, years, block=2500, normal=None):
    """`normal(source, year, count)` replaces the random draws, to check against fishsim."""
    rng = np.random.default_rng(1)
    normal = normal or (lambda source, year, count: rng.standard_normal(count))
    sizes = [min(block, replicates - first) for first in range(0, replicates, block)]
    return [run_block(scenario, size, years, normal) for size in sizes]


def run_block(scenario, count, years, normal):
    stock, fleet, curve = scenario.stock, scenario.fleet, scenario.stock.recruitment
    m, weights = stock.natural_mortality, np.array(stock.weights)
    mature, selectivity = weights * stock.maturity, np.array(fleet.selectivity)
    selected, paired = selectivity * weights, selectivity**2 * weights
    minus_rates = -np.column_stack([selectivity, np.full_like(selectivity, m)])
    rates = np.ones((2, count))
    recruit_sd, estimate_sd = np.sqrt(np.log1p(np.square([stock.signal.cv, scenario.assessor.cv])))

    def equilibrium(f):
        z = m + selectivity * f
        per_recruit = np.exp(-np.concatenate([[0], np.cumsum(z[:-1])]))
        ssb = curve.k * (curve.a * (mature @ per_recruit) - 1) ** (1 / curve.shape)
        return per_recruit * ssb / (mature @ per_recruit), ssb

    z = m + selectivity * scenario.manager.rule.f
    catch_at_target = weights * selectivity * scenario.manager.rule.f * -np.expm1(-z) / z
    guess_slope = selected * -np.expm1(-m) / m
    guess_bend = guess_slope * selectivity * 6 / (6 + m)
    unfished = equilibrium(0)[1]
    start, last_ssb = equilibrium(stock.initial_f)
    numbers = np.repeat(start[:, None], count, axis=1)
    last_catch_at_target = catch_at_target @ numbers
    capacity = np.full(count, fleet.capacity)
    minus_z, lost, exposure, work = np.empty((4, *numbers.shape))
    out = {name: np.empty((years, count)) for name in COLUMNS}
    for year in range(years):
        signal = np.exp(recruit_sd * normal("stock.recruitment", year, count) - recruit_sd**2 / 2)
        numbers[0] = curve.a * last_ssb / (1 + (last_ssb / curve.k) ** curve.shape) * signal
        error = normal("assessor.estimate", year - 1, count)
        tac = last_catch_at_target * np.exp(estimate_sd * error - estimate_sd**2 / 2)
        last_ssb, last_catch_at_target = mature @ numbers, catch_at_target @ numbers
        limit = capacity * fleet.catchability
        slope = guess_slope @ numbers
        bend = guess_bend @ numbers / slope
        f = np.minimum(np.log1p(-np.minimum(tac * bend / slope, 0.999)) / -bend, limit)
        while True:
            rates[0] = f
            np.dot(minus_rates, rates, out=minus_z)
            np.expm1(minus_z, out=lost)
            np.divide(lost, minus_z, out=exposure)
            lost += 1
            vulnerable = selected @ np.multiply(numbers, exposure, out=work)
            short = tac - f * vulnerable
            met = np.abs(short) <= 1e-12 * tac
            if (met | ((f >= limit) & (short > 0))).all():
                break
            np.subtract(lost, exposure, out=work)
            work *= numbers
            work /= minus_z
            f = np.minimum(f + short / (vulnerable - f * (paired @ work)), limit)
        catch, effort = f * vulnerable, f / fleet.catchability
        revenue = catch * (fleet.price * 1000)
        cost = (
            fleet.fixed_cost * capacity + fleet.variable_cost * effort + fleet.crew_share * revenue
        )
        profit = revenue - cost
        row = (weights @ numbers, last_ssb, last_ssb / unfished, numbers[0], tac, catch, f, effort)
        row += (capacity, revenue, cost, profit, np.where(met, 0, short), np.where(met, 0, 3))
        for name, values in zip(COLUMNS, row, strict=True):
            out[name][year] = values
        rate = profit / (cost * (fleet.profit_scale * np.sqrt(2)))
        capacity = capacity * (1 + fleet.max_change * erf(rate))
        np.multiply(numbers, lost, out=work)
        numbers[1:] = work[:-1]
    return out
