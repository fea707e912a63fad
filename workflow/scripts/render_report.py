"""Write the main report from the stored results."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.reports.project import write_project_report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_project_report(Path(snakemake.output[0]), snakemake.params.title)
