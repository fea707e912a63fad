"""Write the record: the one number to report for each season."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.analysis.record.rows import record_of
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.record.final import final_entries
from spawnest.pipeline.record.keeping import keep_record
from spawnest.pipeline.store.record import read_notes
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.store.seasons import read_every_season

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files, options = snakemake.input, FitOptions(**snakemake.params.options)
    seasons, notes = read_every_season(files.seasons), read_notes(files.notes)
    today = record_of(read_results(files.estimates), seasons, notes, options)
    final = [] if snakemake.wildcards.subfolder else final_entries()
    keep_record(Path(snakemake.output.table).parent, today, final)
