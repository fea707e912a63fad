"""Read one population's data, and arrange them by year."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.extras import require
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.multi_year_results import read_multi_year_results
from spawnest.pipeline.population_entries import example
from spawnest.pipeline.populations import line_up
from spawnest.pipeline.stock_settings import Population
from spawnest.pipeline.store.populations import write_returns
from spawnest.pipeline.store.record import read_record
from spawnest.tables import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require("population")
    given = snakemake.params.entry
    entry = Population(**given) if given else example(snakemake.wildcards.population)
    own = read_multi_year_results(Path(snakemake.input[0]).parent) if snakemake.input else None
    record = read_record(snakemake.input[1]).entries if snakemake.input[1:] else ()
    lined_up = line_up(entry, snakemake.params.level, own, record)
    write_returns(Path(snakemake.output.data), lined_up.returns)
    notes = "".join(f"{note}\n" for note in lined_up.notes)
    if not given:
        # An example's page does not show where its files were downloaded to.
        notes = notes.replace(entry.escapement.file, Path(entry.escapement.file).name)
    write_text(snakemake.output.warnings, notes)
