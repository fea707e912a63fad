"""Write and read named arrays as .npz files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.tables import whole_file


def write_arrays(path: Path, arrays: Mapping[str, FloatArray | float]) -> None:
    """Write the arrays to one file, each under its name."""
    with whole_file(path) as partial, partial.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def read_arrays(path: Path) -> dict[str, FloatArray]:
    """Return the arrays in a file, each under its name."""
    with np.load(path) as arrays:
        return dict(arrays)
