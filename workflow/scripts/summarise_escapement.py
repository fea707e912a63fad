"""Gather every season's estimates into one table, and choose the recommended one."""

from typing import TYPE_CHECKING

from spawnest.analysis.blank_seasons import with_blank_results
from spawnest.analysis.results import with_last_methods
from spawnest.pipeline.cache.stages import files_on
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.results import read_results, write_results, write_table
from spawnest.pipeline.store.seasons import read_seasons
from spawnest.reports.documents.sheets import write_workbook

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = (path for path in files_on(snakemake.input.receipts) if path.endswith(".json"))
    stored = (result for path in (*files, *snakemake.input.redds) for result in read_results(path))
    seasons = list(read_seasons(snakemake.input.seasons).values())
    blank = read_seasons(snakemake.input.seasons, blank=True).values()
    methods, level = snakemake.params.methods, snakemake.params.level
    results = with_last_methods(seasons, stored, methods, level)
    results = with_blank_results(results, blank, methods, level)
    write_table(snakemake.output.table, results)
    write_workbook(snakemake.output.workbook, results)
    write_results(snakemake.output.details, results)
