"""Gather the validation's batches, and score each method."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.frames import read_frames, write_frame
from spawnest.studies.validation.known_effects import summarise_effects
from spawnest.studies.validation.scoring import SUMMARY_COLUMNS, summarise

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    estimates = read_frames(snakemake.input.seasons)
    figures = summarise(estimates, snakemake.params.seed)
    write_frame(snakemake.output.estimates, estimates)
    write_frame(snakemake.output.figures, figures)
    write_frame(snakemake.output.summary, figures[SUMMARY_COLUMNS])
    write_frame(snakemake.output.effects, summarise_effects(read_frames(snakemake.input.effects)))
