"""Time the trapezoids of an agency's whole archive, read at one and at ten times its size."""

import csv
import tempfile
from pathlib import Path

from measuring import hardware, spawnest

from spawnest.pipeline.published import published_file

OPTIONS = ["--method=trapezoid", "--survey-life=17.5", "--where=JulianDay!=*.5", "--format=csv"]


def repeated(file: Path, times: int, copy: Path) -> Path:
    """Write `times` copies of the file's rows to `copy`, under new stream names. Return `copy`."""
    with file.open(encoding="utf-8", newline="") as source:
        header, *rows = csv.reader(source)
    at = header.index("STOCK")
    with copy.open("w", encoding="utf-8", newline="") as out:
        renamed = ([*r[:at], f"{r[at]} {n}", *r[at + 1 :]] for n in range(times) for r in rows)
        csv.writer(out).writerows([header, *renamed])
    return copy


def main(scratch: Path) -> None:
    print(hardware())
    archive = published_file("lower-cook-inlet/RUN_TIMING.csv")
    files = (archive, repeated(archive, 10, scratch / "tenfold.csv"))
    runs = [spawnest(["estimate", file, *OPTIONS], scratch) for file in files]
    for run in runs:
        seasons = len(run.output.splitlines()) - 1
        print(f"{seasons:,} seasons: {run.seconds:.1f} s, {run.megabytes:.0f} MB")
    print(f"Ten times the size takes {runs[1].seconds / runs[0].seconds:.1f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
