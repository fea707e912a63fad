"""Finish the plan: gather every season's estimates, and choose the number to report."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.analysis.finishing import finish
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.project_plan import plan_project
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.outputs import read_output
from spawnest.pipeline.store.record import ProjectRecord, read_notes
from spawnest.pipeline.store.results import write_results, write_table
from spawnest.pipeline.store.seasons import read_every_season
from spawnest.reports.documents.sheets import write_workbook
from spawnest.tables import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files, folder = snakemake.output, Path(snakemake.output.table).parent
    seasons, notes = read_every_season(snakemake.input.seasons), read_notes(snakemake.input.notes)
    planned = plan_project(seasons, notes, Settings(**snakemake.params.settings))
    found = finish(planned, [read_output(task, folder) for task in planned.tasks])
    write_table(files.table, found.results)
    write_workbook(files.workbook, found.results)
    write_results(files.details, found.results)
    entries = [replace(entry, key=planned.key_of(entry.row.key)) for entry in found.record]
    write_text(files.preliminary, ProjectRecord(entries, warnings=found.warnings).as_json())
