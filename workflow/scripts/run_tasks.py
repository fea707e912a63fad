"""Run the tasks that the plan has for this job."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.running import run_tasks

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    run_tasks(snakemake)
