"""Time the example: a first run, a second run, a run on one core, and adding a stream."""

import tempfile
from pathlib import Path

from measuring import TWO_CORES, hardware, spawnest

ANOTHER_STREAM = Path(__file__).resolve().parents[1] / "tests/reading/inputs/plain.csv"


def modified_times(project: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in (project / "results").rglob("*.*")}


def contents(project: Path) -> dict[Path, bytes]:
    files = [*project.glob("results/**/*.csv"), *project.glob("results/**/*.json")]
    return {path.relative_to(project): path.read_bytes() for path in files}


def main(scratch: Path) -> None:
    print(hardware())
    # The cache of compiled code starts empty, so the first run includes compiling.
    cold = {"NUMBA_CACHE_DIR": str(scratch / "kernels")}
    two, one = scratch / "two", scratch / "one"
    for project in (two, one):
        spawnest(["init", project], scratch)

    first = spawnest(["run", *TWO_CORES], two, cold)
    print(f"First run on two cores, compiling included: {first.seconds:.0f} s")
    print(f"Largest job: {first.megabytes:.0f} MB")
    before = modified_times(two)
    again = spawnest(["run"], two, cold)
    rewritten = len(modified_times(two).items() - before.items())
    print(f"Second run: {again.seconds:.1f} s, {rewritten} files rewritten")

    single = spawnest(["run", "--", "--cores", 1, "--quiet", "all"], one, cold)
    tables = contents(two)
    differing = len(tables.items() ^ contents(one).items())
    print(f"One core: {single.seconds:.0f} s, {differing} of {len(tables)} tables differ")

    spawnest(["add", ANOTHER_STREAM, "--stream", "Alder Creek", "--survey-life", 12.8], two)
    more = spawnest(["run", *TWO_CORES], two, cold)
    print(
        f"Added stream: {more.seconds:.0f} s, {more.seconds / first.seconds:.2f} of the first run"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
