"""Summarise the study of the search's settings."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.studies.controls.study import summarise
from spawnest.studies.frames import read_frames, write_frame

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_frame(snakemake.output[0], summarise(read_frames(snakemake.input)))
