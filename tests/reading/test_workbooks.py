"""Tests of the features of workbooks that text files lack, such as sheets and formulas."""

import io
from datetime import date

import pytest
from openpyxl import Workbook

from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import read_survey_bytes

DAY = date(2021, 10, 7)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def first_survey(book, **options):
    content = io.BytesIO()
    book.save(content)
    reading = read_survey_bytes(content.getvalue(), "counts.xlsx", ReadOptions(**options))
    return reading.seasons[0].surveys[0]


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
