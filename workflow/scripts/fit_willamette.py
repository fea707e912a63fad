"""Fit one of the Willamette's models."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.populations import write_fit
from spawnest.population.fitting import fit_population, with_held_out_years
from spawnest.seeds import generator
from spawnest.studies.willamette.study import PRIORS, SUFFIXES, returns_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    returns = returns_of(snakemake.wildcards.model)
    for errors in SUFFIXES:
        rng = generator(snakemake.params.seed, "willamette", snakemake.wildcards.model, errors)
        fit = fit_population(returns, PRIORS, errors, rng)
        fit = with_held_out_years(fit, returns, PRIORS, errors, rng)
        write_fit(Path(snakemake.output[errors]), fit)
