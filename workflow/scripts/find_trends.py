"""Gather the pools into totals, trends and goals."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.project.batches import files_on
from spawnest.project.job_log import logged
from spawnest.project.outlook import outlook_of, write_outlook
from spawnest.project.settings import Settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    folders = sorted({Path(path).parent for path in files_on(snakemake.input)})
    outlook = outlook_of(folders, Settings(**snakemake.params.settings))
    write_outlook(Path(snakemake.output.details).parent, outlook)
