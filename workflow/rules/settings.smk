import os
import shlex
import sys
from pathlib import Path

from spawnest.errors import InputError
from spawnest.estimators.registry import METHODS
from spawnest.project.settings import load_settings
from spawnest.sources import source_digest
from spawnest.tables import whole_file

try:
    # `config` holds what was given with --config or --configfile.
    settings = load_settings(Path.cwd(), config)
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

# Jobs run side by side, and their matrices are small.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

# Snakemake hands Python's path to the shell without quotes, so a space in it breaks every job.
if shlex.quote(sys.executable) != sys.executable:
    with whole_file(".snakemake/python") as launcher:
        launcher.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
        launcher.chmod(0o755)
    sys.executable = ".snakemake/python"

CHAINS = [method for method in settings.methods if METHODS[method].is_chain]
BASELINES = [method for method in settings.methods if method not in CHAINS]
SEARCH_OPTIONS = {"seed": settings.seed, "effort": settings.effort}
FIT_OPTIONS = SEARCH_OPTIONS | {"level": settings.level}
# A rule that lists this among its params runs again when the statistics change.
ESTIMATOR_CODE = source_digest("model", "inference", "estimators")
STUDY_CODE = source_digest("model", "inference", "estimators", "studies")


wildcard_constraints:
    season="[a-z0-9-]+",
    chain="|".join(name for name, method in METHODS.items() if method.is_chain),


def growing(first):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)
