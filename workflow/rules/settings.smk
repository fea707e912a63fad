import sys
from pathlib import Path

from spawnest.errors import InputError
from spawnest.estimators.registry import METHODS
from spawnest.pipeline import archive
from spawnest.pipeline.batches import forget_deleted
from spawnest.pipeline.job_environment import prepare_jobs
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.settings import load_settings
from spawnest.fingerprints import source_digest

try:
    # `config` holds what was given with --config or --configfile.
    settings = load_settings(Path.cwd(), config)
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        CLAIM = lock_project()
        forget_deleted(Path("results"))
        forget_deleted(Path("results/archive"))
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

prepare_jobs()

SEARCH_OPTIONS = {"seed": settings.seed, "effort": settings.effort}
FIT_OPTIONS = SEARCH_OPTIONS | {"level": settings.level}
# A rule that lists this among its params runs again when the statistics change.
ESTIMATOR_CODE = source_digest("kernels", "models", "inference", "estimators")
STUDY_CODE = source_digest("kernels", "models", "inference", "estimators", "studies")


wildcard_constraints:
    # The same rules fill results/ from the project's surveys, and results/archive/ from the archive.
    at="(?:archive/)?",
    batch="[^/]+",
    pool="[^/]+",
    chain="|".join(name for name, method in METHODS.items() if method.is_state_space),


def growing(first):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def settings_at(at):
    return archive.archive_settings(settings) if at else settings


def chosen(*names):
    """These settings, as a rule's parameter."""
    return lambda wildcards: settings_at(wildcards.at).model_dump(include=set(names))


def methods_of(wildcards, chains):
    """Those that take one season at a time."""
    single = (name for name in settings_at(wildcards.at).methods if not METHODS[name].is_pooled)
    return [name for name in single if METHODS[name].is_state_space == chains]


def is_pooled(wildcards):
    return "pooled" in settings_at(wildcards.at).methods
