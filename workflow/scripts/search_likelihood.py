"""Run IF2 on each season of a batch."""

from typing import TYPE_CHECKING

from spawnest.project.job_log import logged
from spawnest.project.stored_fit import SEARCHES, StoredFit, run_link

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    run_link(snakemake, [SEARCHES], StoredFit.search)
