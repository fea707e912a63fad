"""Find the pages that a run has left with older numbers than the tables.

That happens when a run fails half way, or when the user asks only for one table.
"""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from spawnest.pipeline.cache.job_records import checksums, recorded_files

_FOLDERS = ("", "archive")
_STEPS = {
    "summarise_escapement": "escapement.json",
    "keep_record": "record.json",
    "find_trends": "trends.json",
    "render_report": "report.html",
    "render_trends": "trends/report.html",
    "render_status": "status/report.html",
}
"""The last rules of the pipeline, each with the file that shows whether its results changed."""


def tables_and_pages() -> dict[str, str]:
    """Return the checksums of the main tables and pages."""
    return checksums(Path("results", one, name) for one in _FOLDERS for name in _STEPS.values())


def left_behind(
    before: Mapping[str, str], is_pooled: bool, checked: Collection[Path] = ()
) -> Iterator[Path]:
    """Yield the files that are as they were `before`, although a table that they show has changed.

    The main report shows the trends only if the project `is_pooled`. `checked` has the results that
    this run has found to be current.
    """
    now = tables_and_pages()
    made_from = {
        "keep_record": ["summarise_escapement"],
        "render_report": ["summarise_escapement", "keep_record", *["find_trends"] * is_pooled],
        "render_trends": ["find_trends"],
        "render_status": ["find_trends"],
    }
    for folder in _FOLDERS:
        paths = {rule: Path("results", folder, name).as_posix() for rule, name in _STEPS.items()}
        changed = {
            rule for rule, path in paths.items() if path in now and now[path] != before.get(path)
        }
        for rule, sources in made_from.items():
            is_current = rule in changed or Path(paths[rule]) in checked
            if not is_current and changed.intersection(sources):
                yield Path(paths[rule])
                yield from map(Path, recorded_files(str(Path("logs", folder, f"{rule}.log"))))
