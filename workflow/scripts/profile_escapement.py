"""Compute the profile likelihood and the estimate for each season of a batch."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.fits import ESTIMATE, PROFILE, StoredFit, run_fit_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    run_fit_stage(snakemake, [PROFILE, ESTIMATE], StoredFit.profile)
