"""Read and write the studies' tables as CSV files."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from spawnest.tables import whole_file


def write_frame(path: Path | str, frame: pd.DataFrame) -> None:
    with whole_file(path) as partial:
        frame.to_csv(partial, index=False, lineterminator="\n")


def read_frames(paths: Iterable[Path | str]) -> pd.DataFrame:
    """Return the rows of all the CSV files as one data frame."""
    frames = [pd.read_csv(path, float_precision="round_trip") for path in paths]
    return pd.concat(frames, ignore_index=True)
