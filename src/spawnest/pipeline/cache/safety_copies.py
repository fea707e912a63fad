"""Put back the results that a failed or refused job would otherwise have lost.

Snakemake deletes a job's outputs before it starts the job. So a run first gives each of them a
second name, which costs no space, and after an error it restores those that are gone.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from spawnest.pipeline.cache.job_records import all_recorded_files, forget_jobs_of
from spawnest.pipeline.targets import FIGURES, SERIES_PAGES
from spawnest.tables import whole_file

_FOLDER = Path(".snakemake/spawnest-before")
_NEVER_DELETED = {"seasons", "series", "pools", "joint", "batches", FIGURES, SERIES_PAGES}
"""The folders whose files are no declared outputs, or are only receipts."""


def keep_safety_copies() -> None:
    drop_safety_copies()
    for path in map(Path, all_recorded_files()):
        if _NEVER_DELETED.isdisjoint(path.parts) and path.is_file():
            (_FOLDER / path).parent.mkdir(parents=True, exist_ok=True)
            try:
                (_FOLDER / path).hardlink_to(path)
            except OSError:
                with suppress(OSError), whole_file(_FOLDER / path, record=False) as partial:
                    shutil.copy2(path, partial)


def restore_deleted_results() -> None:
    """Put back each result that is gone. The next run makes it again, as its job has no record."""
    copies = {one.relative_to(_FOLDER): one for one in _FOLDER.rglob("*") if one.is_file()}
    gone = {path: copy for path, copy in copies.items() if not path.exists()}
    forget_jobs_of({path.as_posix() for path in gone})
    for path, copy in gone.items():
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(copy, path)
    drop_safety_copies()


def drop_safety_copies() -> None:
    shutil.rmtree(_FOLDER, ignore_errors=True)
