"""Move results that no longer fit the project to results/outdated/.

Only files that SpawnEst writes are moved, and no result is deleted. A file that the user has put
under results/ stays where it is.
"""

import json
import re
import shutil
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from spawnest.analysis.steps import Step
from spawnest.evidence.catalogue import METHODS
from spawnest.messages import listing
from spawnest.pipeline.batches import brief, read_batches
from spawnest.pipeline.cache.job_records import (
    all_recorded_files,
    checksum,
    read_mapping,
    recorded_files,
)
from spawnest.pipeline.cache.stages import stamp_of
from spawnest.pipeline.job_log import print_note
from spawnest.pipeline.jobs import read_jobs
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store import file_names as names
from spawnest.pipeline.targets import FIGURES, SERIES_PAGES, STUDIES
from spawnest.tables import write_text

RESULTS = Path("results")
_BASES = Path(".snakemake/spawnest-targets.json")
_OWN_NAME = re.compile(r"([a-z0-9-]+-)?[0-9a-f]{12}(-\d+)?(\.html|\.png|\.svg)?")
"""The names that SpawnEst gives to seasons, pools, populations, figures and the pages of series."""
_FIT_FILES = (names.SEARCHES, names.RUNS, names.SCORES, names.PROFILE, names.ESTIMATE)
_FIGURE_FILES = (names.FIGURE, names.EXPLANATION)
_ABOUT = """\
SpawnEst moves a file to this folder when it no longer fits the project's settings, data or code.
It also keeps a copy here of a result that was edited or damaged, before it makes that result again.
Each folder is named after the time of the run. Do not use these numbers as current results.
SpawnEst never reads this folder, so you can delete it.
"""


@dataclass(frozen=True)
class OutdatedFolder:
    """The folder under results/outdated/ that one run uses."""

    name: str = field(default_factory=lambda: time.strftime("%Y-%m-%d_%H%M%S"))

    def _place_for(self, path: Path) -> Path:
        place = RESULTS / "outdated" / self.name / path.relative_to(RESULTS)
        while place.exists():
            place = place.with_stem(f"{place.stem}-again")
        place.parent.mkdir(parents=True, exist_ok=True)
        if not (about := RESULTS / "outdated/README.txt").exists():
            write_text(about, _ABOUT)
        return place

    def keep_copies(self, changed: Iterable[str]) -> None:
        """Copy results that were edited or damaged, before a job writes them again."""
        for path in filter(Path.is_file, map(Path, changed)):
            with suppress(OSError):
                copy = shutil.copyfile(path, self._place_for(path))
                print_note(
                    f"{path.as_posix()} was changed or damaged after SpawnEst wrote it, so it is "
                    f"made again. The changed file is kept as {copy.as_posix()}."
                )

    def move(self, paths: Iterable[Path]) -> None:
        """Move the files that exist, remove the folders that this empties, and tell the user."""
        moved = []
        for path in [path for path in dict.fromkeys(paths) if path.is_file()]:
            try:
                path.replace(self._place_for(path))
            except OSError as error:
                print_note(f"{path} is out of date, but could not be moved: {error.strerror}.")
                continue
            stamp_of(path).unlink(missing_ok=True)
            with suppress(OSError):
                for folder in path.relative_to(RESULTS).parents[:-1]:
                    (RESULTS / folder).rmdir()
            top, *inner = path.relative_to(RESULTS).parts
            moved.append(f"files in {top}/" if len(inner) > 1 else "/".join([top, *inner]))
        if moved:
            print_note(
                "These results no longer fit the project's settings, data or code, and were moved "
                f"to results/outdated/{self.name}/: {listing(list(dict.fromkeys(moved)))}."
            )


def own_entries(folder: Path) -> list[Path]:
    """Return the files and folders in `folder` that have a name of SpawnEst's own form."""
    return sorted(path for path in folder.glob("*") if _OWN_NAME.fullmatch(path.name))


def _files_by_folder() -> dict[str, Sequence[str]]:
    """Return all the files that SpawnEst can write for a season, a series and a pool."""
    fits = (name for name, method in METHODS.items() if method.is_state_space)
    of_fits = [f"{method}/{name}" for method in fits for name in (*_FIT_FILES, *_FIGURE_FILES)]
    by_series = (name for name, method in METHODS.items() if method.by_series)
    return {
        "seasons": [names.SEASON, names.BASELINES, names.DRAWS, *of_fits],
        "series": [file for name in by_series for file in names.of_a_series(name)],
        "joint": names.OF_A_JOINT_FIT,
        "pools": names.OF_A_POOL,
    }


def dropped_estimates(
    folder: Path, settings: Settings, used: Collection[Path], pooled: bool
) -> Iterator[Path]:
    """Yield the files under `folder` of seasons, methods and pools that the project has dropped.

    `used` holds the outputs of the current run. `pooled` says whether the trends still need the
    pools. Some of the paths may not exist.
    """
    seasons = {name for batch in read_batches(folder / names.BATCHES).values() for name in batch}
    is_brief, kept = brief(settings.detail, len(seasons)), set[Path]()
    for job in (job for job in read_jobs(folder).values() if job.is_wanted or pooled):
        kept |= set(map(Path, job.files))
        if job.step is Step.PROFILE and job.method in settings.methods and not is_brief:
            kept |= {Path(path).with_name(name) for path in job.files for name in _FIGURE_FILES}
    kept |= {folder / "seasons" / name / names.SEASON for name in seasons}
    for place, files in _files_by_folder().items():
        paths = (entry / name for entry in own_entries(folder / place) for name in files)
        yield from (path for path in paths if path not in kept)
    if is_brief and folder / "power.json" not in used:
        yield folder / "power.json"
    if folder / "report.html" in used:
        log = Path("logs", folder.relative_to(RESULTS), "render_report.log")
        pages = recorded_files(str(log))
        own = (path for name in (SERIES_PAGES, FIGURES) for path in own_entries(folder / name))
        yield from (path for path in own if path.as_posix() not in pages)


def remove_unused_receipts(folder: Path, used: Collection[Path]) -> None:
    """Delete the receipts that list a file which has gone. A receipt holds no result itself."""
    for receipt in set(folder.glob("batches/*/*.json")).difference(used):
        listed = read_mapping(receipt)
        is_own = all(path.startswith(f"{folder.as_posix()}/") for path in listed)
        if is_own and not all(Path(path).exists() for path in listed):
            receipt.unlink()
            with suppress(OSError):
                receipt.parent.rmdir()


def dropped_study_batches(used: Collection[Path]) -> Iterator[Path]:
    """Yield the files of each study in this run that it no longer uses, as after a lower effort."""
    own_folders = (STUDIES[name][0] for name in ("validation", "controls", "holt", "szerlong"))
    folders = [RESULTS / name for name in own_folders if RESULTS / name / "report.html" in used]
    for path in map(Path, all_recorded_files() if folders else ()):
        is_of_report = path.suffix in (".ipynb", ".png")
        if path not in used and not is_of_report and any(map(path.is_relative_to, folders)):
            yield path


def is_current(result: Path, basis: Callable[[], str], used: Collection[Path]) -> bool:
    """Return whether `result` was made from the present data, settings and code.

    This is for results that only some targets make, such as the trends. `basis` returns a hash of
    all that the result depends on. If this run has checked the result, we store that hash. If not,
    we compare it with the stored one.
    """
    if not result.is_file():
        return False
    stored, now = read_mapping(_BASES), [basis(), checksum(result)]
    if result in used:
        write_text(_BASES, json.dumps(stored | {result.as_posix(): now}))
    return result in used or stored.get(result.as_posix()) == now


def pools_on_request(settings: Settings, used: Collection[Path]) -> bool:
    """Return whether the user pools the seasons without having `pooled` among the methods.

    The targets `trends` and `population` do so. Their draws are then kept for the next time.
    """
    stored = read_mapping(_BASES)
    if RESULTS / "trends.json" in used:
        stored["pools on request"] = "pooled" not in settings.methods
        write_text(_BASES, json.dumps(stored))
    return bool(stored.get("pools on request"))
