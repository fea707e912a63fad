"""An index table as a workbook: streams by years for people, and a row for each cell."""

import io
from collections.abc import Sequence
from dataclasses import astuple

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill

from spawnest.pipeline.index_settings import Index
from spawnest.population.index_table import INDEX_COLUMNS, TOTAL
from spawnest.reports.documents.sheets import FISH, add_sheet, put

_FILLED = PatternFill("solid", start_color="FFF2CC")


def index_workbook(indices: Sequence[Index]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for number, (table, _) in enumerate(indices, 1):
        streams = (*table.streams, TOTAL)
        rows = [
            [
                year,
                *(table.cells[one, year].value for one in streams),
                table.cells[TOTAL, year].filled,
            ]
            for year in table.years
        ]
        formats = dict.fromkeys(streams, FISH) | {"Share filled in": "0%"}
        sheet = add_sheet(
            book, f"Table {number}", ["Year", *streams, "Share filled in"], rows, formats
        )
        for row, year in enumerate(table.years, 2):
            for column, stream in enumerate(table.streams, 2):
                if table.cells[stream, year].filled:
                    cell = sheet.cell(row, column)
                    cell.fill, cell.font, cell.number_format = (
                        _FILLED,
                        Font(italic=True),
                        f'{FISH}"*"',
                    )
        what = "an index" if table.counted.is_index else "escapements"
        key = f"{table.counted.species or 'Salmon'}: these are {what}. * The number was filled in."
        put(sheet, len(rows) + 3, 1, key)
    cells = (astuple(cell) for table, _ in indices for cell in table.cells.values())
    add_sheet(book, "Cells", INDEX_COLUMNS, cells, dict.fromkeys(("value", "lower", "upper"), FISH))
    book.save(content := io.BytesIO())
    return content.getvalue()
