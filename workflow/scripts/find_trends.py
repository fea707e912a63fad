"""Compute totals, trends, statuses and the chances of goals, from the record and yearly tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.cache.stages import files_on
from spawnest.pipeline.histories import multi_year_results_of
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.multi_year_results import write_multi_year_results
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.record import read_record
from spawnest.pipeline.store.seasons import read_seasons

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = [Path(path) for path in files_on(snakemake.input.receipts)]
    entries = read_record(snakemake.input.record).entries if snakemake.input.record else []
    seasons = read_seasons(snakemake.input.seasons) if snakemake.input.seasons else {}
    settings = Settings(**snakemake.params.settings)
    multi_year = multi_year_results_of(files, entries, seasons.values(), settings)
    write_multi_year_results(Path(snakemake.output.details).parent, multi_year)
