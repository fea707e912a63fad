"""Write the table of statuses and the manager's page."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.statuses import read_with_statuses, write_status_table
from spawnest.reports.documents.forms import page_as
from spawnest.reports.status import status_page
from spawnest.tables import write_bytes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    multi_year = read_with_statuses(Path(snakemake.input[0]).parent)
    write_status_table(Path(snakemake.output.table), multi_year.histories)
    page = status_page(multi_year)
    for path in map(Path, (snakemake.output.page, snakemake.output.document)):
        write_bytes(path, page_as(path.suffix, page))
