"""Gather every season's estimates into one table."""

from typing import TYPE_CHECKING

from spawnest.pipeline.cache.stages import files_on
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.results import gather, write_results, write_table
from spawnest.reports.workbook import write_workbook

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = (path for path in files_on(snakemake.input) if path.endswith(".json"))
    results = gather(files, snakemake.params.methods)
    write_table(snakemake.output.table, results)
    write_workbook(snakemake.output.workbook, results)
    write_results(snakemake.output.details, results)
