"""Read the survey files into seasons and batches."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.cleaning import clean, write_cleaned, write_season_inputs
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.record import write_notes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, files = Settings(**snakemake.params.settings), snakemake.output
    cleaned = clean(settings)
    write_cleaned(cleaned, files.seasons, files.surveys, files.warnings)
    write_notes(files.notes, cleaned.notes)
    write_season_inputs(cleaned.filled, Path(files.plan), files.pools, settings.effort)
