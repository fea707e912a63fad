"""Apply the baseline methods to one season."""

from typing import TYPE_CHECKING

from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.results import estimate_season
from spawnest.project.job_log import logged
from spawnest.project.result_files import write_results
from spawnest.project.season_files import read_season

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    season, options = read_season(snakemake.input.season), FitOptions(**snakemake.params.options)
    results = [estimate_season(season, method, options) for method in snakemake.params.methods]
    write_results(snakemake.output[0], results)
