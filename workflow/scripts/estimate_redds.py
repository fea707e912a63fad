"""Apply the methods for redds to every season that has redd surveys."""

from typing import TYPE_CHECKING

from spawnest.analysis.results import estimate_seasons
from spawnest.estimators.registry import REDD_METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.results import write_results
from spawnest.pipeline.store.seasons import read_seasons

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    seasons = [one for one in read_seasons(snakemake.input[0]).values() if one.redds]
    options = FitOptions(**snakemake.params.options)
    write_results(snakemake.output[0], estimate_seasons(seasons, REDD_METHODS, options))
