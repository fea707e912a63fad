"""Take days out of real weir counts, and score the ways of filling them."""

from typing import TYPE_CHECKING

from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.passage import estimate_gaps, summarise_gaps

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    options = FitOptions(**snakemake.params.options)
    write_frame(snakemake.output.estimates, cases := estimate_gaps(options))
    write_frame(snakemake.output.summary, summarise_gaps(cases, options.seed))
