"""Read the values of an .xls or .ods workbook with the calamine library."""

import io
from collections.abc import Iterator, Sequence
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from spawnest.reading.findings import Findings
from spawnest.reading.formats.guards import check_cells, damage_as_input_error
from spawnest.reading.formats.markup import Markup, cell_text
from spawnest.reading.formats.sheet import Row, Sheet


def calamine_sheets(
    content: bytes, markups: Sequence[Markup], from_1904: bool, findings: Findings
) -> list[Sheet]:
    """Return the worksheets. `markups` has one item for each sheet of any type, in order.

    calamine allocates every cell within a sheet's extent, so the extents are checked first.
    """
    check_cells(sum(markup.height * markup.width for markup in markups), findings)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def texts(index: int) -> Iterator[Row]:
        with damage_as_input_error(findings):
            rows = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
        # The library omits the last rows if they have only cells without a value.
        rows += [[]] * (max(markups[index].replaced, default=0) - len(rows))
        for number, row in enumerate(rows, 1):
            yield Row(number, [cell_text(value, from_1904) for value in row])

    return [
        markup.sheet(about.name, about.visible != SheetVisibleEnum.Visible, partial(texts, index))
        for index, (about, markup) in enumerate(zip(book.sheets_metadata, markups, strict=True))
        if about.typ == SheetTypeEnum.WorkSheet
    ]
