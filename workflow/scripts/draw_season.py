"""Draw and explain one season's fit."""

from typing import TYPE_CHECKING

from spawnest.estimators.explanation import explain
from spawnest.plots.season import draw_fit
from spawnest.plots.style import save
from spawnest.project.job_log import logged
from spawnest.project.stored_fit import StoredFit, write_explanation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = snakemake.input
    stored = StoredFit.of(files.season, snakemake.wildcards.chain, snakemake.params.options)
    fit = stored.load(files.searches, files.scores, files.profile)
    save(draw_fit(fit), snakemake.output.figure)
    write_explanation(snakemake.output.explanation, explain(fit))
