"""Copy one season out of the cleaned surveys."""

from typing import TYPE_CHECKING

from spawnest.project.job_log import logged
from spawnest.project.season_files import read_seasons, write_season

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_season(snakemake.output[0], read_seasons(snakemake.input[0])[snakemake.wildcards.season])
