"""Time whole commands beside another commit, to see whether a change has made them slower.

Give the commit, and then the parts to run: estimates, first, example, large, growth, archive, app.
The default is all parts.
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
from simulated_streams import DETECTION, FISH_PER_REDD, LIFE, write_mixed

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "resources/example/clemens_creek_sockeye.csv"
ESTIMATE = ["estimate", str(EXAMPLE), "--survey-life=15.5"]
STATED = [f"--survey-life={LIFE}", f"--detection={DETECTION}", f"--fish-per-redd={FISH_PER_REDD}"]
Versions = dict[str, dict[str, str]]
"""The environment variables that select each version, with the other commit first."""
FIGURE = "document.querySelector('#fitted img[alt^=\"The fitted run\"]')?.src"


def show(name: str, seconds: list[float], more: str = "") -> None:
    before, now = seconds
    print(
        f"{name}: {before:.3g} s before, {now:.3g} s now, {before / now:.1f} times{more}",
        flush=True,
    )


def _seconds(command: list[object], folder: Path, version: dict[str, str]) -> float:
    began, environment = time.perf_counter(), os.environ | version
    subprocess.run(
        [*map(str, command)], cwd=folder, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - began


def estimates(scratch: Path, versions: Versions) -> None:
    """Time the default command. The versions take turns, after a run that compiles the kernels."""
    for name, more in {
        "The example": [],
        "With a Word report": ["--output=report.docx"],
        "One season": ["--where=date=2024*"],
    }.items():
        command: list[object] = [sys.executable, "-m", "spawnest", *ESTIMATE, *more]
        turns = [[_seconds(command, scratch, one) for one in versions.values()] for _ in range(6)]
        show(name, [median(own) for own in zip(*turns[1:], strict=True)])


def first(scratch: Path, versions: Versions) -> None:
    """Time the installer and the first estimate, each in a new copy of the project's folder."""
    seconds = []
    for name, version in versions.items():
        copy, unwanted = scratch / f"new {name}", shutil.ignore_patterns(".*", "__pycache__")
        shutil.copytree(Path(version["PYTHONPATH"]).parent, copy, ignore=unwanted)
        cold = {"XDG_CACHE_HOME": str(copy / "cache"), "NUMBA_CACHE_DIR": str(copy / "cache")}
        installing = _seconds([sys.executable, "install.py"], copy, {})
        estimating = _seconds([copy / ".venv/bin/spawnest", *ESTIMATE], copy, cold)
        print(f"  {name}: {installing:.0f} s to install, {estimating:.1f} s to estimate")
        seconds.append(installing + estimating)
    show("The first estimate", seconds)


def _run(project: Path, version: dict[str, str], *targets: str) -> Measured:
    spawnest(["init", project], project.parent, version)
    return spawnest(["run", *targets, *TWO_CORES], project, version)


def example(scratch: Path, versions: Versions) -> None:
    """Time the example project's first run, with the kernels compiled."""
    runs = []
    for name, version in versions.items():
        spawnest([*ESTIMATE, "--method=state-space", "--method=pooled"], scratch, version)
        runs.append(_run(scratch / f"example {name}", version))
    show("make run", [run.seconds for run in runs], f"; largest job {runs[1].megabytes:.0f} MB")


def _estimate_mixed(folder: Path, version: dict[str, str], *more: str) -> Measured:
    return spawnest(
        ["estimate", "counts.csv", "--known=known.csv", *STATED, *more], folder, version
    )


def _mixed(folder: Path, streams: int, versions: Versions) -> Path:
    """Write the simulated streams, and compile every kernel that they need."""
    folder.mkdir()
    write_mixed(folder, streams)
    for version in versions.values():
        for more in (["--where=date=199*"], ["--where=date=1990*", "--method=state-space"]):
            _estimate_mixed(folder, version, "--where=stream=Creek 1", *more)
    return folder


def large(scratch: Path, versions: Versions) -> None:
    """Time 300 seasons in ten streams, with redds, and with a fifth of the seasons known."""
    folder, today = _mixed(scratch / "large", 10, versions), versions["today"]
    before, now = (_estimate_mixed(folder, version) for version in versions.values())
    memory = f"; {before.megabytes:.0f} MB before, {now.megabytes:.0f} MB now"
    show("300 seasons", [before.seconds, now.seconds], memory)
    one = _estimate_mixed(folder, today, "--cores=1")
    if one.output != now.output:
        sys.exit("One core gave other results than two.")
    print(f"Two cores: {one.seconds / now.seconds:.2f} times as fast as one", flush=True)

    spawnest(["init", project := folder / "project", "--empty"], folder, today)
    shutil.copy(folder / "known.csv", project)
    settings = project / "config/config.yaml"
    settings.write_text(settings.read_text().replace("known: null", "known: known.csv"))
    runs = []
    for file in ("counts.csv", "more.csv"):
        spawnest(["add", folder / file, *STATED], project, today)
        runs.append(spawnest(["run", *TWO_CORES], project, today))
    whole, added = (run.seconds for run in runs)
    print(f"A project: {whole:.0f} s, {whole / now.seconds:.1f} times estimate", end="; ")
    print(f"largest job {runs[0].megabytes:.0f} MB")
    print(f"Adding one season: {added:.0f} s, {added / whole:.2f} of the first run", flush=True)


def growth(scratch: Path, versions: Versions) -> None:
    """Time ten times those seasons, in ten species."""
    today = {"today": versions["today"]}
    few, many = (
        _estimate_mixed(_mixed(scratch / f"{streams} streams", streams, today), today["today"])
        for streams in (10, 100)
    )
    print(f"3,000 seasons: {many.seconds:.0f} s, {many.seconds / few.seconds:.1f} times", end="; ")
    print(f"{many.megabytes:.0f} MB", flush=True)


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
    part.__name__: part for part in (estimates, first, example, large, growth, archive, app)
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
