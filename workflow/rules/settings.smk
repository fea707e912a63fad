import os
from pathlib import Path

from spawnest.analysis.steps import WITH_DRAWS, WITH_RESULTS, Step
from spawnest.digests import digest
from spawnest.evidence.catalogue import METHODS
from spawnest.pipeline import archive
from spawnest.pipeline.job_environment import prepare_jobs
from spawnest.pipeline.layout import pipeline_root
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.snakemake_internals import Workflow
from spawnest.pipeline.starting import start_run

WORKFLOW = Workflow(workflow)
# Every rule and job takes its settings and input files from here, and never from the project.
RUN = start_run(WORKFLOW, config)
settings = Settings(**RUN.settings)
prepare_jobs()

SEARCH_OPTIONS = {"seed": settings.seed, "effort": settings.effort}
FIT_OPTIONS = SEARCH_OPTIONS | {"level": settings.level}
TEMPLATE = RUN.digest_of(filter(None, [settings.template]))
STUDY_MINUTES = 45 if settings.effort == "thorough" else 15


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


def contents_of(tables):
    """Return a hash of the tables' files. They are no inputs, as a name may hold braces."""
    return RUN.digest_of(path for table in tables if table for path in table.paths())


def is_pooled(wildcards):
    return "pooled" in settings_in(wildcards.subfolder).methods


def reported(path, caption, category):
    """Return an output that `snakemake --report` lists, with a caption from workflow/report/."""
    return report(path, caption=f"../report/{caption}.rst", category=category)
