"""Draw one season's fit."""

from typing import TYPE_CHECKING

from spawnest.plots.season import draw_fit
from spawnest.plots.style import save
from spawnest.project.job_log import logged
from spawnest.project.stored_fit import StoredFit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = snakemake.input
    fit = StoredFit.of(files.season, snakemake.wildcards.chain, snakemake.params.options)
    save(draw_fit(fit.load(files.searches, files.scores, files.profile)), snakemake.output[0])
