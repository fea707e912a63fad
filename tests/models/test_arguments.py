"""Every kind of value reaches a kernel unchanged, and what the kernel writes comes back."""

from typing import NamedTuple

import numpy as np
import pytest

from spawnest.fast_math.compiling import entry_point


class Given(NamedTuple):
    table: np.ndarray
    is_negated: bool
    row: int
    factor: float


@entry_point
def scale_row(given, out):
    for i in range(out.size):
        out[i] = given.table[given.row, i] * given.factor * (-1 if given.is_negated else 1)
    return out[0]


@pytest.fixture(autouse=True)
def _own_cache(monkeypatch, tmp_path):
    # The shared folder would not notice a change to a kernel of the tests.
    monkeypatch.setattr("spawnest.fast_math.stored_code.kernel_folder", lambda: tmp_path)


@pytest.mark.parametrize("order", "CF")
def test_arrays_of_any_layout_are_read_and_written(order):
    table, out = np.arange(6, dtype=np.float32).reshape(2, 3).copy(order), np.zeros(6)
    given = Given(table, np.True_, np.int64(1), 0.5)
    assert scale_row(given, out[::2]) == -1.5
    assert out.tolist() == [-1.5, 0, -2, 0, -2.5, 0]
    table[1, 0] = 8
    assert scale_row(given, out[:3]) == -4
    assert scale_row(given._replace(is_negated=False, row=0), out[:3]) == 0
    assert out[:3].tolist() == [0, 0.5, 1]
