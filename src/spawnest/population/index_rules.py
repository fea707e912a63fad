"""The agencies' rules for filling a table of streams by years. A missing cell is NaN."""

import numpy as np

from spawnest.arrays import BoolArray, FloatArray

_MOST_ROUNDS, _SETTLED = 100_000, 1e-12


def multiplicative(table: FloatArray) -> FloatArray:
    """Set each missing cell to its stream's total times its year's total, over the grand total.

    This is repeated with the filled cells until nothing changes. A stream or a year without any
    count stays missing, and so does a cell whose value never settles.
    """
    is_missing = np.isnan(table)
    can_fill = is_missing & ~is_missing.all(axis=0) & ~is_missing.all(axis=1, keepdims=True)
    filled, is_moving = np.nan_to_num(table), can_fill
    for _ in range(_MOST_ROUNDS):
        if not is_moving.any():
            break
        new = np.outer(filled.sum(axis=1), filled.sum(axis=0)) / (filled.sum() or 1)
        is_moving = can_fill & (np.abs(new - filled) > _SETTLED * new)
        filled = np.where(can_fill, new, filled)
    return np.where(is_missing & (is_moving | ~can_fill), np.nan, filled)


def frozen(table: FloatArray, is_base: BoolArray) -> FloatArray:
    """Fill the base years together, and then each other year from those that are already filled.

    The later years come first, in order. A filled cell never changes again.
    """
    filled, used = table.copy(), is_base.copy()
    filled[:, used] = multiplicative(table[:, used])
    first = int(is_base.argmax())
    for year in (*range(first, is_base.size), *range(first - 1, -1, -1)):
        if not used[year]:
            used[year] = True
            filled[:, year] = multiplicative(filled[:, used])[:, used[:year].sum()]
    return filled
