"""Write the record: today's numbers, with the final seasons in their places."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.record.final import frozen_final_entries
from spawnest.pipeline.record.keeping import keep_record
from spawnest.pipeline.store.record import read_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    preliminary = replace(read_record(snakemake.input[0]), overrides=snakemake.params.overrides)
    final = frozen_final_entries() if snakemake.params.final else []
    keep_record(Path(snakemake.output.table).parent, preliminary, final)
