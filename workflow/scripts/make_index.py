"""Make one of the project's index tables, and write its files."""

from dataclasses import astuple
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.project_indices import project_index
from spawnest.pipeline.settings import IndexEntry, Settings
from spawnest.population.index_table import INDEX_COLUMNS
from spawnest.reports.documents.forms import page_as
from spawnest.reports.documents.index_workbook import index_workbook
from spawnest.reports.documents.word_template import template_at
from spawnest.reports.summary.index import index_page
from spawnest.tables import write_bytes, write_csv, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    entry, files = IndexEntry(**snakemake.params.entry), snakemake.output
    settings = Settings(**snakemake.params.settings)
    indices, warnings = project_index(entry, settings)
    cells = (cell for table, _ in indices for cell in table.cells.values())
    write_csv(files.table, INDEX_COLUMNS, map(astuple, cells))
    write_bytes(files.workbook, index_workbook(indices))
    page = index_page(indices, entry.name)
    write_bytes(files.document, page_as(".docx", page, template_at(settings.template)))
    write_bytes(files.page, page_as(".html", page))
    write_text(files.warnings, "".join(f"{warning}\n" for warning in warnings))
