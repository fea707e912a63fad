"""Make the page of trends."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.project.job_log import logged
from spawnest.project.outlook import read_outlook
from spawnest.reports.markup import write_page
from spawnest.reports.trends import trends_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    outlook = read_outlook(Path(snakemake.input[0]).parent)
    write_page(Path(snakemake.output[0]), "Trends in escapement", trends_page(outlook))
