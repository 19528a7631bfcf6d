"""Ageing and movement. Numbers have shape (regions, ages, replicates)."""

from __future__ import annotations

import numpy as np

from fishsim.kernel.arrays import Array


def grow_older(numbers: Array, survival: Array, plus_group: bool) -> Array:
    """Each cohort's survivors move up one age, which leaves the first age empty."""
    older = np.empty_like(numbers)
    older[:, 0] = 0
    np.multiply(numbers[:, :-1], survival[..., :-1, :], out=older[:, 1:])
    if plus_group:
        older[:, -1] += numbers[:, -1] * survival[..., -1, :]
    return older


def move(numbers: Array, movement: Array | None) -> Array:
    """`movement[i, j]` is the share of region i's fish that goes to region j."""
    if movement is None:
        return numbers
    return (movement.T @ numbers.reshape(len(movement), -1)).reshape(numbers.shape)


def per_recruit(
    survival: Array, settling: Array, movement: Array | None, plus_group: bool
) -> Array:
    """The standing numbers that one recruit in every period leads to."""
    numbers = np.empty_like(survival)
    numbers[:, 0] = settling
    for age in range(1, survival.shape[1]):
        numbers[:, age] = move(numbers[:, age - 1] * survival[:, age - 1], movement)
    if plus_group and movement is None:
        numbers[:, -1] /= 1 - survival[:, -1]
    elif plus_group and movement is not None:
        staying = movement.T * survival[:, -1].T[:, None, :]
        arriving = numbers[:, -1].T[..., None]
        numbers[:, -1] = np.linalg.solve(np.eye(len(movement)) - staying, arriving)[..., 0].T
    return numbers
