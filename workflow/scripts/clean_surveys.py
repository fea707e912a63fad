"""Read the project's survey files into seasons."""

from typing import TYPE_CHECKING

from spawnest.project.cleaning import clean, write_cleaned
from spawnest.project.job_log import logged
from spawnest.project.settings import Settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    cleaned = clean(Settings(**snakemake.params.settings))
    write_cleaned(cleaned, **dict(snakemake.output.items()))
