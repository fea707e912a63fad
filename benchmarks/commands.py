"""Time whole commands beside another commit, to see whether a change has made them slower.

Give the commit, and then the parts to run: fits, example, archive, app. The default is all parts.
"""

import compileall
import csv
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from measuring import TWO_CORES, Measured, hardware, spawnest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "resources/example/clemens_creek_sockeye.csv"
Versions = dict[str, dict[str, str]]
"""The environment variables that select each version, with the other commit first."""
FIGURE = "document.querySelector('#fitted img[alt^=\"The fitted run\"]')?.src"


def show(name: str, seconds: list[float], more: str = "") -> None:
    before, now = seconds
    print(
        f"{name}: {before:.3g} s before, {now:.3g} s now, {before / now:.1f} times{more}",
        flush=True,
    )


def fits(scratch: Path, versions: Versions) -> None:
    """Time the 17 example seasons on one core. The versions take turns, three times each."""
    words = ["estimate", EXAMPLE, "--survey-life=15.5", "--cores=1", "--format=csv"]
    for version in versions.values():
        spawnest([*words, "--where=date=2024*"], scratch, version)  # Compiles the kernels.
    for method in ("state-space", "pooled"):
        turns = [
            [
                spawnest([*words, f"--method={method}"], scratch, one).seconds
                for one in versions.values()
            ]
            for _ in range(3)
        ]
        show(f"17 seasons, {method}", [median(own) for own in zip(*turns, strict=True)])


def _run(project: Path, version: dict[str, str], *targets: str) -> Measured:
    spawnest(["init", project], project.parent, version)
    return spawnest(["run", *targets, *TWO_CORES], project, version)


def example(scratch: Path, versions: Versions) -> None:
    """Time the example's first run, with nothing compiled."""
    runs = [
        _run(
            scratch / f"example {name}",
            version | {"NUMBA_CACHE_DIR": str(scratch / f"cold {name}")},
        )
        for name, version in versions.items()
    ]
    show("The example", [run.seconds for run in runs], f"; largest job {runs[1].megabytes:.0f} MB")


def archive(scratch: Path, versions: Versions) -> None:
    """Time the Cook Inlet archive, for each season that gets a state-space estimate."""
    each = []
    for name, version in versions.items():
        run = _run(project := scratch / f"archive {name}", version, "archive")
        with (project / "results/archive/escapement.csv").open(encoding="utf-8") as file:
            fitted = sum(
                r["method"] == "state-space" and r["estimate"] != "" for r in csv.DictReader(file)
            )
        print(f"  {name}: {run.seconds:.0f} s, {fitted:,} seasons, {run.megabytes:.0f} MB at most")
        each.append(run.seconds / fitted)
    show("The archive, for each season fitted", each)


def _edit_to_figure(address: str) -> float:
    """Return the median time from typing a new survey life to the figure of the new fit."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_selector("#trapezoid")
        page.get_by_role("tab", name="Estimate").click()
        page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
        page.wait_for_function(FIGURE)
        seconds = []
        for life in range(11, 18):
            # A user looks at a result before the next edit. The pooled fit runs on meanwhile.
            page.wait_for_timeout(1000)
            old, began = page.evaluate(FIGURE), time.perf_counter()
            page.fill("#survey_life", str(life))
            page.wait_for_function(f"old => ({FIGURE} ?? old) !== old", arg=old, polling=20)
            seconds.append(time.perf_counter() - began)
    return median(seconds)


def app(scratch: Path, versions: Versions) -> None:
    seconds, command = [], [sys.executable, "-m", "spawnest", "app", "--port", "0"]
    for version in versions.values():
        environment = os.environ | version
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=environment
        ) as server:
            try:
                words = next(server.stdout or sys.exit()).split()
                seconds.append(_edit_to_figure(next(word for word in words if "//" in word)))
            finally:
                server.terminate()
    show("The app, from an edit to the fit's figure", seconds)


PARTS: dict[str, Callable[[Path, Versions], None]] = {
    part.__name__: part for part in (fits, example, archive, app)
}


def main(scratch: Path) -> None:
    print(hardware())
    packed = subprocess.check_output(["git", "archive", "--format=zip", sys.argv[1]], cwd=ROOT)
    zipfile.ZipFile(io.BytesIO(packed)).extractall(scratch / "old")
    sources = {"before": scratch / "old/src", "today": ROOT / "src"}
    # Both versions start with their Python files compiled, as they are after an installation.
    for source in sources.values():
        compileall.compile_dir(source, quiet=1)
    versions = {name: {"PYTHONPATH": str(source)} for name, source in sources.items()}
    for name in sys.argv[2:] or PARTS:
        PARTS[name](scratch, versions)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
