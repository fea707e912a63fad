"""Make the main report."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.project.job_log import logged
from spawnest.reports.site import write_report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_report(Path(snakemake.input.notebook), Path(snakemake.output[0]), snakemake.params.title)
