"""Simulate each series under its own survey schedule."""

from typing import TYPE_CHECKING

from spawnest.design.own_stream import write_own_powers
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.seasons import read_seasons

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    seasons = [one for one in read_seasons(snakemake.input[0]).values() if one.has_live]
    write_own_powers(snakemake.output[0], seasons, snakemake.params.seed)
