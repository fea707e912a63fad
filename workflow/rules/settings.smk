import atexit
import os
from pathlib import Path

from spawnest.estimators.registry import METHODS
from spawnest.pipeline import archive
from spawnest.pipeline.job_environment import prepare_jobs
from spawnest.pipeline.job_log import stop_on_bad_input
from spawnest.pipeline.lock import lock_project, require_writable_project
from spawnest.pipeline.settings import Settings, load_settings
from spawnest.pipeline.yaml_files import overrides_as_typed

with stop_on_bad_input():
    # `config` holds what was given with --config or --configfile.
    sources = workflow.overwrite_configfiles, workflow.config_settings.config_args or ()
    settings = load_settings(Path.cwd(), overrides_as_typed(config, *sources, Settings))
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        require_writable_project()
        atexit.register(lock_project().close)

prepare_jobs()

SEARCH_OPTIONS = {"seed": settings.seed, "effort": settings.effort}
FIT_OPTIONS = SEARCH_OPTIONS | {"level": settings.level}


wildcard_constraints:
    # The same rules fill results/ from the project's surveys, and results/archive/ from the archive.
    subfolder="(?:archive/)?",
    batch="[^/]+",
    pool="[^/]+",
    method="|".join(name for name, method in METHODS.items() if method.is_state_space),


def doubling(first):
    """Return a resource that starts at `first` and doubles each time that a job is tried again."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def settings_in(subfolder):
    """Return the settings for the results in a subfolder: the archive's, or else the project's."""
    return archive.archive_settings(settings) if subfolder else settings


def chosen(*names):
    """Return a parameter for a rule that holds the named settings."""
    return lambda wildcards: settings_in(wildcards.subfolder).model_dump(include=set(names))


def methods_of(wildcards, state_space):
    """Return the chosen state-space methods, or the other methods that take one season at a time."""
    methods = settings_in(wildcards.subfolder).methods
    single = (name for name in methods if not (METHODS[name].is_pooled or METHODS[name].comes_last))
    single = (name for name in single if METHODS[name].needs != "redds")
    return [name for name in single if METHODS[name].is_state_space == state_space]


def is_pooled(wildcards):
    return "pooled" in settings_in(wildcards.subfolder).methods
