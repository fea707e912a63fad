"""Read the survey files into seasons and batches."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.project.cleaning import clean, hand_out, write_cleaned
from spawnest.project.job_log import logged
from spawnest.project.settings import Settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, files = Settings(**snakemake.params.settings), snakemake.output
    cleaned = clean(settings)
    write_cleaned(cleaned, files.seasons, files.surveys, files.warnings)
    hand_out(cleaned.filled, Path(files.plan), files.pools, settings.effort)
