"""Profile one season's likelihood."""

from typing import TYPE_CHECKING

from spawnest.project.job_log import logged
from spawnest.project.stored_fit import StoredFit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    fit = StoredFit.of(snakemake.input.season, snakemake.wildcards.chain, snakemake.params.options)
    fit.profile(snakemake.input.scores, snakemake.output.profile, snakemake.output.estimate)
