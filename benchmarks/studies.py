"""Time the published studies and `spawnest power` on two cores.

Give a folder as an argument to keep the results.
"""

import sys
import tempfile
from pathlib import Path

from measuring import TWO_CORES, hardware, spawnest

from spawnest.studies.holt.trials import batches

EXAMPLE = "resources/example/clemens_creek_sockeye.csv"


def main(project: Path) -> None:
    print(hardware())
    spawnest(["init", project], project.parent)

    def measure(name: str, words: list[object], already: float = 0) -> float:
        found = spawnest(words, project)
        seconds = already + found.seconds
        print(f"{name}: {seconds:.0f} s, largest job {found.megabytes:.0f} MB", flush=True)
        return seconds

    measure("spawnest power", ["power"])
    measure("spawnest power, from a file", ["power", EXAMPLE, "--survey-life", 15.5])
    measure("Szerlong", ["run", "szerlong", *TWO_CORES])
    own = [name for name in batches("standard") if name.startswith("baseline-")]
    files = [f"results/studies/holt/batches/{name}.csv" for name in own]
    baseline = measure("Holt's baseline", ["run", *files, *TWO_CORES])
    measure("All of Holt, with its report", ["run", "holt", *TWO_CORES], baseline)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else f"{scratch}/project").resolve())
