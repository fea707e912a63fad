"""Gather the batches of the scoreboard, and score each set."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import read_frames, write_frame
from spawnest.studies.validation.scoreboard.summary import summarise_scoreboard

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    estimates = read_frames(snakemake.input)
    write_frame(snakemake.output.estimates, estimates)
    write_frame(snakemake.output.summary, summarise_scoreboard(estimates, snakemake.params.seed))
