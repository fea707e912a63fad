"""Compute totals, trends and the chances of reaching goals from the pooled estimates."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.cache.stages import files_on
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.multi_year_results import multi_year_results_of, write_multi_year_results
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.seasons import read_seasons

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    folders = sorted({Path(path).parent for path in files_on(snakemake.input.receipts)})
    blank = read_seasons(snakemake.input.seasons, blank=True).values()
    multi_year = multi_year_results_of(folders, Settings(**snakemake.params.settings), blank)
    write_multi_year_results(Path(snakemake.output.details).parent, multi_year)
