"""A finished pool on disk. Reading it needs no particle filter, which is slow to load."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.tables import whole_file

ESTIMATES, LOG_FISH, EFFECTS, NOTES = "estimates.json", "log_fish.npz", "effects.jsonl", "notes.txt"


def write_arrays(path: Path, arrays: Mapping[str, FloatArray | float]) -> None:
    with whole_file(path) as partial, partial.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def read_arrays(path: Path) -> dict[str, FloatArray]:
    with np.load(path) as arrays:
        return dict(arrays)
