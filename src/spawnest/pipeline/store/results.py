"""Write and read the estimates of seasons."""

import json
from collections.abc import Iterable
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


def write_table(path: Path | str, results: Iterable[Result]) -> None:
    write_csv(path, COLUMNS, (result.row() for result in results))
