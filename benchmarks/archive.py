"""Time the `archive` target on two cores, then its baselines at one and ten times its size.

Give a folder as an argument to keep the results.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml
from measuring import TWO_CORES, Measured, hardware, spawnest
from reading import repeated

from spawnest.pipeline.archive import PUBLISHED_NAME, archive_settings
from spawnest.pipeline.published import published_file
from spawnest.pipeline.settings import Settings


def plan_and_run(name: str, project: Path, target: str, folder: str) -> Measured:
    """Run a target, print its times, and return its total time and peak memory.

    The surveys are read first, because the other jobs cannot be planned before that.
    """
    reading = spawnest(["run", f"{folder}/clean/batches.json", *TWO_CORES], project)
    planning = spawnest(["run", target, *TWO_CORES, "--dry-run"], project)
    rest = spawnest(["run", target, *TWO_CORES], project)
    again = spawnest(["run", target, *TWO_CORES], project)
    whole = Measured(reading.seconds + rest.seconds, max(reading.megabytes, rest.megabytes), "")
    print(
        f"{name}: {whole.seconds:.0f} s, largest job {whole.megabytes:.0f} MB; planning "
        f"{planning.seconds:.1f} s; a second run {again.seconds:.1f} s",
        flush=True,
    )
    return whole


def agreement(results: Path) -> None:
    """Print how many seasons have a state-space estimate, and its ratio to the trapezoid."""
    table = pd.read_csv(results / "escapement.csv", keep_default_na=False, na_values=[""])
    keys = ["stream", "species", "survey_type", "season"]
    peak, trapezoid, default = (
        table[table.method == method].set_index(keys)
        for method in ("peak", "trapezoid", "state-space")
    )
    blank = default[default.estimate.isna()]["flags"]
    explained = blank.str.contains("single_survey|no_fish|search_failed").sum()
    print(f"{len(default):,} seasons; {len(blank)} blank, of which {explained} say why")
    ratio = (default.estimate / trapezoid.estimate)[(default.surveys >= 4) & (peak.estimate > 50)]
    outside = (ratio < 1 / 3) | (ratio > 4)
    print(
        f"Of {ratio.size:,} with four surveys and a count over 50: {ratio.notna().mean():.1%} "
        f"estimated, {outside.mean():.1%} outside a third to four times the trapezoid; the ratio "
        f"runs from {ratio.min():.2f} to {ratio.max():.2f}, with a median of {ratio.median():.2f}"
    )


def baselines(scratch: Path, times: int) -> Measured:
    """Measure a run without the state-space model, on `times` copies of the archive."""
    project = scratch / f"times-{times}"
    spawnest(["init", project], scratch)
    repeated(published_file(PUBLISHED_NAME), times, project / "counts.csv")
    settings = archive_settings(Settings()).model_dump()
    settings["surveys"][0]["file"] = "counts.csv"
    settings["methods"].remove("state-space")
    (project / "config/config.yaml").write_text(yaml.safe_dump(settings))
    return plan_and_run(f"Baselines, size x {times}", project, "default", "results")


def main(scratch: Path) -> None:
    print(hardware())
    scratch.mkdir(exist_ok=True)
    spawnest(["init", "archive"], scratch)
    plan_and_run("The archive", scratch / "archive", "archive", "results/archive")
    agreement(scratch / "archive/results/archive")
    one, ten = baselines(scratch, 1), baselines(scratch, 10)
    time, memory = ten.seconds / one.seconds, ten.megabytes / one.megabytes
    print(f"Ten times the size: {time:.1f} times the time, {memory:.1f} times the memory")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1] if sys.argv[1:] else folder).resolve())
