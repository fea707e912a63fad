"""Read the survey files into seasons, and plan their analysis."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.cleaning import clean, write_cleaned
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.project_plan import arrange_project
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.record import write_notes
from spawnest.pipeline.store.tasks import write_plan

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, files = Settings(**snakemake.params.settings), snakemake.output
    cleaned = clean(settings)
    write_cleaned(cleaned, files.seasons, files.surveys, files.warnings)
    write_notes(files.notes, cleaned.notes)
    folder = Path(files.jobs).parents[1]
    write_plan(folder, arrange_project(folder, cleaned.filled, cleaned.notes, settings))
