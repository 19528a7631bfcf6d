"""The whole sardine experiment as tuned numpy: 12 scenarios x 3 rules x 36 values of F.

Draws are made once and shared, several values of F step together, and only statistics are kept.
"""

from itertools import product

import numpy as np
from scipy.special import ndtr

from fishsim.kernel import pope
from fishsim.studies.hurtado_ferro.experiments import F_LIMITS, RECRUITMENT

YEARS = 20


def run(scenario, replicates, f_limits=F_LIMITS, together=9, normal=None):
    """Risk, mean biomass and mean catch over 5 and 20 years, by (model, lag, quota, rule)."""
    rng = np.random.default_rng(1)
    normal = normal or (lambda source, year, count: rng.standard_normal(count))
    chance = draw(
        scenario, lambda source, years: np.array([normal(source, y, replicates) for y in years])
    )
    results = {}
    for model, lag, quota, rule in product(
        RECRUITMENT, (0, 1), ("F", "catch"), ("CF", "ABC", "EBM")
    ):
        parts = [
            project(
                scenario,
                chance,
                RECRUITMENT[model],
                lag,
                quota,
                rule,
                np.array(f_limits[i : i + together]),
            )
            for i in range(0, len(f_limits), together)
        ]
        results[model, lag, quota, rule] = np.concatenate(parts, axis=-1)
    return results


def draw(scenario, normals):
    stock, fleet, years = scenario.stock, scenario.fleet, range(YEARS + 1)
    flips = ndtr(normals("environment.regime", years)) < 0.05
    flips[0] = False
    good = np.cumsum(flips, axis=0) % 2 == 1
    anomaly = np.where(good, -0.23, 0.16) + np.where(good, 0.28, 0.36) * normals(
        "environment.noise", years
    )
    weight = np.stack([normals(f"stock.weight.{age}", years) for age in range(6)], axis=1)
    weight = np.array(stock.weights)[:, None] + np.array(stock.weight_change.sd)[:, None] * weight
    added = np.stack(
        [normals(f"fleet.selectivity_added.{min(age, 4)}", years) for age in range(6)], axis=1
    )
    selectivity = (
        np.array(fleet.selectivity)[:, None] + np.array(fleet.selectivity_noise.sd)[:, None] * added
    )
    selectivity = np.maximum(selectivity, 0.01)
    selectivity /= selectivity.mean(axis=1, keepdims=True)
    error = np.exp(0.2 * normals("assessor.estimate", range(-1, YEARS)))
    return (
        anomaly,
        normals("stock.recruitment", years),
        weight[:, :, None],
        selectivity[:, :, None],
        error,
    )


def project(scenario, chance, recruitment, lag, quota, rule, f_limits):
    """Arrays are (ages, values of F, replicates)."""
    (anomaly, shock, weight, selectivity, error), stock = chance, scenario.stock
    alpha, gamma, sigma, mean = recruitment
    shape = (len(f_limits), anomaly.shape[1])
    numbers = np.array(stock.initial_numbers)[:, None, None] * np.ones(shape)
    weights = np.array(stock.initial_weights)[:, None, None] * np.ones(shape)
    slope, maturity = np.array(stock.weight_change.slope)[:, None, None], np.array(stock.maturity)
    half, previous = np.exp(-0.2), np.full(shape, 87.0)
    biomass, catches = np.empty((YEARS + 1, *shape)), np.empty((YEARS, *shape))
    mass, lost = np.empty_like(numbers), np.empty_like(numbers)
    for year in range(YEARS + 1):
        if year:
            previous = biomass[year - 1]
            np.multiply(slope, previous, out=weights)
            weights += weight[year]
            np.maximum(weights, 0.001, out=weights)
            ssb = np.tensordot(maturity, np.multiply(numbers, weights, out=mass), 1)
            rate = np.exp(
                alpha + gamma * (mean + anomaly[year]) + sigma * shock[year] - 0.000156 * ssb
            )
            numbers[0] = ssb * np.minimum(rate, np.where(previous < 500, 403.4288, 54.59815))
        np.multiply(numbers, weights, out=mass).sum(axis=0, out=biomass[year])
        if year == YEARS:
            break
        seen = (previous if lag else biomass[year]) * error[year + 1 - lag]
        f = f_limits[:, None] * (1 if rule == "CF" else np.clip((seen - 22) / 199, 0, 1))
        if rule == "EBM":
            f = f * np.where(mean + anomaly[year] > 17.1, 0.6, 1)
        ceiling = 0.6 / half * biomass[year]
        if quota == "catch":
            taken = solve(mass, selectivity[year], np.minimum(seen * -np.expm1(-f), ceiling), lost)
        else:
            np.expm1(np.multiply(selectivity[year], -f, out=lost), out=lost)
            taken = -np.einsum("afr,afr->fr", mass, lost)
            if (over := np.nonzero(taken > ceiling))[0].size:
                own = np.empty((6, len(over[0])))
                taken[over] = solve(
                    np.ascontiguousarray(mass[:, *over]),
                    selectivity[year][:, 0].take(over[1], 1),
                    ceiling[over],
                    own,
                )
                lost[:, *over] = own
        catches[year] = taken * half
        lost += 1
        lost *= numbers
        np.multiply(lost[:-1], half**2, out=numbers[1:])
        numbers[-1] += lost[-1] * half**2
    closing = biomass[1:]
    return np.array(
        [
            [(closing[:h] < 100).any(axis=0), closing[:h].mean(axis=0), catches[:h].mean(axis=0)]
            for h in (5, 20)
        ]
    ).mean(axis=-1)


def solve(mass, selectivity, wanted, lost):
    """fishsim's own solver, so that neither side gains by its method. Fills in `lost`."""
    flat = [np.broadcast_to(part, mass.shape).reshape(6, -1) for part in (mass, selectivity)]
    _, taken, change, _ = pope._solve(*flat, wanted.ravel(), np.full(wanted.size, 1000.0))
    lost[:] = change.reshape(mass.shape)
    return taken.reshape(wanted.shape)
