"""Write the page of trends."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.multi_year_results import read_multi_year_results
from spawnest.reports.assembler import write_page
from spawnest.reports.trends import trends_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    multi_year = read_multi_year_results(Path(snakemake.input[0]).parent)
    write_page(Path(snakemake.output[0]), trends_page(multi_year))
