"""Fit the population model to one population."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.populations import read_returns, write_fit
from spawnest.population.fitting import fit_with_and_without
from spawnest.seeds import generator

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    rng = generator(snakemake.params.seed, "population", snakemake.wildcards.population)
    returns = read_returns(Path(snakemake.input[0]))
    fit, base = fit_with_and_without(
        returns, snakemake.params.errors, rng, snakemake.params.flat_beta
    )
    write_fit(Path(snakemake.output.fit), fit)
    write_fit(Path(snakemake.output.base), base)
