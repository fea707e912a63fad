"""Write and read the estimates of seasons."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

from spawnest.data.estimate import COLUMNS, Result
from spawnest.tables import write_csv, write_text


def as_json(results: Iterable[Result]) -> str:
    """Return the results as JSON, with the columns of the CSV table and each fit's diagnostics."""
    records = [asdict(result) | {"flags": ";".join(result.flags)} for result in results]
    return json.dumps(records, indent=1, ensure_ascii=False, allow_nan=False)


def write_results(path: Path | str, results: Iterable[Result]) -> None:
    write_text(path, as_json(results))


def read_results(path: Path | str) -> list[Result]:
    return [
        Result(**record | {"flags": tuple(filter(None, record["flags"].split(";")))})
        for record in json.loads(Path(path).read_bytes())
    ]


def gather(paths: Iterable[str], methods: Sequence[str]) -> list[Result]:
    """Read the results in many files, sorted by season and then in the order of `methods`."""
    results = [result for path in paths for result in read_results(path)]
    return sorted(results, key=lambda result: (result.key, methods.index(result.method)))


def write_table(path: Path | str, results: Iterable[Result]) -> None:
    write_csv(path, COLUMNS, (result.row() for result in results))
