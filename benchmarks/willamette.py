"""Time the whole Willamette study on two cores.

Give a folder as an argument to keep the results.
"""

import sys
import tempfile
from pathlib import Path

from measuring import TWO_CORES, hardware, spawnest


def main(project: Path) -> None:
    print(hardware())
    spawnest(["init", project], project.parent)
    found = spawnest(["run", "willamette", *TWO_CORES], project)
    print(f"Every fit and the report: {found.seconds:.0f} s, largest job {found.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else f"{scratch}/project").resolve())
