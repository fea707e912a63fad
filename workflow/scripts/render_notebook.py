"""Run a study's notebook, and write the result as one HTML page, with its figures beside it."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.reports.notebook import render

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    notebook, page = Path(snakemake.input.notebook), Path(snakemake.output[0])
    render(notebook, page, snakemake.params.title, **snakemake.params.options)
