"""Time the command that pools the example's 17 seasons, and then ten noisy copies of them."""

import csv
import tempfile
from pathlib import Path

import numpy as np
from measuring import Measured, hardware, spawnest

EXAMPLE = Path(__file__).resolve().parents[1] / "resources/example/clemens_creek_sockeye.csv"


def pooled(folder: Path, streams: int) -> Measured:
    rng = np.random.default_rng(1)
    with EXAMPLE.open() as source, (folder / "counts.csv").open("w", newline="") as copy:
        (header, *rows), table = csv.reader(source), csv.writer(copy)
        table.writerow(header)
        for number in range(streams):
            for _, species, day, count, *rest in rows:
                fish = round(int(count) * rng.lognormal(0, 0.2 if number else 0))
                table.writerow([f"Stream {number}", species, day, fish, *rest])
    words = ["estimate", "counts.csv", "--survey-life", 15.5, "--method", "pooled", "--cores", 2]
    return spawnest(words, folder)


def main(folder: Path) -> None:
    print(hardware())
    pooled(folder, 1)  # Compiles the kernels, as the single-season fits would have.
    one, ten = pooled(folder, 1), pooled(folder, 10)
    print(f"17 seasons: {one.seconds:.1f} s, {one.megabytes:.0f} MB")
    times = ten.seconds / one.seconds
    print(f"170 seasons: {ten.seconds:.1f} s, {times:.1f} times as long, {ten.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
