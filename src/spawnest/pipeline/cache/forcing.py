"""Tell the jobs which of them the user has forced, with `--forceall`, `--force` or `--forcerun`.

A job cannot learn this from Snakemake, which starts every job on a cluster with `--force`. So the
main process writes the user's request to a file in the project folder, where all nodes can read it.
"""

import json
import uuid
from collections.abc import Iterable
from pathlib import Path

from spawnest.pipeline.cache.job_records import read_mapping
from spawnest.tables import write_text

_REQUEST = Path(".snakemake/spawnest-forced.json")


def write_request(rules: Iterable[str], files: Iterable[str]) -> None:
    """Store the rules and the output files that are forced in the run that is starting."""
    request = {"run": uuid.uuid4().hex, "rules": sorted(rules), "files": sorted(files)}
    write_text(_REQUEST, json.dumps(request))


def forcing_run(rule: str, output: str) -> str:
    """Return the identifier of the current run if it forces this job, or else an empty text."""
    request = read_mapping(_REQUEST)
    is_forced = rule in request.get("rules", ()) or output in request.get("files", ())
    return str(request["run"]) if is_forced else ""
