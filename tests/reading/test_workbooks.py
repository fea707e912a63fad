"""Tests of the features of workbooks that text files lack, such as sheets and formulas."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from reading.ods_files import Xml, ods_file

from spawnest.errors import InputError
from spawnest.reading.annual.year_tables import year_table_of
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.formats import guards
from spawnest.reading.formats.merges import with_merges_filled
from spawnest.reading.formats.sheet import Merge, Retyped, Row, StoredNumber
from spawnest.reading.options import ReadOptions

DAY, LATER = date(2021, 10, 7), date(2021, 10, 14)
SAVED = Path(__file__).parent / "workbooks"


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def first_survey(book, **options):
    reading = read_survey_bytes(saved(book), "counts.xlsx", ReadOptions(**options))
    return reading.seasons[0].surveys[0]


def read(content):
    """Return all the surveys of a file, and its warnings as one text."""
    reading = read_survey_bytes(content, "counts")
    return [each for one in reading.seasons for each in one.surveys], " ".join(reading.warnings)


def merged(rows, *ranges):
    book = workbook(Sheet=rows)
    for cells in ranges:
        book["Sheet"].merge_cells(cells)
    return saved(book)


def rewritten(content, *changes):
    """Return the archive with each pair of old and new bytes replaced in all its parts."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for change in changes:
                part = part.replace(*change)
            new.writestr(name, part)
    return result.getvalue()


def test_a_sheet_can_be_chosen():
    book = workbook(Coho=[("date", "count"), (DAY, 1)], Chum=[("date", "count"), (DAY, 2)])
    with pytest.raises(InputError, match="no sheet 'Pink'"):
        first_survey(book, sheets=("Pink",))
    assert first_survey(book, sheets=("chum",)).count == 2


def test_hidden_sheets_and_empty_templates_are_ignored():
    header = ("date", "count")
    book = workbook(Blank=[header], Old=[header, (DAY, 1)], New=[header, (DAY, 2)])
    book["Old"].sheet_state = "hidden"
    assert first_survey(book).count == 2


def test_stored_numbers_are_taken_as_they_are():
    book = workbook(Coho=[("date", "count", "detection"), (DAY, 1.234, 0.07)])
    book["Coho"]["C2"].number_format = "0%"
    survey = first_survey(book)
    assert (survey.count, survey.detection) == (1.234, 0.07)


def test_a_table_that_starts_further_in_keeps_its_row_numbers():
    book = workbook(Coho=[(), (None, "Alder Creek"), (None, "date", "count"), (None, DAY, 1)])
    assert first_survey(book).source_rows == (4,)


def test_a_formula_without_its_result_is_not_a_blank():
    book = workbook(Coho=[("date", "count"), (DAY, 1), (DAY, "=B2+1")])
    with pytest.raises(InputError, match=r"sheet 'Coho', row 3: .* no saved result"):
        first_survey(book)


def test_stored_zeros_are_doubted_only_if_no_formula_of_their_column_has_a_result():
    book = saved(workbook(Coho=[("date", "count"), (DAY, "=1-1"), (LATER, "=2+3")]))

    def with_results(*results):
        pairs = zip((b"1-1", b"2+3"), results, strict=True)
        return rewritten(book, *((f + b"</f>", f + b"</f><v>%d</v>" % x) for f, x in pairs))

    with pytest.raises(InputError, match="the cell B3 is a formula"):
        read(with_results(0, 0))
    assert [each.count for each in read(with_results(0, 5))[0]] == [0, 5]
    calculated = rewritten(with_results(0, 0), (b'fullCalcOnLoad="1"', b""))
    assert [each.count for each in read(calculated)[0]] == [0, 0]


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([("date", "count"), (DAY, 1), ("=A2+7", "=B2")], "A3"),
        ([("date", "count", "stream"), (DAY, 1, "=D1")], "C2"),
        ([("date", "Reach 1", "Reach 2", "Reach 3"), (DAY, 1, 2, "=1+2")], "D2"),
        ([("stream", DAY, LATER, "=C1+7"), ("Elk Creek", 1, 2, 3)], "D1"),
    ],
)
def test_a_formula_without_a_result_is_named_in_any_column_that_is_used(rows, cell):
    with pytest.raises(InputError, match=f"the cell {cell} is a formula"):
        read(saved(workbook(Coho=rows)))


def test_formulas_in_unused_columns_and_in_totals_are_ignored():
    rows = [("date", "count", "Temp"), (DAY, 1, "=3*4"), ("Total", "=SUM(B2:B2)")]
    assert read(saved(workbook(Coho=rows)))[1] == ""


def test_merged_cells_apply_to_their_rows_but_not_to_a_total():
    rows = [("date", "reach", "count", "detection"), (DAY, "A", 4, 0.5), (None, "B", 6)]
    (survey,), warnings = read(merged([*rows, (None, "Total", 10)], "A2:A4", "D2:D3"))
    assert (survey.count, survey.detection, warnings) == (10, 0.5, "")


def test_a_merged_count_is_counted_once_and_no_reach_is_missing():
    rows = [(DAY, "A", 40), (DAY, "B"), (LATER, "A", 5), (LATER, "B", 7)]
    surveys, warnings = read(merged([("date", "reach", "count"), *rows], "C2:C3"))
    assert [(each.count, each.coverage) for each in surveys] == [(40, None), (12, None)]
    assert "counted once" in warnings


def test_a_count_merged_over_the_columns_of_reaches_stands_for_them_all():
    rows = [("date", "Reach 1", "Reach 2", "Reach 3"), (DAY, 30), (LATER, 10, 20, 5)]
    surveys, _ = read(merged(rows, "B2:D2"))
    assert [(each.count, each.coverage) for each in surveys] == [(30, None), (35, None)]


def test_day_numbers_in_a_header_count_from_1904_too():
    numbers = [(day - date(1904, 1, 1)).days for day in (DAY, LATER)]
    book = workbook(Coho=[("stream", *numbers), ("Elk Creek", 1, 5)])
    book.epoch = CALENDAR_MAC_1904
    assert [each.date for each in read(saved(book))[0]] == [DAY, LATER]


def test_a_merged_harvest_is_counted_once():
    content = merged([("year", "harvest"), (2020, 50), (2021,), (2022, 7)], "B2:B3")
    assert year_table_of(content, "catch", ReadOptions(), ()).fish("harvest") == {2020: 50, 2022: 7}


@pytest.mark.parametrize("typed", ["%d/%m/%Y", "%m/%d/%Y"])
@pytest.mark.parametrize("is_swapped", [True, False])
def test_swapped_dates_are_turned_back_and_right_ones_are_kept(typed, is_swapped):
    days = [date(2021, *day) for day in ((9, 20), (9, 27), (10, 4), (10, 11), (10, 18), (11, 2))]

    def cell(day):
        if day.day > 12:
            return day.strftime(typed)
        return date(2021, day.day, day.month) if is_swapped else day

    rows = [(cell(day), count) for day, count in zip(days, (2, 17, 55, 104, 71, 4), strict=True)]
    surveys, warnings = read(saved(workbook(Coho=[("date", "count"), *rows])))
    assert [each.date for each in surveys] == days
    assert ("swapped" in warnings) == is_swapped


@pytest.mark.parametrize("name", ["features.xls", "features.ods"])
def test_other_formats_keep_merges_hidden_rows_errors_and_the_calendar(name):
    """LibreOffice saved these. They have day numbers from 1904, a chart and very long texts."""
    surveys, warnings = read((SAVED / name).read_bytes())
    assert [(each.date, each.count, each.coverage) for each in surveys] == [
        (DAY, 4, 0.5),
        (LATER, 30, 0.5),
    ]
    assert "row 4: hidden" in warnings
    assert "row 5: the count '#ERROR'" in warnings
    assert "row 6" not in warnings


@pytest.mark.parametrize("name", ["features.xls", "features.ods"])
def test_a_damaged_or_large_file_of_another_format_is_refused(name, monkeypatch):
    content = (SAVED / name).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read(content[: len(content) // 3])
    monkeypatch.setattr(guards, "MAX_CELLS", 10)
    with pytest.raises(InputError, match="more than 10 cells"):
        read(content)


def test_a_text_that_many_cells_share_counts_for_each(monkeypatch):
    content = (SAVED / "features.xls").read_bytes()
    monkeypatch.setattr(guards, "MAX_BYTES", 2 * len(content))
    with pytest.raises(InputError, match="unpacked"):
        read(content)


def repeated(rows, columns, text="1"):
    return Xml(
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
    )


@pytest.mark.parametrize(
    ("row", "limit"),
    [
        (repeated(10**9, 1), "2,000,000 rows"),
        (repeated(10**6, 10**4), "10,000,000 cells"),
        (repeated(10**6, 1, "x" * 1000), "200 MB"),
        (repeated(1, 1, '<text:s text:c="9000000000"/>'), "200 MB"),
        ([Xml('<table:table-cell table:number-columns-repeated="20000000"/>'), ""], "cells"),
        ([DAY, Xml('<table:table-cell table:formula="of:=1+2"/>')], "the cell B3 is a formula"),
    ],
    ids=range(6),
)
def test_an_ods_file_is_checked_before_its_cells_are_expanded(row, limit):
    with pytest.raises(InputError, match=limit):
        read(ods_file({"Coho": [("date", "count"), (DAY, 4), row]}))


def test_a_password_is_named():
    locked_ods = ods_file({}, manifest="<manifest><encryption-data/></manifest>")
    # The record for the calendar is turned into the one that announces a password.
    xls = (SAVED / "features.xls").read_bytes()
    for content in (locked_ods, xls.replace(b"\x22\0\2\0\1\0", b"\x2f\0\2\0\1\0")):
        with pytest.raises(InputError, match="has a password"):
            read(content)


def test_a_cell_typed_beside_a_merged_number_is_kept():
    row = Row(2, [StoredNumber("30"), Retyped("7")])
    (filled,) = with_merges_filled([row], [Merge(2, 2, 0, 2)])
    assert filled.cells == ["30", "7", ""]
