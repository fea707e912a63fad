"""Make the main report. Each kind imports only what it needs, as both are slow to load."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.batches import LARGE, count_seasons
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.layout import pipeline_root
from spawnest.pipeline.targets import SERIES_PAGES

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    page, title = Path(snakemake.output[0]), snakemake.params.title
    shutil.rmtree(page.parent / SERIES_PAGES, ignore_errors=True)
    if count_seasons(snakemake.input.plan) > LARGE:
        from spawnest.reports.site import write_site

        write_site(page, title)
    else:
        from spawnest.reports.notebook import render

        render(pipeline_root() / "workflow/notebooks/report.py", page, title)
